// Avro's binary encoding of primitive values.
import { type Wide, wide } from '../../columnar/wide.js';
import { corrupt } from '../files/errors.js';

/** Seven of them hold 49 bits, which a double still counts exactly. */
const SAFE_VARINT_BYTES = 7;
export const MAX_VARINT_BYTES = 10;

export class Decoder {
  position = 0;
  private readonly data: Uint8Array;
  private readonly view: DataView;

  constructor({ buffer, byteOffset, length }: Uint8Array) {
    this.data = new Uint8Array(buffer, byteOffset, length);
    this.view = new DataView(buffer, byteOffset, length);
  }

  get left(): number {
    return this.data.length - this.position;
  }

  long(): Wide {
    const start = this.position;
    let zigzag = 0;
    for (let count = 0, scale = 1; count < SAFE_VARINT_BYTES; count++, scale *= 128) {
      const byte = this.byte();
      zigzag += (byte & 127) * scale;
      if (byte < 128) return (this.data[start] & 1) === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
    }
    return this.restOfLong(BigInt(zigzag));
  }

  int(): number {
    const value = this.long();
    if (typeof value === 'number' && value === (value | 0)) return value;
    throw corrupt('an int is damaged');
  }

  /** A count or a length. */
  natural(): number {
    const value = this.long();
    if (typeof value === 'number' && value >= 0) return value;
    throw corrupt('a length is damaged');
  }

  byte(): number {
    return this.data[this.advance(1)];
  }

  float(): number {
    return this.view.getFloat32(this.advance(4), true);
  }

  double(): number {
    return this.view.getFloat64(this.advance(8), true);
  }

  bytes(length = this.natural()): Uint8Array {
    const start = this.advance(length);
    return this.data.subarray(start, start + length);
  }

  /** Returns where it stood. */
  advance(length: number): number {
    const start = this.position;
    if (length > this.data.length - start) throw corrupt('a value runs past the end of its block');
    this.position = start + length;
    return start;
  }

  /** The number of items in the next block of an array or map: 0 after the last. */
  itemCount(): number {
    const count = Number(this.long());
    // A negative count is followed by the block's length in bytes.
    if (count < 0) this.natural();
    return Math.abs(count);
  }

  private restOfLong(low: bigint): Wide {
    let zigzag = low;
    for (let count = SAFE_VARINT_BYTES; count < MAX_VARINT_BYTES; count++) {
      const byte = this.byte();
      zigzag |= BigInt(byte & 127) << BigInt(7 * count);
      if (byte < 128 && zigzag >> 64n === 0n) return wide((zigzag >> 1n) ^ -(zigzag & 1n));
    }
    throw corrupt('a long is damaged');
  }
}
