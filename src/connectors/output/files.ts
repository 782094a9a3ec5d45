// Cuts a stream of chunks into files, one after another.
import type { Chunk } from './format.js';

export interface PlacedChunk {
  readonly folder: string;
  readonly startsFile: boolean;
  readonly chunk: Chunk;
}

export interface FileChunks {
  readonly folder: string;
  /** They must be read to the end before the next file is asked for. */
  readonly chunks: AsyncIterable<Chunk>;
}

/** A file ends with the chunk that brings it to `fileBytes`. No chunks give no file. */
export async function* filesOf(placed: AsyncGenerator<PlacedChunk>, fileBytes: number): AsyncGenerator<FileChunks> {
  let next = await placed.next();
  async function* chunksOfFile(): AsyncGenerator<Chunk> {
    let bytes = 0;
    do {
      const { chunk } = next.value as PlacedChunk;
      bytes += chunk.bytes.length;
      yield chunk;
      next = await placed.next();
    } while (!next.done && !next.value.startsFile && bytes < fileBytes);
  }
  try {
    while (!next.done) yield { folder: next.value.folder, chunks: chunksOfFile() };
  } finally {
    await placed.return(undefined);
  }
}
