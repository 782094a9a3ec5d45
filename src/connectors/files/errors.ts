import { SqlError, SqlState } from '../../common/errors.js';

/** Runs a call on the file system, and turns its failure into an error for the user. */
export function onFile<T>(path: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    const { code, syscall, message } = error as NodeJS.ErrnoException;
    if (syscall === undefined) throw error;
    if (code === 'ENOENT' || code === 'ENOTDIR') throw missingFile(path);
    if (code === 'EACCES') throw new SqlError(SqlState.insufficientPrivilege, `permission denied for "${path}"`);
    throw new SqlError(SqlState.ioError, `could not read "${path}"`, { detail: message });
  }
}

export function missingFile(path: string): SqlError {
  return new SqlError(SqlState.undefinedFile, `file "${path}" does not exist`);
}
