import { SqlError, SqlState } from '../../common/errors.js';

export { corrupt } from '../files/errors.js';

const STATES_BY_SYSTEM_CODE: Readonly<Record<string, string>> = {
  ENOENT: SqlState.undefinedFile,
  EACCES: SqlState.insufficientPrivilege,
};

/** The same error, saying where it happened. Faults of our own pass unchanged. */
export function inFile(error: unknown, path: string, column?: string): unknown {
  const place = `cannot read ${column === undefined ? '' : `column "${column}" of `}Parquet file "${path}"`;
  if (error instanceof SqlError) return new SqlError(error.code, `${place}: ${error.message}`, error.details);
  const { syscall, code = '', message } = error as NodeJS.ErrnoException;
  if (syscall === undefined) return error;
  return new SqlError(STATES_BY_SYSTEM_CODE[code] ?? SqlState.ioError, `${place}: ${message}`);
}
