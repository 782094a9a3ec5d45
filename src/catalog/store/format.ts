// The file that marks a data folder and says which format it has. It is read before anything else is opened.
import { closeSync, existsSync, fsyncSync, openSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SqlError, SqlState } from '../../common/errors.js';

/** Raise it whenever an earlier release would misread or lose what this one writes. */
const FORMAT_VERSION = 1;
const FORMAT_FILE = 'firesteel-format';

export function isDataFolder(folder: string): boolean {
  return existsSync(join(folder, FORMAT_FILE));
}

export function checkFormat(folder: string): void {
  const text = readFileSync(join(folder, FORMAT_FILE), 'utf8').trim();
  if (!/^[1-9]\d*$/.test(text)) {
    throw new SqlError(SqlState.dataCorrupted, `"${join(folder, FORMAT_FILE)}" does not hold a format version`);
  }
  if (Number(text) <= FORMAT_VERSION) return;
  const message = `the data folder "${folder}" has format version ${text}, and this release reads up to ${FORMAT_VERSION}`;
  throw new SqlError(SqlState.objectNotInPrerequisiteState, message, {
    hint: 'Use a newer Firesteel, or another --data-dir.',
  });
}

export function writeFormat(folder: string): void {
  const draft = join(folder, `${FORMAT_FILE}.new`);
  writeFileSync(draft, `${FORMAT_VERSION}\n`);
  syncPath(draft);
  renameSync(draft, join(folder, FORMAT_FILE));
  syncPath(folder);
}

/** Waits until a file's bytes, or a folder's names, are on the disk. */
export function syncPath(path: string): void {
  const descriptor = openSync(path, 'r');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
