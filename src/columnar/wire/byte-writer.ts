import { writeUtf8 } from '../utf8.js';

const FIRST_CAPACITY = 16 * 1024;
/** A buffer that one huge value grew past this is not kept. */
const MAX_KEPT_CAPACITY = 1024 * 1024;
/** Below this length, a loop copies faster than making a view to copy from. */
const SHORT_COPY = 48;
const ZERO = 0x30;

/** A growing buffer of big-endian numbers and UTF-8 text. */
export class ByteWriter {
  data: Buffer = Buffer.allocUnsafe(FIRST_CAPACITY);
  length = 0;

  reserve(bytes: number): void {
    if (this.length + bytes <= this.data.length) return;
    const grown = Buffer.allocUnsafe(Math.max(this.length + bytes, 2 * this.data.length));
    this.data.copy(grown, 0, 0, this.length);
    this.data = grown;
  }

  byte(value: number): void {
    this.reserve(1);
    this.data[this.length++] = value;
  }

  int16(value: number): void {
    this.reserve(2);
    this.data[this.length++] = value >> 8;
    this.data[this.length++] = value;
  }

  int32(value: number): void {
    this.setInt32(this.skipInt32(), value);
  }

  int64(value: number | bigint): void {
    this.reserve(8);
    if (typeof value === 'bigint') {
      this.length = this.data.writeBigInt64BE(value, this.length);
      return;
    }
    this.int32(Math.floor(value / 2 ** 32));
    this.int32(value | 0);
  }

  float32(value: number): void {
    this.reserve(4);
    this.length = this.data.writeFloatBE(value, this.length);
  }

  float64(value: number): void {
    this.reserve(8);
    this.length = this.data.writeDoubleBE(value, this.length);
  }

  /** Leaves room for a length that is known only later, and says where. */
  skipInt32(): number {
    this.reserve(4);
    this.length += 4;
    return this.length - 4;
  }

  setInt32(at: number, value: number): void {
    const data = this.data;
    data[at] = value >> 24;
    data[at + 1] = value >> 16;
    data[at + 2] = value >> 8;
    data[at + 3] = value;
  }

  bytes(source: Uint8Array, start = 0, end = source.length): void {
    this.reserve(end - start);
    const data = this.data;
    let at = this.length;
    this.length += end - start;
    if (end - start > SHORT_COPY) data.set(source.subarray(start, end), at);
    else for (let from = start; from < end; from++) data[at++] = source[from];
  }

  text(text: string): void {
    this.reserve(3 * text.length);
    this.length = writeUtf8(text, this.data, this.length);
  }

  /** Text that a zero byte ends. A zero inside it would end it early, so that becomes U+FFFD. */
  cstring(text: string): void {
    this.text(text.replaceAll('\0', '\ufffd'));
    this.byte(0);
  }

  /** A safe integer that is not negative, in decimal, with leading zeros up to `width` digits. */
  digits(value: number, width = 1): void {
    if (value > 0x7fffffff) {
      const high = Math.floor(value / 1e9);
      this.digits(high, width - 9);
      this.digits(value - high * 1e9, 9);
      return;
    }
    let count = 1;
    for (let bound = 10; value >= bound; bound *= 10) count++;
    count = Math.max(count, width);
    this.reserve(count);
    const { data, length } = this;
    for (let at = length + count - 1, rest = value | 0; at >= length; at--) {
      const tens = (rest / 10) | 0;
      data[at] = ZERO + rest - 10 * tens;
      rest = tens;
    }
    this.length += count;
  }

  /** Hands over what was written, and starts again. */
  take(): Buffer {
    const written = Buffer.allocUnsafe(this.length);
    this.data.copy(written, 0, 0, this.length);
    if (this.data.length > MAX_KEPT_CAPACITY) this.data = Buffer.allocUnsafe(FIRST_CAPACITY);
    this.length = 0;
    return written;
  }
}
