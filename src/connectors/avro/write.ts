// An Avro file: a header with the schema, then a block for each batch.
import { randomBytes } from 'node:crypto';
import { deflateRawSync } from 'node:zlib';
import { type Batch, structColumn } from '../../columnar/column.js';
import type { Schema } from '../../columnar/types.js';
import { ByteWriter } from '../../columnar/wire/byte-writer.js';
import { compressSnappy } from '../codecs/snappy.js';
import { crc32 } from '../codecs/zlib.js';
import type { Chunk, OutputFormat } from '../output/format.js';
import { portableSchemaOf } from '../output/portable.js';
import { MAGIC, MARKER_BYTES } from './container.js';
import { recordTypeOf, writeBytes, writeLong } from './write-types.js';

const CODECS = { null: (bytes: Uint8Array) => bytes, deflate: deflateRawSync, snappy: snappyBlock };

interface AvroLayout {
  readonly schema: Schema;
  readonly codec: keyof typeof CODECS;
  /** Ends the header and each block. */
  readonly marker: Uint8Array;
}

/** The name that Spark gives the record of a row. */
const TOP_RECORD = 'topLevelRecord';

export const AVRO_OUTPUT: OutputFormat<AvroLayout> = {
  options: ['compression'],
  storedSchemaOf: (schema) => portableSchemaOf(schema, 'Avro'),
  prepare(schema, options) {
    options.only('compression', ['snappy', 'deflate', 'none', 'uncompressed']);
    const name = options.text('compression')?.toLowerCase() ?? 'snappy';
    const codec = name === 'snappy' || name === 'deflate' ? name : 'null';
    recordTypeOf(schema, TOP_RECORD);
    return { layout: { schema, codec, marker: randomBytes(MARKER_BYTES) }, extension: '.avro' };
  },
  encode,
  async *frame(layout, chunks) {
    yield headerOf(layout);
    for await (const { bytes } of chunks) yield bytes;
  },
};

function headerOf({ schema, codec, marker }: AvroLayout): Uint8Array {
  const metadata = { 'avro.schema': JSON.stringify(recordTypeOf(schema, TOP_RECORD).declaration), 'avro.codec': codec };
  const entries = Object.entries(metadata);
  const out = new ByteWriter();
  out.text(MAGIC);
  writeLong(entries.length, out);
  for (const text of entries.flat()) writeBytes(Buffer.from(text), out);
  writeLong(0, out);
  out.bytes(marker);
  return out.take();
}

function encode({ schema, codec, marker }: AvroLayout, batches: readonly Batch[]): Chunk {
  const { write } = recordTypeOf(schema, TOP_RECORD);
  const [out, block] = [new ByteWriter(), new ByteWriter()];
  for (const { length, columns } of batches) {
    const records = structColumn(null, columns);
    block.length = 0;
    for (let row = 0; row < length; row++) write(records, row, block);
    writeLong(length, out);
    writeBytes(CODECS[codec](block.data.subarray(0, block.length)), out);
    out.bytes(marker);
  }
  return { bytes: out.take() };
}

function snappyBlock(bytes: Uint8Array): Uint8Array {
  const checksum = Buffer.alloc(4);
  checksum.writeInt32BE(crc32(bytes));
  return Buffer.concat([compressSnappy(bytes), checksum]);
}
