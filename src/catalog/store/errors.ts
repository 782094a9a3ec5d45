import { SqlError, SqlState } from '../../common/errors.js';

/** Tested against the code that the system or SQLite gives. */
const STATES: readonly (readonly [RegExp, string])[] = [
  [/^(ENOSPC|EDQUOT|EFBIG|SQLITE_FULL)$/, SqlState.diskFull],
  [/^(EACCES|EPERM|EROFS|SQLITE_READONLY)/, SqlState.insufficientPrivilege],
  [/^SQLITE_(CORRUPT|NOTADB)/, SqlState.dataCorrupted],
  [/^(E[A-Z]+$|SQLITE_)/, SqlState.ioError],
];

/** A failure of the disk as an error for the user. Any other passes unchanged. */
export function storageError(error: unknown, action: string, hint?: string): unknown {
  if (error instanceof SqlError) return error;
  const { code = '', message } = error as NodeJS.ErrnoException;
  const state = STATES.find(([pattern]) => pattern.test(code))?.[1];
  return state ? new SqlError(state, `cannot ${action}: ${message}`, { hint }) : error;
}
