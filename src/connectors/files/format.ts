// What a format of files has to provide. Paths, file systems and partitions are dealt with before it is asked.
import type { Schema } from '../../columnar/types.js';
import type { Options } from '../options.js';
import { RecentCache } from '../recent-cache.js';
import type { ScanRequest, SourceContext, Split, TableSource } from '../source.js';
import type { ListedFile } from './systems/file-system.js';

export interface FileFormat {
  readonly name: string;
  /** Besides those that all formats have. */
  readonly options: readonly string[];
  /** Whether the schema is inferred from every file. If not, some partitions stand for the others. */
  infersFromAll(options: Options, context: SourceContext): boolean;
  describe(subject: FileSubject): Promise<FileTable>;
}

export interface FileSubject {
  readonly location: string;
  /** All the table's files, or those of some partitions. There may be none. */
  readonly files: readonly ListedFile[];
  readonly options: Options;
  /** The declared columns, without those of partitions. */
  readonly schema?: Schema;
  readonly context: SourceContext;
}

/** Its statistics are those of the files that were described. No filter may be exact. */
export interface FileTable extends Pick<TableSource, 'schema' | 'statistics' | 'appliesRowFilter' | 'prunesFields'> {
  readonly usesFilters: boolean;
  /** The options, in lower case, that write new files like those that are there. It throws if none would. */
  insertOptions?(): Record<string, string>;
  /** `files` need not be among those that were described. */
  splits(files: readonly ListedFile[], request: ScanRequest): Promise<readonly Split[]>;
}

const MIN_SPLIT_BYTES = 1024 * 1024;
const MAX_SPLIT_BYTES = 16 * 1024 * 1024;
const WANTED_SPLITS = 32;

/** The size of the pieces that threads read, for a format whose files can be cut anywhere. */
export function splitBytesFor(totalBytes: number): number {
  return Math.min(Math.max(Math.ceil(totalBytes / WANTED_SPLITS), MIN_SPLIT_BYTES), MAX_SPLIT_BYTES);
}

export function totalBytesOf(files: readonly ListedFile[]): number {
  return files.reduce((bytes, file) => bytes + file.size, 0);
}

/** At most `count` items, evenly from the first to the last. */
export function spread<T>(items: readonly T[], count: number): readonly T[] {
  if (items.length <= count) return items;
  return Array.from({ length: count }, (_, at) => items[Math.round((at * (items.length - 1)) / (count - 1))]);
}

const tables = new RecentCache<FileTable>();

/** Describes files anew only if they or the definition have changed since the last time. */
export function remembering(describe: FileFormat['describe']): FileFormat['describe'] {
  return (subject) => {
    const { location, files, options, schema, context } = subject;
    const key = JSON.stringify([location, options.definition, schema, context.dialect, context.timeZone]);
    const version = files.map(({ path, size, modified, identity }) => [path, size, modified, identity]);
    return tables.get(key, JSON.stringify(version), () => describe(subject));
  };
}
