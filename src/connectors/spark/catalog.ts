// USING spark: the tables and views of the cluster's own catalog.
import { rowsOf } from '../../columnar/read.js';
import { BOOLEAN, type Schema, STRING } from '../../columnar/types.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import type { ClusterQuery } from '../cluster.js';
import { Options } from '../options.js';
import type { ScanRequest, SourceContext, SourceDefinition, TableSource } from '../source.js';
import type { SparkCluster } from './cluster.js';
import { columnsOfChunk, type ResultColumn } from './results.js';
import { MAX_INT, quoteName } from './sql.js';

/** Sizes are not asked for. A table that lives on a cluster is taken to be large. */
const ASSUMED_ROWS = 100_000_000;

const TABLE_LIST: Schema = [
  { name: 'namespace', type: STRING },
  { name: 'tableName', type: STRING },
  { name: 'isTemporary', type: BOOLEAN },
];

/** The catalog, if one is named, and the database. */
function namespaceOf(options: Options): string[] {
  const catalog = options.text('catalog');
  return [...(catalog === undefined ? [] : [catalog]), options.text('database') ?? 'default'];
}

const quoteQualified = (name: readonly string[]): string => name.map(quoteName).join('.');
const plainQuery = (sql: string): ClusterQuery => ({ inputs: [], sql: () => sql });
const signalOf = (context: SourceContext): AbortSignal => context.signal ?? new AbortController().signal;

export async function listSparkTables(
  cluster: SparkCluster,
  definition: SourceDefinition,
  context: SourceContext,
): Promise<string[]> {
  const sql = `SHOW TABLES IN ${quoteQualified(namespaceOf(new Options(definition, ['catalog', 'database'])))}`;
  const reading = { signal: signalOf(context), batchRows: 1024 };
  const names: string[] = [];
  for await (const batch of cluster.batches(plainQuery(sql), TABLE_LIST, [1, 2], reading)) {
    for (const [name, isTemporary] of rowsOf(batch, [STRING, BOOLEAN])) {
      if (!isTemporary) names.push(name as string);
    }
  }
  return names;
}

export async function openSparkTable(
  cluster: SparkCluster,
  definition: SourceDefinition,
  context: SourceContext,
): Promise<TableSource> {
  if (definition.schema) throw unsupported("declaring the columns of a table of Spark's catalog");
  const options = new Options(definition, ['catalog', 'database', 'table']);
  const name = quoteQualified([...namespaceOf(options), options.required('table')]);
  const columns = await columnsOfTable(cluster, name, signalOf(context));
  const schema = columns.map(({ holdsVariant, ...field }) => (holdsVariant ? { ...field, type: STRING } : field));
  const columnSql = (index: number, alias: string): string => sqlOfColumn(columns[index], alias);
  const select = ({ columns: wanted, limit }: ScanRequest): string => {
    const items = wanted.map((index) => columnSql(index, 't')).join(', ') || '1';
    return `SELECT ${items} FROM ${name} AS t${limit === undefined || limit > MAX_INT ? '' : ` LIMIT ${limit}`}`;
  };
  return {
    format: 'spark',
    location: cluster.location,
    isFiles: false,
    schema,
    statistics: { rows: ASSUMED_ROWS, columns: schema.map(() => ({})) },
    appliesRowFilter: false,
    onCluster: { kind: 'catalog', name, columnSql },
    pushdown: () => 'none',
    splits: async () => [{ rows: ASSUMED_ROWS }],
    remoteSql: select,
    read(_split, request, reading) {
      const selected = request.columns.map((column) => schema[column]);
      return cluster.batches(plainQuery(select(request)), selected, [...selected.keys()], reading);
    },
  };
}

async function columnsOfTable(cluster: SparkCluster, name: string, signal: AbortSignal): Promise<ResultColumn[]> {
  for await (const chunk of cluster.chunks(plainQuery(`SELECT * FROM ${name} LIMIT 0`), signal))
    return columnsOfChunk(chunk);
  throw new SqlError(SqlState.protocolViolation, `Spark sent no schema for ${name}`);
}

function sqlOfColumn({ name, type, holdsVariant }: ResultColumn, alias: string): string {
  const sql = `${alias}.${quoteName(name)}`;
  if (holdsVariant) return `to_json(${sql})`;
  // Text may have a collation or padding, which the cast takes off its type.
  return type.kind === 'string' ? `CAST(${sql} AS STRING)` : sql;
}
