import type { Schema } from '../../columnar/types.js';
import type { ClusterFiles } from '../cluster.js';
import type { Predicate, ScanRequest, Split, TableSource, TableStatistics } from '../source.js';
import { type BundleShape, bundleSplits } from './bundle.js';
import { mapConcurrently } from './concurrently.js';
import type { FileTable } from './format.js';
import { type PartitionColumn, partitionTest, statisticsOfPartitions } from './partition-columns.js';
import type { Partition } from './partitions.js';

interface Layout {
  readonly table: FileTable;
  readonly partitions: readonly Partition[];
  /** Each is a partition's, or an index in `table.schema`. */
  readonly columns: readonly (PartitionColumn | number)[];
  /** How many of the partitions `table.statistics` covers. */
  readonly sampledCount: number;
  /** The kind of log that lies beside the files and says which of them count, if there is one. */
  readonly log?: string;
}

/** A table of files: what a format reads from them, and the columns that their folders add. */
export class FileSource implements TableSource {
  readonly isFiles = true;
  readonly schema: Schema;
  readonly appliesRowFilter: boolean;
  readonly prunesFields?: boolean;
  private estimated?: TableStatistics;

  constructor(
    readonly format: string,
    readonly location: string,
    private readonly layout: Layout,
    readonly onCluster?: ClusterFiles,
  ) {
    const { table, columns } = layout;
    this.schema = columns.map((column) =>
      typeof column === 'number' ? table.schema[column] : { name: column.name, type: column.type },
    );
    this.appliesRowFilter = table.appliesRowFilter;
    this.prunesFields = table.prunesFields;
  }

  get statistics(): TableStatistics {
    this.estimated ??= this.estimate();
    return this.estimated;
  }

  /** The partition columns, from the outermost folder in. */
  get keyNames(): string[] {
    return this.layout.partitions[0].keys.map((key) => key.name);
  }

  insertOptions(): Record<string, string> {
    return this.layout.table.insertOptions?.() ?? {};
  }

  pushdown(filter: Predicate): 'exact' | 'inexact' | 'none' {
    const isKey = columnsOf(filter).map((column) => this.keyAt(column) !== undefined);
    if (isKey.every(Boolean)) return 'exact';
    return isKey.some(Boolean) || this.layout.table.usesFilters ? 'inexact' : 'none';
  }

  async splits(request: ScanRequest): Promise<readonly Split[]> {
    const { table, partitions, log } = this.layout;
    const mayMatch = partitionTest({ kind: 'and', operands: request.filters }, (column) => this.keyAt(column));
    const stored = this.storedRequest(request);
    const keys = request.columns.map((column) => this.keyAt(column));
    const members = await mapConcurrently([...partitions.keys()].filter(mayMatch), async (partition) => {
      const values = keys.map((key) => key?.values[partition] ?? null);
      const splits = await table.splits(await partitions[partition].files(), stored);
      return splits.map((split) => ({ split, values }));
    });
    const caveat =
      log && `rows read from "${this.location}" without regard to its ${log} log, by which some may not count`;
    const shape: BundleShape = { request: stored, keyTypes: keys.map((key) => key?.type), caveat };
    return bundleSplits(members.flat(), shape, partitions[0].keys.length > 0);
  }

  private keyAt(index: number): PartitionColumn | undefined {
    const column = this.layout.columns[index];
    return typeof column === 'number' ? undefined : column;
  }

  /** What is left of a request for the files themselves, in their own numbering of columns. */
  private storedRequest({ columns, fields, filters, limit }: ScanRequest): ScanRequest {
    const isStored = (column: number): boolean => !this.keyAt(column);
    const renumber = (column: number): number => this.layout.columns[column] as number;
    const renumberIn = (filter: Predicate): Predicate =>
      'operands' in filter
        ? { ...filter, operands: filter.operands.map(renumberIn) }
        : { ...filter, column: renumber(filter.column) };
    return {
      columns: columns.filter(isStored).map(renumber),
      fields: fields?.filter((_, position) => isStored(columns[position])),
      filters: filters.filter((filter) => columnsOf(filter).every(isStored)).map(renumberIn),
      limit,
    };
  }

  private estimate(): TableStatistics {
    const { table, partitions, columns, sampledCount } = this.layout;
    const stored = table.statistics;
    return {
      rows: Math.round((stored.rows * partitions.length) / sampledCount),
      columns: columns.map((column) =>
        typeof column === 'number' ? (stored.columns[column] ?? {}) : statisticsOfPartitions(column),
      ),
    };
  }
}

function columnsOf(filter: Predicate): number[] {
  return 'operands' in filter ? filter.operands.flatMap(columnsOf) : [filter.column];
}
