// What goes for every closure that a user hands in.
import { SqlError, SqlState, unsupported } from '../../common/errors.js';

export type Closure = (value: never) => unknown;

/** A promise would count as true in a filter. */
export function requireSynchronous(closure: unknown, operation: string): void {
  if (typeof closure !== 'function') throw new SqlError(SqlState.datatypeMismatch, `${operation} takes a function`);
  if (closure.constructor.name.startsWith('Async')) throw unsupported(`an async function in ${operation}`);
}

/** Tells a fault of the user's code from one of the engine. What was thrown is its `cause`. */
export function closureFailure(thrown: unknown, where: string): SqlError {
  if (thrown instanceof SqlError) return thrown;
  const message = thrown instanceof Error ? thrown.message : String(thrown);
  const error = new SqlError(SqlState.externalRoutineException, `${where} failed: ${message}`);
  error.cause = thrown;
  return error;
}
