import { isMainThread } from 'node:worker_threads';
import { DOUBLE, STRING } from '../../columnar/types.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { defineScalar, type ScalarOverload } from '../define.js';

const CANCEL_CHECK_MILLISECONDS = 20;

function sleep(seconds: number, isCancelled: () => boolean): string {
  // That thread serves every connection.
  if (isMainThread) throw unsupported('pg_sleep beside a function that asks the session');
  const neverSignalled = new Int32Array(new SharedArrayBuffer(4));
  const end = performance.now() + seconds * 1000;
  for (let left = seconds * 1000; left > 0; left = end - performance.now()) {
    if (isCancelled()) throw new SqlError(SqlState.queryCanceled, 'canceling statement due to user request');
    Atomics.wait(neverSignalled, 0, 0, Math.min(left, CANCEL_CHECK_MILLISECONDS));
  }
  return '';
}

const forSeconds: ScalarOverload = {
  params: [DOUBLE],
  returns: STRING,
  volatile: true,
  unbounded: true,
  load: async (_, isCancelled) => (seconds: number) => sleep(seconds, isCancelled),
  prepare() {
    throw unsupported('pg_sleep where a constant is needed');
  },
};

export const pgSleep = defineScalar({
  name: 'pg_sleep',
  doc: 'Waits for so many seconds, and gives empty text. It holds a worker thread meanwhile, and can be cancelled.',
  overloads: [forSeconds],
  examples: [{ sql: "pg_sleep(0.01) = ''", result: 't' }],
});
