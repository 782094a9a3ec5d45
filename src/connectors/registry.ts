// The formats that USING can name. Each is loaded on first use, to keep start-up short.
import { extname } from 'node:path';
import { SqlError, SqlState, unsupported } from '../common/errors.js';
import { bundleReader } from './files/bundle.js';
import { COMPRESSED_NAME } from './files/compression.js';
import type { SourceContext, SourceDefinition, SourceOpener, SplitReader } from './source.js';

const OPENERS = new Map<string, () => Promise<SourceOpener>>([
  ['csv', async () => (await import('./csv/open.js')).openCsv],
  ['json', async () => (await import('./json/open.js')).openJson],
  ['parquet', async () => (await import('./parquet/open.js')).openParquet],
  ['avro', async () => (await import('./avro/open.js')).openAvro],
  ['arrow', async () => (await import('./arrow/open.js')).openArrow],
  ['xml', async () => (await import('./xml/open.js')).openXml],
  ['text', async () => (await import('./lines/open.js')).openLines],
  ['jdbc', async () => (await import('./jdbc/open.js')).openJdbc],
]);

// `never` lets each reader take its own kind of split.
const READERS = new Map<string, () => Promise<SplitReader<never>>>([
  ['csv', async () => ofFiles((await import('./csv/read.js')).readCsv)],
  ['json', async () => ofFiles((await import('./json/read.js')).readJson)],
  ['parquet', async () => ofFiles((await import('./parquet/read.js')).readParquet)],
  ['avro', async () => ofFiles((await import('./avro/read.js')).readAvro)],
  ['arrow', async () => ofFiles((await import('./arrow/read.js')).readArrow)],
  ['xml', async () => ofFiles((await import('./xml/read.js')).readXml)],
  ['text', async () => ofFiles((await import('./lines/read.js')).readLines)],
  ['jdbc', async () => (await import('./jdbc/read.js')).readJdbc],
  ['numbered', async () => (await import('./numbered/read.js')).numberedReader(loadReader)],
  ['memory', async () => (await import('./memory/read.js')).readMemory],
]);

const ofFiles = (read: SplitReader<never>): SplitReader => bundleReader(read as SplitReader);

const FORMATS_BY_EXTENSION = new Map([
  ['.csv', 'csv'],
  ['.tsv', 'csv'],
  ['.json', 'json'],
  ['.jsonl', 'json'],
  ['.ndjson', 'json'],
  ['.parquet', 'parquet'],
  ['.avro', 'avro'],
  ['.arrow', 'arrow'],
  ['.arrows', 'arrow'],
  ['.feather', 'arrow'],
  ['.xml', 'xml'],
]);

const OTHER_SPARK_FORMATS = new Set(['binaryfile', 'delta', 'hive', 'iceberg', 'orc']);

export const openSource: SourceOpener = async (definition, context) => {
  const format = definition.format.toLowerCase();
  const load = OPENERS.get(format);
  if (load) return (await load())(definition, context);
  const hint = `The formats are ${[...OPENERS.keys()].join(', ')}.`;
  if (OTHER_SPARK_FORMATS.has(format)) throw unsupported(`the format "${format}"`, { hint });
  throw new SqlError(SqlState.undefinedObject, `format "${definition.format}" does not exist`, { hint });
};

/** Also true of the formats that Spark has and this engine refuses. */
export function isFormat(name: string): boolean {
  return OPENERS.has(name.toLowerCase()) || OTHER_SPARK_FORMATS.has(name.toLowerCase());
}

/** The reader of the splits of a source with this `format`. */
export async function loadReader(format: string): Promise<SplitReader> {
  const load = READERS.get(format);
  if (!load) throw new Error(`no reader for the format ${format}`);
  return (await load()) as SplitReader;
}

/** The format that the extensions of all the files under a path stand for, if they agree. */
export async function formatOfFolder(
  path: string,
  options: SourceDefinition['options'],
  context: SourceContext,
): Promise<string | undefined> {
  const { listFiles } = await import('./files/open.js');
  const [format, ...others] = new Set((await listFiles(path, options, context)).map((file) => formatOfPath(file.path)));
  return others.length === 0 ? format : undefined;
}

/** The format that a file's or a glob's extension stands for. */
export function formatOfPath(path: string): string | undefined {
  return FORMATS_BY_EXTENSION.get(extname(path.toLowerCase().replace(COMPRESSED_NAME, '')));
}
