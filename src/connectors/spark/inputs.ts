// The inputs of a query as relations of Spark Connect: files that Spark reads, and rows that go along with it.
import { createHash } from 'node:crypto';
import { type Batch, countRows } from '../../columnar/column.js';
import type { Schema } from '../../columnar/types.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import type { ClusterFiles, ClusterInput, SentRows } from '../cluster.js';
import { type HdfsAddresses, isHiddenFromSpark, sparkPathOf } from './files.js';
import type { Relation } from './protocol.js';
import { sparkSchemaOf } from './sql.js';

/** The planner sends far fewer, unless an estimate is wrong. A server takes requests of up to 128 MB. */
const MAX_SENT_ROWS = 2_000_000;
const MAX_SENT_BYTES = 64 * 2 ** 20;

export interface ReadyInput {
  readonly relation: Relation;
  /** Set for files: which table they are, and a digest that changes when one comes, goes or is rewritten. */
  readonly files?: { readonly table: string; readonly version: string };
}

/** Lists the files, and computes the rows. */
export async function prepareInputs(
  inputs: readonly ClusterInput[],
  hdfs: HdfsAddresses,
  signal: AbortSignal,
): Promise<ReadyInput[]> {
  const ready = await Promise.all(
    inputs.map(async ({ schema, data }) =>
      data.kind === 'files' ? filesOf(data, schema, hdfs) : { relation: await rowsOf(data, schema, signal) },
    ),
  );
  const bytes = ready.reduce(
    (sum, { relation }) => sum + ('rows' in relation ? (relation.rows.arrow?.length ?? 0) : 0),
    0,
  );
  if (bytes > MAX_SENT_BYTES) throw tooMuchToSend();
  return ready;
}

const noRows = (schema: Schema): Relation => ({ rows: { schema: sparkSchemaOf(schema) } });

async function filesOf(
  { location, isPartitioned, list }: ClusterFiles,
  schema: Schema,
  hdfs: HdfsAddresses,
): Promise<ReadyInput> {
  const listed = await list();
  if (listed.length === 0) return { relation: noRows(schema) };
  const paths = listed.map((file) => file.path);
  // Spark would skip the one without a word, and find no keys for the other, which a link leads to.
  const stray = paths.find((path) => isHiddenFromSpark(path) || (isPartitioned && !path.startsWith(`${location}/`)));
  if (stray !== undefined) throw unsupported(`reading "${stray}" on the cluster`, { hint: 'SET engine = local.' });
  const options = {
    ...(isPartitioned ? { basePath: sparkPathOf(location, hdfs) } : { recursiveFileLookup: 'true' }),
    ignoreCorruptFiles: 'false',
    ignoreMissingFiles: 'false',
    datetimeRebaseMode: 'CORRECTED',
    int96RebaseMode: 'CORRECTED',
  };
  const reading = { format: 'parquet', schema: sparkSchemaOf(schema), options };
  const states = listed.map(({ path, size, modified, identity }) => [path, size, modified, identity]);
  return {
    relation: { read: { files: { ...reading, paths: paths.map((path) => globOf(sparkPathOf(path, hdfs))) } } },
    files: {
      table: JSON.stringify([location, reading]),
      version: createHash('sha256').update(JSON.stringify(states)).digest('hex'),
    },
  };
}

/** Spark takes every path for a glob. */
const globOf = (path: string): string => path.replace(/[\\[\]{}*?]/g, '\\$&');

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
