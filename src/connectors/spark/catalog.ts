// USING spark: the tables and views of the cluster's own catalog.
import { rowsOf } from '../../columnar/read.js';
import { BOOLEAN, type Schema, STRING } from '../../columnar/types.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { Options } from '../options.js';
import type { ScanRequest, SourceContext, SourceDefinition, TableSource } from '../source.js';
import type { SparkCluster } from './cluster.js';
import { schemaOfChunk } from './results.js';
import { quoteName } from './sql.js';

/** Sizes are not asked for. A table that lives on a cluster is taken to be large. */
const ASSUMED_ROWS = 100_000_000;
const MAX_LIMIT = 2 ** 31 - 1;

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

const qualified = (name: readonly string[]): string => name.map(quoteName).join('.');
const signalOf = (context: SourceContext): AbortSignal => context.signal ?? new AbortController().signal;

export async function listSparkTables(
  cluster: SparkCluster,
  definition: SourceDefinition,
  context: SourceContext,
): Promise<string[]> {
  const sql = `SHOW TABLES IN ${qualified(namespaceOf(new Options(definition, ['catalog', 'database'])))}`;
  const reading = { signal: signalOf(context), batchRows: 1024 };
  const names: string[] = [];
  for await (const batch of cluster.batches({ sql, inputs: [] }, TABLE_LIST, [1, 2], reading)) {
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
  const name = [...namespaceOf(options), options.required('table')];
  const schema = await schemaOfTable(cluster, name, signalOf(context));
  const select = ({ columns, limit }: ScanRequest): string => {
    const items = columns.map((column) => quoteName(schema[column].name)).join(', ') || '1';
    return `SELECT ${items} FROM ${qualified(name)}${limit === undefined || limit > MAX_LIMIT ? '' : ` LIMIT ${limit}`}`;
  };
  return {
    format: 'spark',
    location: cluster.location,
    isFiles: false,
    schema,
    statistics: { rows: ASSUMED_ROWS, columns: schema.map(() => ({})) },
    appliesRowFilter: false,
    onCluster: { kind: 'catalog', name },
    pushdown: () => 'none',
    splits: async () => [{ rows: ASSUMED_ROWS }],
    remoteSql: select,
    read(_split, request, reading) {
      const selected = request.columns.map((column) => schema[column]);
      return cluster.batches({ sql: select(request), inputs: [] }, selected, [...selected.keys()], reading);
    },
  };
}

async function schemaOfTable(cluster: SparkCluster, name: readonly string[], signal: AbortSignal): Promise<Schema> {
  const sql = `SELECT * FROM ${qualified(name)} LIMIT 0`;
  for await (const chunk of cluster.chunks({ sql, inputs: [] }, signal)) return schemaOfChunk(chunk);
  throw new SqlError(SqlState.protocolViolation, `Spark sent no schema for ${name.join('.')}`);
}
