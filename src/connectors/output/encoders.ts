// Keeps the encoding of large chunks off the thread that serves sockets.
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { type Batch, sizeOfBatch } from '../../columnar/column.js';
import { SqlError } from '../../common/errors.js';
import { Turns } from '../files/concurrently.js';
import { type EncodeReply, type EncodeRequest, type Encoding, encodeHere } from './encoding.js';
import type { Chunk } from './format.js';

/** More could not be fed by one reader of a query's batches. */
const MAX_ENCODERS = Math.min(4, availableParallelism());
/** This much takes a few milliseconds, which is less than a thread needs to start. */
const IN_PLACE_BYTES = 256 * 1024;
const IDLE_MS = 5000;

const idle = new Map<Worker, NodeJS.Timeout>();
const turns = new Turns(MAX_ENCODERS);

/** Encodes each group's batches, several groups at once, and gives the chunks in order. */
export async function* encodeAll<Group extends { readonly batches: readonly Batch[] }>(
  encoding: Encoding,
  groups: AsyncIterable<Group>,
): AsyncGenerator<Omit<Group, 'batches'> & { readonly chunk: Chunk }> {
  const pending: Promise<Omit<Group, 'batches'> & { chunk: Chunk }>[] = [];
  for await (const { batches, ...rest } of groups) {
    const encoded = encode({ ...encoding, batches }).then((chunk) => ({ ...rest, chunk }));
    // Its failure is reported in its turn, if that comes.
    encoded.catch(() => {});
    pending.push(encoded);
    if (pending.length > MAX_ENCODERS) yield await pending.splice(0, 1)[0];
  }
  for (const encoded of pending) yield await encoded;
}

async function encode(request: EncodeRequest): Promise<Chunk> {
  const isSmall = request.batches.reduce((bytes, batch) => bytes + sizeOfBatch(batch), 0) <= IN_PLACE_BYTES;
  return isSmall ? encodeHere(request) : turns.take(() => encodeOnWorker(request));
}

async function encodeOnWorker(request: EncodeRequest): Promise<Chunk> {
  const worker = takeWorker();
  worker.postMessage(request);
  const [reply] = (await once(worker, 'message')) as [EncodeReply];
  rest(worker);
  if ('chunk' in reply) return reply.chunk;
  throw new SqlError(reply.code, reply.message, reply.details);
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
