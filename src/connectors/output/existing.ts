// Looks at what lies in a folder before it is written to, so that nothing but a table's files is ever replaced.
import { SqlError, SqlState } from '../../common/errors.js';
import { mapConcurrently } from '../files/concurrently.js';
import { isHidden } from '../files/list.js';
import { keyOf } from '../files/partitions.js';
import { type Entry, type FileSystem, nameOf } from '../files/systems/file-system.js';
import { formatOfPath } from '../registry.js';

export const STAGING_PREFIX = '.firesteel-write-';
export const SUCCESS_MARKER = '_SUCCESS';

/** What writers leave beside their data. */
const MARKER = /^(_SUCCESS|_metadata|_common_metadata|\..+\.crc)$/;

/**
 * The files and markers of the output that is in `folder`. Anything else there is an error. Files that are not named
 * `part-...` count as output only if they have the extension of `ownFormat`.
 */
export async function replaceableFiles(system: FileSystem, folder: string, ownFormat?: string): Promise<string[]> {
  const isOutput = ({ kind, path }: Entry): boolean => {
    const name = nameOf(path);
    if (kind === 'folder') return keyOf(name) !== undefined;
    const isOwn = ownFormat !== undefined && formatOfPath(name) === ownFormat && !isHidden(name);
    return kind === 'file' && (name.startsWith('part-') || MARKER.test(name) || isOwn);
  };
  const entries = (await system.list(folder)).filter(({ path }) => !nameOf(path).startsWith(STAGING_PREFIX));
  const stranger = entries.find((entry) => !isOutput(entry));
  if (stranger) {
    const message = `cannot overwrite "${folder}": it holds "${nameOf(stranger.path)}", which is no part of a table`;
    throw new SqlError(SqlState.objectNotInPrerequisiteState, message, {
      hint: 'Move it, or write to another folder.',
    });
  }
  const found = await mapConcurrently(entries, async ({ kind, path }) =>
    kind === 'file' ? [path] : replaceableFiles(system, path, ownFormat),
  );
  return found.flat();
}

/** Refuses to add files that could not be read together with those in `folder`, judging by the first of them. */
export async function checkAppendable(
  system: FileSystem,
  folder: string,
  format: string,
  keyNames: readonly string[],
): Promise<void> {
  const names = await wayToFirstFile(system, folder);
  if (!names) return;
  const refuse = (reason: string): SqlError =>
    new SqlError(SqlState.objectNotInPrerequisiteState, `cannot add to "${folder}": ${reason}`);
  const found = formatOfPath(names[names.length - 1]);
  if (found !== undefined && found !== format) throw refuse(`it holds files of the format ${found}`);
  const keys = names.slice(0, -1).flatMap((name) => keyOf(name)?.name ?? []);
  if (keys.join('/').toLowerCase() === keyNames.join('/').toLowerCase()) return;
  throw refuse(keys.length === 0 ? 'it is not partitioned' : `it is partitioned by (${keys.join(', ')})`);
}

async function wayToFirstFile(system: FileSystem, folder: string): Promise<string[] | undefined> {
  for (const { kind, path } of await system.list(folder)) {
    const name = nameOf(path);
    if (isHidden(name)) continue;
    if (kind === 'file') return [name];
    const below = kind === 'folder' ? await wayToFirstFile(system, path) : undefined;
    if (below) return [name, ...below];
  }
  return undefined;
}
