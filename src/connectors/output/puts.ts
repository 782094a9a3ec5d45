import type { FileSystem } from '../files/systems/file-system.js';

export interface FileContent {
  readonly path: string;
  readonly bytes: AsyncIterable<Uint8Array>;
}

/** Each may hold the last part of an upload in memory. */
const MAX_UNFINISHED = 8;

/**
 * Takes the bytes of one file after another, but does not wait for each to be synced or uploaded, which is most of the
 * time that a small file takes. Nothing is still being written when this ends.
 */
export async function putAll(system: FileSystem, files: AsyncIterable<FileContent>): Promise<void> {
  const unfinished = new Set<Promise<void>>();
  const failures: unknown[] = [];
  try {
    for await (const { path, bytes } of files) {
      await new Promise<void>((goOn) => {
        const put: Promise<void> = system
          .put(path, followedBy(bytes, goOn))
          .catch((error) => void failures.push(error))
          .finally(() => {
            unfinished.delete(put);
            goOn();
          });
        unfinished.add(put);
      });
      if (unfinished.size >= MAX_UNFINISHED) await Promise.race(unfinished);
      if (failures.length > 0) break;
    }
  } finally {
    await Promise.all(unfinished);
  }
  if (failures.length > 0) throw failures[0];
}

async function* followedBy(bytes: AsyncIterable<Uint8Array>, onEnd: () => void): AsyncGenerator<Uint8Array> {
  yield* bytes;
  onEnd();
}
