// The entry point of a worker thread.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { toSqlError } from '../../common/errors.js';
import { BufferPool } from '../memory/pool.js';
import { type Call, invoke, type Reply, type Request, type WorkerSetup } from './messages.js';
import { QueryRunner } from './query-runner.js';

const port = parentPort as MessagePort;
const { budget, ownCounters, begun } = workerData as WorkerSetup;
const pool = new BufferPool(budget, ownCounters);
const runners = new Map<number, QueryRunner>();

async function answer({ callId, queryId, query, method, argument }: Call): Promise<void> {
  if (callId !== undefined) begun[0] = callId + 1;
  try {
    if (query) runners.set(queryId, new QueryRunner(query, pool));
    const runner = runners.get(queryId) as QueryRunner;
    if (method === 'close') runners.delete(queryId);
    const result = await invoke(runner, method, argument);
    if (callId !== undefined) port.postMessage({ callId, result } satisfies Reply);
  } catch (error) {
    if (callId === undefined) throw error;
    const { code, message, details, stack } = toSqlError(error);
    port.postMessage({ callId, error: { code, message, details, stack } } satisfies Reply);
  }
}

port.on('message', (request: Request) => {
  if (request === 'trim') pool.trim();
  else void answer(request);
});
