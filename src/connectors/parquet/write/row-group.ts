// Encodes one row group. hyparquet-writer's own column writer wants a JavaScript value for each cell, so pages are
// made here, straight from the columns, with its headers and run-length coder.

import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { writePageHeader } from 'hyparquet-writer/src/datapage.js';
import { writeRleBitPackedHybrid } from 'hyparquet-writer/src/encoding.js';
import { type Batch, countRows } from '../../../columnar/column.js';
import { concatColumns } from '../../../columnar/take.js';
import type { Schema } from '../../../columnar/types.js';
import { compressSnappy } from '../../codecs/snappy.js';
import { dictionaryOf } from './dictionary.js';
import { type LeafData, leavesOfColumn, NO_ROW, slotsOfRows } from './levels.js';
import { encodePlain } from './plain.js';
import { fileSchemaOf, type Leaf } from './schema.js';
import { statisticsOf } from './statistics.js';
import type { ColumnMetaData, PageHeader } from './types.js';

export interface EncodedGroup {
  readonly rows: number;
  readonly bytes: Uint8Array;
  /** Their offsets count from the start of `bytes`. */
  readonly chunks: readonly ColumnMetaData[];
}

const PAGE_SLOTS = 20_000;

export function encodeRowGroup(schema: Schema, batches: readonly Batch[]): EncodedGroup {
  const { leaves } = fileSchemaOf(schema);
  const rows = countRows(batches);
  const out = new ByteWriter();
  const slots = slotsOfRows(rows);
  const chunks: ColumnMetaData[] = [];
  for (const [index, { type }] of schema.entries()) {
    const parts = batches.map(({ columns, length }) => ({ column: columns[index], length }));
    for (const data of leavesOfColumn(concatColumns(parts, type), type, slots)) {
      chunks.push(writeChunk(out, leaves[chunks.length], data));
    }
  }
  return { rows, bytes: out.getBytes(), chunks };
}

function writeChunk(out: ByteWriter, { element, path }: Leaf, data: LeafData): ColumnMetaData {
  const type = element.type as ColumnMetaData['type'];
  const { column } = data;
  const rows = rowsWithValues(data.rows);
  const dictionary = dictionaryOf(column, rows, element);
  const encoding = dictionary ? 'RLE_DICTIONARY' : 'PLAIN';
  const start = out.offset;
  let saved = 0;
  if (dictionary) {
    const header = { num_values: dictionary.rows.length, encoding: 'PLAIN' } as const;
    saved += writePage(
      out,
      { type: 'DICTIONARY_PAGE', dictionary_page_header: header },
      encodePlain(column, dictionary.rows, type),
    );
  }
  const dataStart = out.offset;
  const page = new ByteWriter();
  for (let slot = 0, value = 0; slot < data.rows.length; ) {
    const end = pageEnd(data, slot);
    const valueEnd = rows === data.rows ? end : value + countValues(data.rows.subarray(slot, end));
    page.index = page.offset = 0;
    writeLevels(page, data.repetitions.subarray(slot, end), data.maxRepetition);
    writeLevels(page, data.definitions.subarray(slot, end), data.maxDefinition);
    if (dictionary) writeCodes(page, dictionary.codes.subarray(value, valueEnd), dictionary.rows.length);
    else page.appendBytes(encodePlain(column, rows.subarray(value, valueEnd), type));
    const header = {
      num_values: end - slot,
      encoding,
      definition_level_encoding: 'RLE',
      repetition_level_encoding: 'RLE',
    } as const;
    saved += writePage(out, { type: 'DATA_PAGE', data_page_header: header }, page.getBytes());
    slot = end;
    value = valueEnd;
  }
  return {
    type,
    encodings: dictionary ? ['PLAIN', 'RLE', encoding] : ['PLAIN', 'RLE'],
    path_in_schema: [...path],
    codec: 'SNAPPY',
    num_values: BigInt(data.rows.length),
    total_compressed_size: BigInt(out.offset - start),
    total_uncompressed_size: BigInt(out.offset - start + saved),
    data_page_offset: BigInt(dataStart),
    dictionary_page_offset: dictionary && BigInt(start),
    statistics: {
      ...statisticsOf(column, rows, element, dictionary),
      null_count: BigInt(data.rows.length - rows.length),
    },
  };
}

function countValues(slots: Int32Array): number {
  let count = 0;
  for (let slot = 0; slot < slots.length; slot++) {
    if (slots[slot] !== NO_ROW) count++;
  }
  return count;
}

function rowsWithValues(slots: Int32Array): Int32Array {
  if (!slots.includes(NO_ROW)) return slots;
  const rows = new Int32Array(countValues(slots));
  for (let slot = 0, count = 0; slot < slots.length; slot++) {
    if (slots[slot] !== NO_ROW) rows[count++] = slots[slot];
  }
  return rows;
}

/** A page ends where a row does. */
function pageEnd({ repetitions }: LeafData, start: number): number {
  let end = Math.min(repetitions.length, start + PAGE_SLOTS);
  while (end < repetitions.length && repetitions[end] > 0) end++;
  return end;
}

function writeLevels(page: ByteWriter, levels: Int32Array, max: number): void {
  if (max === 0) return;
  const encoded = new ByteWriter();
  writeRleBitPackedHybrid(encoded, levels, 32 - Math.clz32(max));
  page.appendUint32(encoded.offset);
  page.appendBytes(encoded.getBytes());
}

function writeCodes(page: ByteWriter, codes: Int32Array, entries: number): void {
  const width = Math.max(1, 32 - Math.clz32(entries - 1));
  page.appendUint8(width);
  writeRleBitPackedHybrid(page, codes, width);
}

/** Gives the bytes that compression saved. */
function writePage(out: ByteWriter, header: Omit<PageHeader, `${string}_page_size`>, body: Uint8Array): number {
  const compressed = compressSnappy(body);
  writePageHeader(out, { ...header, uncompressed_page_size: body.length, compressed_page_size: compressed.length });
  out.appendBytes(compressed);
  return body.length - compressed.length;
}
