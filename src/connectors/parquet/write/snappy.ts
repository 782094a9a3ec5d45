import { Kernel } from '../../../common/kernel.js';

interface Exports {
  compress(input: number, length: number, out: number): number;
}

/** The first page is the kernel's own. */
const INPUT = 65_536;
const PADDING = 32;

let kernel: Kernel<Exports> | undefined;

/** The result is valid until the next call. */
export function compressSnappy(bytes: Uint8Array): Uint8Array {
  kernel ??= new Kernel('snappy-compress');
  const out = INPUT + bytes.length + PADDING;
  const memory = new Uint8Array(kernel.reserve(out + Math.ceil(bytes.length * (7 / 6)) + PADDING));
  memory.set(bytes, INPUT);
  return memory.subarray(out, out + kernel.exports.compress(INPUT, bytes.length, out));
}
