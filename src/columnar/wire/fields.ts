// Writes columns as PostgreSQL's fields. Common types go from their arrays to the buffer with no value in between.
import { type Batch, type BytesColumn, type Column, isNullAt, type NumberColumn } from '../column.js';
import { valueAt } from '../read.js';
import { formatterOf } from '../text/format.js';
import { zoneOf } from '../time/zone.js';
import type { DataType } from '../types.js';
import { binaryWriterOf, isSingleByteChar } from './binary.js';
import type { ByteWriter } from './byte-writer.js';
import { decimalWriter, doubleWriter, integerWriter, MAX_FAST_SCALE } from './text-numbers.js';
import { instantWriter, timestampWriter, writeDate, writeTime } from './text-times.js';

export type WireFormat = 'text' | 'binary';

/** Writes the bytes of one value that is not NULL. */
export type FieldWriter = (column: Column, row: number, out: ByteWriter) => void;

const LETTER_F = 0x66;
const LETTER_T = 0x74;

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
      return integerWriter(writeFormatted);
    case 'decimal':
      return type.scale >= 0 && type.scale <= MAX_FAST_SCALE
        ? decimalWriter(type.scale, writeFormatted)
        : writeFormatted;
    case 'double':
      return doubleWriter(writeFormatted);
    case 'boolean':
      return writeBoolean;
    case 'date':
      return writeDate;
    case 'time':
      return writeTime;
    case 'timestamp':
      return timestampWriter(writeFormatted);
    case 'timestamptz':
      return instantWriter(zoneOf(timeZone), writeFormatted);
    default:
      return writeFormatted;
  }
}

function writeBoolean(column: Column, row: number, out: ByteWriter): void {
  out.byte((column as NumberColumn).values[row] === 0 ? LETTER_F : LETTER_T);
}
