// Snappy's raw format, for bytes that are held whole.
import { Kernel } from '../../common/kernel.js';
import { corrupt } from '../files/errors.js';
import { Workspace } from '../workspace.js';

interface Decompressor {
  decompressSnappy(input: number, inputLength: number, output: number, outputLength: number): number;
}

interface Compressor {
  compress(input: number, length: number, out: number): number;
}

/** The first page is the kernel's own. */
const INPUT = 65_536;
const PADDING = 32;

let kernel: Kernel<Compressor> | undefined;

/** The result is valid until the next call. */
export function compressSnappy(bytes: Uint8Array): Uint8Array {
  kernel ??= new Kernel('snappy-compress');
  const out = INPUT + bytes.length + PADDING;
  const memory = new Uint8Array(kernel.reserve(out + Math.ceil(bytes.length * (7 / 6)) + PADDING));
  memory.set(bytes, INPUT);
  return memory.subarray(out, out + kernel.exports.compress(INPUT, bytes.length, out));
}

export function decompressSnappy(stored: Uint8Array, maxBytes: number): Uint8Array {
  // It starts with the length of its output.
  let length = 0;
  for (let at = 0; at < 5 && (at === 0 || stored[at - 1] > 127); at++) length += (stored[at] & 127) * 128 ** at;
  if (stored.length + length > maxBytes) throw corrupt('a Snappy block is damaged or too large');
  const workspace = Workspace.lease<Decompressor>('parquet');
  try {
    const [input, output] = [workspace.allocate(stored.length), workspace.allocate(length)];
    workspace.bytes.set(stored, input);
    if (!workspace.kernel.decompressSnappy(input, stored.length, output, length)) {
      throw corrupt('a Snappy block is damaged');
    }
    return workspace.bytes.slice(output, output + length);
  } finally {
    workspace.release();
  }
}
