// The options that choose among the files under a path.
import { parserOf } from '../../columnar/text/parse.js';
import { zoneOfSetting } from '../../columnar/time/zone.js';
import { TIMESTAMPTZ } from '../../columnar/types.js';
import type { Options } from '../options.js';
import type { SourceContext } from '../source.js';
import { globMatcher } from './glob.js';
import type { Found } from './list.js';
import { nameOf } from './systems/file-system.js';

export interface FileSelection {
  /** Where the names of partitions start, if above the path. */
  readonly basePath?: string;
  /** Whether folders named key=value give columns. */
  readonly hasKeys: boolean;
  /** Whether the folders that a glob matches do so too. */
  readonly globsHaveKeys: boolean;
  /** Whether folders that are no partitions are searched. */
  readonly entersFolders: boolean;
  isWanted(file: Found): boolean;
}

export const SELECTION_OPTIONS = [
  'basePath',
  'recursiveFileLookup',
  'pathGlobFilter',
  'modifiedAfter',
  'modifiedBefore',
  'ignoreCorruptFiles',
  'ignoreMissingFiles',
  'timeZone',
];

export function readSelection(options: Options, context: SourceContext): FileSelection {
  options.only('ignoreCorruptFiles', ['false']);
  options.only('ignoreMissingFiles', ['false']);
  const isSpark = context.dialect === 'spark';
  const isRecursive = options.boolean('recursiveFileLookup');
  const basePath = options.text('basePath');
  const glob = options.text('pathGlobFilter');
  const matches = glob === undefined ? () => true : globMatcher(glob);
  const after = readMoment(options, 'modifiedAfter', context) ?? Number.NEGATIVE_INFINITY;
  const before = readMoment(options, 'modifiedBefore', context) ?? Number.POSITIVE_INFINITY;
  return {
    basePath: basePath === undefined ? undefined : context.resolvePath(basePath),
    hasKeys: isRecursive !== true,
    globsHaveKeys: !isSpark,
    entersFolders: isRecursive ?? !isSpark,
    isWanted: ({ entry, names }) =>
      entry.modified > after && entry.modified < before && matches(names.at(-1) ?? nameOf(entry.path)),
  };
}

export function readTimeZone(options: Options, { timeZone, dialect }: SourceContext): string {
  const zone = options.text('timeZone');
  return zone === undefined ? timeZone : zoneOfSetting(zone, dialect).name;
}

/** In milliseconds since 1970. */
function readMoment(options: Options, name: string, context: SourceContext): number | undefined {
  const text = options.text(name);
  if (text === undefined) return undefined;
  if (!/^\d{4}-\d\d-\d\d/.test(text)) throw options.invalid(name, 'a timestamp such as 2024-01-31T12:00:00');
  return Number(parserOf(TIMESTAMPTZ, readTimeZone(options, context))(text)) / 1000;
}
