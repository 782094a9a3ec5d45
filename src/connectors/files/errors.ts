import { SqlError, SqlState } from '../../common/errors.js';

/** Runs a call on the local file system, and turns its failure into an error for the user. */
export function onFile<T>(path: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw fileError(error, path);
  }
}

/** Any error but a system call's passes unchanged. */
export function fileError(error: unknown, path: string, action: 'read' | 'write' = 'read'): unknown {
  const { code, syscall, message } = error as NodeJS.ErrnoException;
  if (syscall === undefined) return error;
  if (action === 'read' && (code === 'ENOENT' || code === 'ENOTDIR')) return missingFile(path);
  if (code === 'EACCES') return deniedFile(path);
  const state = code === 'ENOSPC' ? SqlState.diskFull : SqlState.ioError;
  return new SqlError(state, `could not ${action} "${path}"`, { detail: message });
}

export function missingFile(path: string, detail?: string): SqlError {
  return new SqlError(SqlState.undefinedFile, `file "${path}" does not exist`, { detail });
}

export function deniedFile(path: string, detail?: string): SqlError {
  return new SqlError(SqlState.insufficientPrivilege, `permission denied for "${path}"`, { detail });
}

/** For bytes that break a format. Whoever knows the file's name adds it, with `inFileOf`. */
export function corrupt(cause: string): SqlError {
  return new SqlError(SqlState.badFileFormat, cause);
}

/** The same error, saying which file it is about. Faults of our own pass unchanged. */
export function inFileOf(format: string, path: string, error: unknown): unknown {
  if (!(error instanceof SqlError) || error.message.includes(`"${path}"`)) return error;
  return new SqlError(error.code, `cannot read ${format} file "${path}": ${error.message}`, error.details);
}
