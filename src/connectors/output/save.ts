// The way from rows to files, for every format.
import { type Batch, childTypesOf } from '../../columnar/column.js';
import { type DataType, type Schema, typeName } from '../../columnar/types.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { COMPRESSED_NAME } from '../files/compression.js';
import { isGlob } from '../files/glob.js';
import { readTimeZone } from '../files/selection.js';
import { ACCESS_OPTIONS, openFileSystem } from '../files/systems/choose.js';
import { wideningOf } from '../files/widening.js';
import { Options } from '../options.js';
import type { SourceContext, SourceDefinition } from '../source.js';
import { Destination, type OutputFile, type SaveMode } from './destination.js';
import { encodeAll } from './encoders.js';
import { filesOf, type PlacedChunk } from './files.js';
import type { Chunk } from './format.js';
import { loadOutputFormat } from './formats.js';
import { groupsOf } from './groups.js';
import { Partitioning } from './partitioning.js';

export interface FileWrite {
  readonly schema: Schema;
  /** Runs the query, sorted by these columns. The batches must stay valid after the next is asked for. */
  rows(sortedBy: readonly number[]): AsyncIterable<Batch>;
  readonly mode: SaveMode;
  readonly partitionBy: readonly string[];
  /**
   * What the path stands for. folder: a folder of parts. table: the file or folder of a table, with all its files.
   * any: one file, unless the path, the options or what is there call for a folder.
   */
  readonly target: 'folder' | 'table' | 'any';
}

const COMMON_OPTIONS = ['path', 'maxRecordsPerFile', 'partitionOverwriteMode', 'timeZone', ...ACCESS_OPTIONS];
/** Well below the 5 GB that S3 copies at once. */
const FILE_BYTES = 2 ** 30;

/** The options of a format that say how its files are written. */
export async function outputOptionsOf(format: string): Promise<string[]> {
  return [...(await loadOutputFormat(format)).options, ...COMMON_OPTIONS];
}

/** Gives the number of rows written. */
export async function saveFiles(
  definition: SourceDefinition,
  write: FileWrite,
  session: SourceContext,
): Promise<number> {
  const format = await loadOutputFormat(definition.format);
  const options = new Options(withImpliedCompression(definition), await outputOptionsOf(definition.format));
  const context = { ...session, timeZone: readTimeZone(options, session) };
  const written = options.required('path');
  const path = context.resolvePath(written);
  const fileRows = options.integer('maxRecordsPerFile', 0) || undefined;
  const isDynamic = options.choice('partitionOverwriteMode', ['static', 'dynamic']) === 'dynamic';

  checkFields(write.schema);
  const partitioning = new Partitioning(write.schema, write.partitionBy);
  const { keys, fileSchema: schema } = partitioning;
  const stored = format.storedSchemaOf?.(schema) ?? schema;
  if (write.target === 'table') checkReadableAs(schema, stored);
  const { layout, extension } = format.prepare(stored, options, context);

  const system = await openFileSystem(path, options, context);
  const existing = await system.stat(path);
  if (!existing && isGlob(written)) throw unsupported(`writing to the pattern "${written}"`);
  const needsFolder = write.target === 'folder' || keys.length > 0 || fileRows !== undefined || written.endsWith('/');
  const isFolder = needsFolder || (existing ? existing.kind === 'folder' : write.mode === 'append');

  let count = 0;
  async function* counted(): AsyncGenerator<Batch> {
    for await (const batch of write.rows(keys)) {
      count += batch.length;
      yield batch;
    }
  }
  const groups = groupsOf(partitioning.runsOf(counted(), context.timeZone), schema, fileRows);
  const placed = encodeAll({ format: definition.format, schema, stored, layout }, groups);
  async function* files(): AsyncGenerator<OutputFile> {
    for await (const { folder, chunks } of filesOf(placed, FILE_BYTES)) {
      context.signal?.throwIfAborted();
      yield { folder, bytes: format.frame(layout, chunks) };
    }
    // A file without rows still tells a reader the columns.
    const needsSchema = count === 0 && keys.length === 0 && !(existing && write.mode === 'append');
    if (needsSchema) yield { folder: '', bytes: format.frame(layout, chunksOf(placed)) };
  }

  const destination = new Destination(system, path, write.mode, context);
  const plan = {
    format: definition.format,
    extension,
    keyNames: keys.map((key) => write.schema[key].name),
    isTable: write.target === 'table',
    keepsOtherPartitions: isDynamic && keys.length > 0,
  };
  const isWritten = await (isFolder
    ? destination.writeFolder(files(), plan)
    : destination.writeFile(format.frame(layout, chunksOf(placed))));
  return isWritten ? count : 0;
}

async function* chunksOf(placed: AsyncIterable<PlacedChunk>): AsyncGenerator<Chunk> {
  for await (const { chunk } of placed) yield chunk;
}

/** Readers go by a name such as x.csv.gz, so the content must agree with it. */
function withImpliedCompression(definition: SourceDefinition): SourceDefinition {
  const { options } = definition;
  const ending = COMPRESSED_NAME.exec(options.path ?? '')?.[1].toLowerCase();
  if (ending === undefined) return definition;
  const compression = ending === 'gz' ? 'gzip' : ending;
  if (definition.format === 'avro' || (options.compression?.toLowerCase() ?? compression) !== compression) {
    throw new SqlError(
      SqlState.invalidParameterValue,
      `the name "${options.path}" does not fit the file's compression`,
    );
  }
  return { ...definition, options: { ...options, compression } };
}

function checkReadableAs(declared: Schema, stored: Schema): void {
  const unfit = declared.find(({ type }, index) => !wideningOf(stored[index].type, type));
  if (unfit) throw unsupported(`writing to a table of files whose column "${unfit.name}" is ${typeName(unfit.type)}`);
}

/** Readers find columns and fields by name, in any case. */
function checkFields(fields: Schema): void {
  const seen = new Set<string>();
  for (const { name, type } of fields) {
    if (seen.has(name.toLowerCase())) {
      throw new SqlError(SqlState.duplicateColumn, `cannot write two columns or fields named "${name}"`);
    }
    seen.add(name.toLowerCase());
    checkType(type);
  }
}

function checkType(type: DataType): void {
  // The names that these print as are known only to a session.
  if (type.kind === 'oid' && type.alias) throw unsupported(`writing a ${type.alias}`, { hint: 'Cast it to text.' });
  if (type.kind === 'struct') checkFields(type.fields);
  else childTypesOf(type).forEach(checkType);
}
