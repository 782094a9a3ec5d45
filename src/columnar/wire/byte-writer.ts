import { copyRange } from '../bytes.js';
import { writeUtf8 } from '../utf8.js';

const FIRST_CAPACITY = 16 * 1024;
/** A buffer that one huge value grew past this is not kept. */
const MAX_KEPT_CAPACITY = 1024 * 1024;
const TWO_ZEROS = 0x3030;

/** A growing buffer of big-endian numbers and UTF-8 text. */
export class ByteWriter {
  data: Buffer = Buffer.allocUnsafe(FIRST_CAPACITY);
  length = 0;
  private view = viewOf(this.data);
  private capacity = FIRST_CAPACITY;

  reserve(bytes: number): void {
    if (this.length + bytes > this.capacity) this.grow(bytes);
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
    this.view.setInt32(at, value);
  }

  bytes(source: Uint8Array, start = 0, end = source.length): void {
    this.reserve(end - start);
    copyRange(source, start, end, this.data, this.length);
    this.length += end - start;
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

  /** The first `count` bytes of a word, lowest first. */
  word(word: number, count: number): void {
    this.reserve(4);
    this.view.setInt32(this.length, word, true);
    this.length += count;
  }

  /** A safe integer that is not negative, in decimal, with leading zeros up to `width` digits. That is at most 16. */
  digits(value: number, width = 1): void {
    if (value < 1e8 && width <= 8) {
      this.upToEightDigits(value | 0, width);
      return;
    }
    const high = (value / 1e8) | 0;
    this.upToEightDigits(high, width - 8);
    this.upToEightDigits((value - high * 1e8) | 0, 8);
  }

  /** Hands over what was written, and starts again. */
  take(): Buffer {
    const written = Buffer.allocUnsafe(this.length);
    this.data.copy(written, 0, 0, this.length);
    this.clear(false);
    return written;
  }

  /** Starts again, in another buffer if someone still reads this one. */
  clear(isBufferInUse: boolean): void {
    if (this.capacity > MAX_KEPT_CAPACITY) this.use(Buffer.allocUnsafe(FIRST_CAPACITY));
    else if (isBufferInUse)
      this.use(Buffer.allocUnsafe(Math.max(FIRST_CAPACITY, Math.min(this.capacity, 2 * this.length))));
    this.length = 0;
  }

  private upToEightDigits(value: number, width: number): void {
    const hasTwoWords = value >= 10_000 || width > 4;
    const first = hasTwoWords ? (value / 10_000) | 0 : value;
    const needed = first < 100 ? (first < 10 ? 1 : 2) : first < 1000 ? 3 : 4;
    const count = Math.max(needed, hasTwoWords ? width - 4 : width);
    this.word(fourDigits(first) >> (32 - 8 * count), count);
    if (hasTwoWords) this.word(fourDigits(value - 10_000 * first), 4);
  }

  private use(data: Buffer): void {
    this.data = data;
    this.view = viewOf(data);
    this.capacity = data.length;
  }

  private grow(bytes: number): void {
    const grown = Buffer.allocUnsafe(Math.max(this.length + bytes, 2 * this.capacity));
    this.data.copy(grown, 0, 0, this.length);
    this.use(grown);
  }
}

const viewOf = (data: Buffer): DataView => new DataView(data.buffer, data.byteOffset, data.length);

/** The two digits of a number below 100, as the low bytes of a word. A product and a shift stand for a division. */
export function twoDigits(value: number): number {
  const tens = (value * 103) >> 10;
  return TWO_ZEROS + tens + ((value - 10 * tens) << 8);
}

function fourDigits(value: number): number {
  const hundreds = (value * 5243) >> 19;
  return twoDigits(hundreds) | (twoDigits(value - 100 * hundreds) << 16);
}
