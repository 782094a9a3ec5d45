// A query's shared flag as an AbortSignal, for readers that wait instead of looping.
/// <reference lib="es2024.sharedmemory" />
import { setMaxListeners } from 'node:events';
import { SqlError, SqlState } from '../../common/errors.js';

const signals = new WeakMap<Int32Array, AbortSignal>();

/** The flag is raised at the end of every query, so no wait is left behind. */
export function signalOf(cancelled: Int32Array): AbortSignal {
  const known = signals.get(cancelled);
  if (known) return known;
  const controller = new AbortController();
  const abort = (): void => controller.abort(new SqlError(SqlState.queryCanceled, 'the query has ended'));
  const wait = Atomics.waitAsync(cancelled, 0, 0);
  if (wait.async) void wait.value.then(abort);
  else abort();
  setMaxListeners(0, controller.signal);
  signals.set(cancelled, controller.signal);
  return controller.signal;
}
