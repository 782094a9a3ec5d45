// A query as a relation of Spark Connect: its SQL, and the files and rows that the SQL names.
import { type Batch, countRows } from '../../columnar/column.js';
import type { Schema } from '../../columnar/types.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import type { ClusterFiles, ClusterInput, ClusterQuery, SentRows } from '../cluster.js';
import { isHiddenFromSpark, sparkPathOf } from './files.js';
import type { Relation } from './protocol.js';
import { sparkSchemaOf } from './sql.js';

/** The planner sends far fewer, unless an estimate is wrong. A server takes requests of up to 128 MB. */
const MAX_SENT_ROWS = 2_000_000;
const MAX_SENT_BYTES = 64 * 2 ** 20;

/** Spark makes each input a temporary view while it analyzes the SQL. */
export async function relationOf({ sql, inputs }: ClusterQuery, signal: AbortSignal): Promise<Relation> {
  const root = { sql: { text: sql } };
  if (inputs.length === 0) return root;
  const named = await Promise.all(
    inputs.map(async (input) => ({ input: await inputOf(input, signal), name: input.name })),
  );
  const bytes = named.reduce((sum, { input }) => sum + ('rows' in input ? (input.rows.arrow?.length ?? 0) : 0), 0);
  if (bytes > MAX_SENT_BYTES) throw tooMuchToSend();
  return { with: { root, inputs: named.map((input) => ({ named: input })) } };
}

function inputOf({ schema, data }: ClusterInput, signal: AbortSignal): Promise<Relation> {
  return data.kind === 'files' ? filesOf(data, schema) : rowsOf(data, schema, signal);
}

const noRows = (schema: Schema): Relation => ({ rows: { schema: sparkSchemaOf(schema) } });

async function filesOf({ location, isPartitioned, paths: list }: ClusterFiles, schema: Schema): Promise<Relation> {
  const paths = await list();
  if (paths.length === 0) return noRows(schema);
  // Spark would skip the one without a word, and find no keys for the other, which a link leads to.
  const stray = paths.find((path) => isHiddenFromSpark(path) || (isPartitioned && !path.startsWith(`${location}/`)));
  if (stray !== undefined) throw unsupported(`reading "${stray}" on the cluster`, { hint: 'SET engine = local.' });
  const options = {
    ...(isPartitioned ? { basePath: sparkPathOf(location) } : { recursiveFileLookup: 'true' }),
    ignoreCorruptFiles: 'false',
    ignoreMissingFiles: 'false',
    datetimeRebaseMode: 'CORRECTED',
    int96RebaseMode: 'CORRECTED',
  };
  return {
    read: { files: { format: 'parquet', schema: sparkSchemaOf(schema), options, paths: paths.map(globOf) } },
  };
}

/** Spark takes every path for a glob. */
const globOf = (path: string): string => sparkPathOf(path).replace(/[\\[\]{}*?]/g, '\\$&');

async function rowsOf({ batches: read }: SentRows, schema: Schema, signal: AbortSignal): Promise<Relation> {
  const batches: Batch[] = [];
  for await (const batch of read(signal)) {
    if (batch.length > 0) batches.push(batch);
    if (countRows(batches) > MAX_SENT_ROWS) throw tooMuchToSend();
  }
  if (batches.length === 0) return noRows(schema);
  const [{ tableToIPC }, { toArrowTable }] = await Promise.all([
    import('apache-arrow'),
    import('../../columnar/arrow/to-arrow.js'),
  ]);
  return { rows: { arrow: tableToIPC(toArrowTable(schema, batches), 'stream') } };
}

function tooMuchToSend(): SqlError {
  return new SqlError(SqlState.programLimitExceeded, 'the local input of this query is too large to send to Spark', {
    hint: 'SET spark_max_sent_rows = 0 keeps local rows here.',
  });
}
