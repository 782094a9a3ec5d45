// Types that are seldom met, and are decoded one JavaScript value at a time.

import { intervalOf } from '../../columnar/time/interval.js';
import type { IntervalType } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { type Wide, wide } from '../../columnar/wide.js';
import { storedInterval } from '../files/spark-values.js';
import { signedBigEndian } from '../files/stored-values.js';
import type { LeafNode } from './layout.js';

const bufferOf = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** How to read one of the leaf's values from its bytes, unless a kernel does that. */
export function rareDecoderOf({ conversion, type, scale }: LeafNode): ((bytes: Uint8Array) => Value) | undefined {
  switch (conversion) {
    case 'null':
      return () => null;
    case 'uuid':
      return readUuid;
    case 'interval':
      return readInterval;
    case 'sparkInterval':
      return (bytes) => storedInterval(type as IntervalType, readInteger(bufferOf(bytes)));
    case 'float16':
      return readFloat16;
    default:
      return type.kind === 'numeric' ? (bytes) => ({ unscaled: signedBigEndian(bytes), scale }) : undefined;
  }
}

function readUuid(bytes: Uint8Array): string {
  const hex = bufferOf(bytes).toString('hex');
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-${hex.slice(12, 16)}-${hex.slice(16, 20)}-${hex.slice(20)}`;
}

function readInterval(bytes: Uint8Array): Value {
  const buffer = bufferOf(bytes);
  return intervalOf(buffer.readUInt32LE(0), buffer.readUInt32LE(4), buffer.readUInt32LE(8) * 1000);
}

function readInteger(buffer: Buffer): Wide {
  return buffer.length === 4 ? buffer.readInt32LE() : wide(buffer.readBigInt64LE());
}

function readFloat16([low, high]: Uint8Array): number {
  const sign = high & 0x80 ? -1 : 1;
  const exponent = (high >> 2) & 0x1f;
  const fraction = (((high & 3) << 8) | low) / 1024;
  if (exponent === 0x1f) return fraction === 0 ? sign * Number.POSITIVE_INFINITY : Number.NaN;
  return exponent === 0 ? sign * fraction * 2 ** -14 : sign * (1 + fraction) * 2 ** (exponent - 15);
}
