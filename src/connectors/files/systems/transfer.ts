// What the remote file systems share: retries, and moving bytes in pieces.
import { setTimeout } from 'node:timers/promises';
import { SqlError, SqlState } from '../../../common/errors.js';
import { changedFile } from './file-system.js';

/** A connection that is silent for this long is given up. */
export const IDLE_TIMEOUT_MS = 30_000;
const ATTEMPTS = 4;
const FIRST_PAUSE_MS = 100;

/** `attempt` throws a SqlError for what is final. Anything else is taken for a fault that may pass. */
export async function withRetries<T>(path: string, attempt: () => Promise<T>): Promise<T> {
  for (let tried = 1; ; tried++) {
    try {
      return await attempt();
    } catch (error) {
      if (error instanceof SqlError) throw error;
      if (tried === ATTEMPTS) {
        const { message, code } = error as NodeJS.ErrnoException;
        throw new SqlError(SqlState.ioError, `could not reach "${path}" in ${ATTEMPTS} attempts: ${message || code}`);
      }
      await setTimeout(FIRST_PAUSE_MS * 2 ** tried * (0.5 + Math.random() / 2));
    }
  }
}

export function isPassingStatus(status: number): boolean {
  return status === 408 || status === 429 || status >= 500;
}

/** Fills `target` with a response's body, which must be just as long. */
export async function receive(path: string, body: AsyncIterable<Uint8Array>, target: Uint8Array): Promise<void> {
  let filled = 0;
  for await (const chunk of body) {
    if (filled + chunk.length > target.length) throw changedFile(path);
    target.set(chunk, filled);
    filled += chunk.length;
  }
  if (filled < target.length) throw new Error('the response was cut short');
}

/** Joins chunks into parts of at least `partBytes`, but for the last. There is always one part, if only an empty one. */
export async function* partsOf(
  chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
  partBytes: number,
): AsyncGenerator<{ readonly bytes: Buffer; readonly isLast: boolean }> {
  let held: Uint8Array[] = [];
  let heldBytes = 0;
  for await (const chunk of chunks) {
    if (heldBytes >= partBytes && chunk.length > 0) {
      yield { bytes: Buffer.concat(held), isLast: false };
      held = [];
      heldBytes = 0;
    }
    held.push(chunk);
    heldBytes += chunk.length;
  }
  yield { bytes: Buffer.concat(held), isLast: true };
}
