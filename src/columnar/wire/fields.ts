// Writes columns as PostgreSQL's fields. Common types go from their arrays to the buffer with no value in between.
import { type Batch, type BytesColumn, type Column, isNullAt, type NumberColumn } from '../column.js';
import { valueAt } from '../read.js';
import { formatterOf } from '../text/format.js';
import { formatDate } from '../time/format.js';
import type { DataType } from '../types.js';
import { writeUtf8 } from '../utf8.js';
import { binaryWriterOf, isSingleByteChar } from './binary.js';
import type { ByteWriter } from './byte-writer.js';

export type WireFormat = 'text' | 'binary';

/** Writes the bytes of one value that is not NULL. */
export type FieldWriter = (column: Column, row: number, out: ByteWriter) => void;

const MINUS = 0x2d;
const POINT = 0x2e;
/** 10 to any higher power is past the safe integers. */
const MAX_FAST_SCALE = 15;
/** A power of two, and about eleven years. */
const DATE_SLOTS = 4096;
const DATE_BYTES = 'YYYY-MM-DD'.length;

export function fieldWriterOf(type: DataType, format: WireFormat, timeZone: string): FieldWriter {
  return format === 'text' ? textFieldWriterOf(type, timeZone) : binaryFieldWriterOf(type, timeZone);
}

/** A count, then each field after its length: the body of a DataRow, and a row of binary COPY. */
export function writeFields(batch: Batch, row: number, writers: readonly FieldWriter[], out: ByteWriter): void {
  out.int16(writers.length);
  for (let index = 0; index < writers.length; index++) {
    const column = batch.columns[index];
    const lengthAt = out.skipInt32();
    if (isNullAt(column, row)) {
      out.setInt32(lengthAt, -1);
    } else {
      writers[index](column, row, out);
      out.setInt32(lengthAt, out.length - lengthAt - 4);
    }
  }
}

function copyBytes(column: Column, row: number, out: ByteWriter): void {
  const { data, starts, ends, codes } = column as BytesColumn;
  const entry = codes === null ? row : codes[row];
  out.bytes(data, starts[entry], ends[entry]);
}

/** Only char(n) prints otherwise than it is stored, for its padding. */
const printsAsStored = (type: DataType): boolean => type.kind === 'string' && type.flavor !== 'char';

function binaryFieldWriterOf(type: DataType, timeZone: string): FieldWriter {
  if ((printsAsStored(type) && !isSingleByteChar(type)) || type.kind === 'binary' || type.kind === 'json')
    return copyBytes;
  const write = binaryWriterOf(type, timeZone);
  return (column, row, out) => write(valueAt(column, type, row), out);
}

function textFieldWriterOf(type: DataType, timeZone: string): FieldWriter {
  if (printsAsStored(type)) return copyBytes;
  const format = formatterOf(type, timeZone);
  const writeFormatted: FieldWriter = (column, row, out) => out.text(format(valueAt(column, type, row)));
  switch (type.kind) {
    case 'numeric':
    case 'uuid':
    case 'json':
    case 'jsonb':
      return copyBytes;
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
      return scaledWriter(0, writeFormatted);
    case 'decimal':
      return type.scale >= 0 && type.scale <= MAX_FAST_SCALE
        ? scaledWriter(type.scale, writeFormatted)
        : writeFormatted;
    case 'date':
      return writeDate;
    default:
      return writeFormatted;
  }
}

function scaledWriter(scale: number, writeExact: FieldWriter): FieldWriter {
  const unit = 10 ** scale;
  return (column, row, out) => {
    const value = (column as NumberColumn).values[row];
    if (Number.isNaN(value)) return writeExact(column, row, out);
    if (value < 0) out.byte(MINUS);
    const magnitude = Math.abs(value);
    if (scale === 0) return out.digits(magnitude);
    // The quotient of safe integers never rounds up to the next integer, and this is much faster than `%`.
    const whole = Math.floor(magnitude / unit);
    out.digits(whole);
    out.byte(POINT);
    out.digits(magnitude - whole * unit, scale);
  };
}

/** A column of dates holds few distinct ones, so their texts are remembered, each in the slot of its low bits. */
const slotDays = new Int32Array(DATE_SLOTS).fill(-(2 ** 31));
const slotTexts = new Uint8Array(DATE_SLOTS * DATE_BYTES);

function writeDate(column: Column, row: number, out: ByteWriter): void {
  const days = (column as NumberColumn).values[row];
  const slot = days & (DATE_SLOTS - 1);
  if (slotDays[slot] !== days) {
    const text = formatDate(days);
    if (text.length !== DATE_BYTES) {
      out.text(text);
      return;
    }
    writeUtf8(text, slotTexts, slot * DATE_BYTES);
    slotDays[slot] = days;
  }
  out.bytes(slotTexts, slot * DATE_BYTES, (slot + 1) * DATE_BYTES);
}
