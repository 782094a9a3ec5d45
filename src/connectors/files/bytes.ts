// Reading the stored bytes of a file, wherever it lies.
import { fileSystemOf } from './systems/choose.js';
import type { ListedFile } from './systems/file-system.js';

const FIRST_FETCH_BYTES = 64 * 1024;
const MAX_FETCH_BYTES = 8 * 1024 * 1024;

/** Fills `target`, unless the file ends first. Returns the number of bytes. */
export async function readFileBytes(file: ListedFile, start: number, target: Uint8Array): Promise<number> {
  const count = Math.max(0, Math.min(target.length, file.size - start));
  if (count > 0) await (await fileSystemOf(file)).read(file, start, target.subarray(0, count));
  return count;
}

/** Fewer bytes than `length` only if the file ends first. */
export async function fileBytes(file: ListedFile, start: number, length: number): Promise<Buffer> {
  const bytes = Buffer.allocUnsafeSlow(Math.max(0, Math.min(length, file.size - start)));
  await readFileBytes(file, start, bytes);
  return bytes;
}

/** Reads a file from front to back. It fetches ever more at a time, so that a remote file takes few requests. */
export class FileCursor {
  /** The bytes from `position` on that have been fetched. */
  private ahead: Buffer = Buffer.alloc(0);
  private fetchBytes = FIRST_FETCH_BYTES;

  constructor(
    readonly file: ListedFile,
    public position = 0,
    private readonly end = file.size,
  ) {}

  get left(): number {
    return Math.max(0, this.end - this.position);
  }

  /** The next bytes, without moving on: `length` of them, unless the end comes first. They stay valid. */
  async peek(length: number): Promise<Buffer> {
    const { ahead, left } = this;
    if (ahead.length < Math.min(length, left)) {
      const grown = Buffer.allocUnsafeSlow(Math.min(Math.max(length, this.fetchBytes), left));
      grown.set(ahead);
      await readFileBytes(this.file, this.position + ahead.length, grown.subarray(ahead.length));
      this.ahead = grown;
      if (this.file.access) this.fetchBytes = Math.min(4 * Math.max(length, this.fetchBytes), MAX_FETCH_BYTES);
    }
    return this.ahead.subarray(0, length);
  }

  skip(length: number): void {
    this.ahead = this.ahead.subarray(length);
    this.position += length;
  }

  async take(length: number): Promise<Buffer> {
    const bytes = await this.peek(length);
    this.skip(bytes.length);
    return bytes;
  }

  /** Fills `target`, unless the end comes first. Returns the number of bytes. */
  async read(target: Uint8Array): Promise<number> {
    const count = Math.min(target.length, this.left);
    // A local file goes straight to its place, without a copy.
    if (this.file.access || this.ahead.length >= count) target.set(await this.peek(count));
    else await readFileBytes(this.file, this.position, target.subarray(0, count));
    this.skip(count);
    return count;
  }
}
