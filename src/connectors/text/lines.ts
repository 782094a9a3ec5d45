import { readFileBytes } from '../files/bytes.js';
import type { ListedFile } from '../files/systems/file-system.js';
import type { Input } from './input.js';

export const LINE_FEED = 10;
export const RETURN = 13;

export function isLineEnd(byte: number): boolean {
  return byte === LINE_FEED || byte === RETURN;
}

/** The first start of a line at or after `offset`, or the file's size. It never parts CR from LF. */
export async function nextLineStart(file: ListedFile, offset: number): Promise<number> {
  if (offset === 0) return 0;
  const bytes = new Uint8Array(4096);
  for (let start = offset - 1; start < file.size - 1; start += bytes.length - 1) {
    const count = await readFileBytes(file, start, bytes);
    for (let at = 0; at < count - 1; at++) {
      if (isLineEnd(bytes[at]) && !(bytes[at] === RETURN && bytes[at + 1] === LINE_FEED)) return start + at + 1;
    }
  }
  return file.size;
}

/** Reads an input up to `offset`, and closes it. Only errors need this, so no scan keeps count. */
export async function lineNumberAt(input: Input, offset: number): Promise<number> {
  const buffer = Buffer.allocUnsafe(Math.min(offset, 1 << 20));
  let line = 1;
  let previous = 0;
  try {
    for (let left = offset; left > 0; left -= buffer.length) {
      const bytes = buffer.subarray(0, await input.read(buffer.subarray(0, left)));
      for (let at = bytes.indexOf(RETURN); at >= 0; at = bytes.indexOf(RETURN, at + 1)) line++;
      for (let at = bytes.indexOf(LINE_FEED); at >= 0; at = bytes.indexOf(LINE_FEED, at + 1)) {
        if ((at === 0 ? previous : bytes[at - 1]) !== RETURN) line++;
      }
      previous = bytes[bytes.length - 1];
    }
  } finally {
    input.close?.();
  }
  return line;
}
