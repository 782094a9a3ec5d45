// A thread that encodes chunks.
import { parentPort } from 'node:worker_threads';
import { toSqlError } from '../../common/errors.js';
import { type EncodeReply, type EncodeRequest, encodeHere } from './encoding.js';

parentPort?.on('message', async (request: EncodeRequest) => {
  try {
    // The bytes are copied, since one detached buffer would slow every typed array on this thread.
    parentPort?.postMessage({ chunk: await encodeHere(request) } satisfies EncodeReply);
  } catch (error) {
    const { code, message, details } = toSqlError(error);
    parentPort?.postMessage({ code, message, details } satisfies EncodeReply);
  }
});
