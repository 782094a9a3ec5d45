// How large a statement may be.
import { SqlError, SqlState } from '../common/errors.js';

/** Later phases recurse over the tree too, so it has to stay well inside the call stack. */
export const MAX_DEPTH = 1000;
/** The tokens and the trees that are made of them have to fit the heap. */
export const MAX_TOKENS = 10_000_000;
/** These are parsed in one step, during which other connections wait. */
export const MAX_TOKENS_OUTSIDE_VALUES = 1_000_000;
/** The protocol counts them in 16 bits. */
export const MAX_PARAMETERS = 65_535;

export function tooDeep(position: number): SqlError {
  return new SqlError(SqlState.statementTooComplex, 'the statement is nested too deeply', { position });
}

export function tooLong(message: string): SqlError {
  return new SqlError(SqlState.programLimitExceeded, message, { hint: 'Load long lists into a table, with COPY.' });
}
