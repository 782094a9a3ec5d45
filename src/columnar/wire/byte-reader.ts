import { isUtf8 } from 'node:buffer';
import { SqlError, SqlState } from '../../common/errors.js';
import { decodeUtf8 } from '../utf8.js';

/** Up to this length, looking at each byte is faster than the calls into Node. */
const SHORT_TEXT = 32;
const isPlainAscii = (byte: number): boolean => byte > 0 && byte < 0x80;

/** Decodes text from a client, which must be UTF-8 without zero bytes. */
export function clientText(bytes: Buffer): string {
  if (bytes.length <= SHORT_TEXT && bytes.every(isPlainAscii)) return decodeUtf8(bytes, 0, bytes.length);
  if (!isUtf8(bytes) || bytes.includes(0)) {
    throw new SqlError(SqlState.characterNotInRepertoire, 'invalid byte sequence for encoding "UTF8"');
  }
  return bytes.toString('utf8');
}

/** Reads big-endian numbers and text that a client sent. Data of the wrong length raises `errorCode`. */
export class ByteReader {
  private offset = 0;

  constructor(
    private readonly data: Buffer,
    private readonly errorCode: string,
  ) {}

  get remaining(): number {
    return this.data.length - this.offset;
  }

  byte(): number {
    return this.data[this.advance(1)];
  }

  int16(): number {
    return this.data.readInt16BE(this.advance(2));
  }

  uint16(): number {
    return this.data.readUInt16BE(this.advance(2));
  }

  int32(): number {
    return this.data.readInt32BE(this.advance(4));
  }

  uint32(): number {
    return this.data.readUInt32BE(this.advance(4));
  }

  int64(): bigint {
    return this.data.readBigInt64BE(this.advance(8));
  }

  float32(): number {
    return this.data.readFloatBE(this.advance(4));
  }

  float64(): number {
    return this.data.readDoubleBE(this.advance(8));
  }

  bytes(length = this.remaining): Buffer {
    return this.data.subarray(this.advance(length), this.offset);
  }

  /** Bytes that follow their own length, where -1 stands for NULL. */
  field(): Buffer | null {
    const length = this.int32();
    return length === -1 ? null : this.bytes(length);
  }

  /** Items that follow their own 16-bit count. */
  list<T>(readItem: () => T): T[] {
    const items: T[] = [];
    for (let count = this.uint16(); count > 0; count--) items.push(readItem());
    return items;
  }

  cstring(): string {
    const isEmpty = this.data[this.offset] === 0;
    const text = isEmpty ? '' : clientText(this.bytes(this.data.indexOf(0, this.offset) - this.offset));
    this.advance(1);
    return text;
  }

  expectEnd(): void {
    if (this.remaining > 0) throw new SqlError(this.errorCode, 'the data is longer than its format allows');
  }

  private advance(length: number): number {
    if (length < 0 || length > this.remaining) throw new SqlError(this.errorCode, 'the data ends too soon');
    this.offset += length;
    return this.offset - length;
  }
}
