// Checked access to the Thrift structs of parquet.thrift, whose fields go by number.
// hyparquet's own view of the footer is not used, because it rounds the statistics of decimals and timestamps.
import { deserializeTCompactProtocol } from 'hyparquet/src/thrift.js';
import { decodeUtf8 } from '../../columnar/utf8.js';
import { corrupt } from './errors.js';

const KEYS = Array.from({ length: 32 }, (_, id) => `field_${id}`);

export class Struct {
  constructor(private readonly fields: Readonly<Record<string, unknown>>) {}

  /** The struct at the start of these bytes, unless they end too soon or hold something else. */
  static parse(bytes: Uint8Array): { struct: Struct; length: number } | undefined {
    const reader = { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
    try {
      return { struct: new Struct(deserializeTCompactProtocol(reader)), length: reader.offset };
    } catch {
      return undefined;
    }
  }

  has(id: number): boolean {
    return this.fields[KEYS[id]] !== undefined;
  }

  /** Which field of a union is set, or -1 for one that is too new. */
  choice(): number {
    return KEYS.findIndex((key) => key in this.fields);
  }

  integer(id: number): number | undefined {
    const value = this.fields[KEYS[id]];
    if (value === undefined) return undefined;
    return typeof value === 'bigint' || Number.isInteger(value) ? Number(value) : malformed();
  }

  /** A required integer that cannot be negative: a size, an offset, a count or an enum. */
  natural(id: number): number {
    const value = this.integer(id);
    return value !== undefined && value >= 0 && Number.isSafeInteger(value) ? value : malformed();
  }

  flag(id: number): boolean | undefined {
    const value = this.fields[KEYS[id]];
    return value === undefined || typeof value === 'boolean' ? value : malformed();
  }

  bytes(id: number): Uint8Array | undefined {
    const value = this.fields[KEYS[id]];
    return value === undefined || value instanceof Uint8Array ? value : malformed();
  }

  text(id: number): string {
    const bytes = this.bytes(id);
    return bytes ? decodeUtf8(bytes, 0, bytes.length) : '';
  }

  struct(id: number): Struct {
    return asStruct(this.fields[KEYS[id]]);
  }

  structs(id: number): Struct[] {
    const value = this.fields[KEYS[id]] ?? [];
    return Array.isArray(value) ? value.map(asStruct) : malformed();
  }
}

function asStruct(value: unknown): Struct {
  return typeof value === 'object' && value !== null ? new Struct(value as Record<string, unknown>) : malformed();
}

function malformed(): never {
  throw corrupt('its metadata has a missing or malformed field');
}
