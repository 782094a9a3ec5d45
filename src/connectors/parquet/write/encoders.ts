// Keeps the encoding of large row groups off the thread that serves sockets.
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { type Batch, sizeOfBatch } from '../../../columnar/column.js';
import type { Schema } from '../../../columnar/types.js';
import { SqlError } from '../../../common/errors.js';
import { type EncodedGroup, encodeRowGroup } from './row-group.js';
import type { EncodeReply, EncodeRequest } from './worker.js';

/** More could not be fed by one reader of a query's batches. */
export const MAX_ENCODERS = Math.min(4, availableParallelism());
/** This much takes a few milliseconds, which is less than a thread needs to start. */
const IN_PLACE_BYTES = 256 * 1024;
const IDLE_MS = 5000;

const idle = new Map<Worker, NodeJS.Timeout>();
const waiting: (() => void)[] = [];
let busy = 0;

export async function encode(schema: Schema, batches: readonly Batch[]): Promise<EncodedGroup> {
  if (batches.reduce((bytes, batch) => bytes + sizeOfBatch(batch), 0) <= IN_PLACE_BYTES)
    return encodeRowGroup(schema, batches);
  while (busy >= MAX_ENCODERS) await new Promise<void>((wake) => waiting.push(wake));
  busy++;
  try {
    const worker = takeWorker();
    worker.postMessage({ schema, batches } satisfies EncodeRequest);
    const [reply] = (await once(worker, 'message')) as [EncodeReply];
    rest(worker);
    if ('group' in reply) return reply.group;
    throw new SqlError(reply.code, reply.message);
  } finally {
    busy--;
    waiting.shift()?.();
  }
}

function takeWorker(): Worker {
  for (const [worker, timer] of idle) {
    clearTimeout(timer);
    idle.delete(worker);
    worker.ref();
    return worker;
  }
  return new Worker(new URL('./worker.js', import.meta.url), { execArgv: [] });
}

function rest(worker: Worker): void {
  const stop = (): void => {
    idle.delete(worker);
    void worker.terminate();
  };
  worker.unref();
  idle.set(worker, setTimeout(stop, IDLE_MS).unref());
}
