// Arrow's IPC file: a stream of messages between two marks, with a footer that says where each batch lies.
import { MetadataVersion, RecordBatchStreamWriter } from 'apache-arrow';
import { FileBlock, Footer } from 'apache-arrow/ipc/metadata/file';
import { toArrowTable } from '../../columnar/arrow/to-arrow.js';
import { batchOf } from '../../columnar/builder.js';
import type { Batch } from '../../columnar/column.js';
import { concatBatches } from '../../columnar/take.js';
import type { DataType, Schema } from '../../columnar/types.js';
import type { OutputFormat } from '../output/format.js';
import { portableSchemaOf } from '../output/portable.js';

const MAGIC = Buffer.from('ARROW1');
const PADDED_MAGIC = Buffer.concat([MAGIC], 8);
/** A message starts with four set bytes and the length of its metadata. A length of 0 ends the stream. */
const END_OF_STREAM = Buffer.from('ffffffff00000000', 'hex');

export const ARROW_OUTPUT: OutputFormat<Schema> = {
  options: ['compression'],
  storedSchemaOf: (schema) => portableSchemaOf(schema, 'Arrow'),
  prepare(schema, options) {
    options.only('compression', ['none', 'uncompressed']);
    return { layout: schema, extension: '.arrow' };
  },
  encode(schema, batches) {
    const stream = streamOf(schema, concatBatches(batches, typesOf(schema)));
    return { bytes: stream.subarray(metadataLengthOf(stream), -END_OF_STREAM.length) };
  },
  async *frame(schema, chunks) {
    const empty = streamOf(schema, batchOf(typesOf(schema), []));
    const head = Buffer.concat([PADDED_MAGIC, empty.subarray(0, metadataLengthOf(empty))]);
    yield head;
    const blocks: FileBlock[] = [];
    let offset = head.length;
    for await (const { bytes } of chunks) {
      blocks.push(new FileBlock(metadataLengthOf(bytes), bytes.length - metadataLengthOf(bytes), offset));
      offset += bytes.length;
      yield bytes;
    }
    const footer = Footer.encode(new Footer(toArrowTable(schema, []).schema, MetadataVersion.V5, blocks, []));
    const length = Buffer.alloc(4);
    length.writeInt32LE(footer.length);
    yield Buffer.concat([END_OF_STREAM, footer, length, MAGIC]);
  },
};

const typesOf = (schema: Schema): DataType[] => schema.map((field) => field.type);

/** The schema's message, the batch's, and the end. */
function streamOf(schema: Schema, batch: Batch): Uint8Array {
  return RecordBatchStreamWriter.writeAll(toArrowTable(schema, [batch])).toUint8Array(true);
}

/** Of the first message, with its prefix. */
function metadataLengthOf({ buffer, byteOffset }: Uint8Array): number {
  return END_OF_STREAM.length + new DataView(buffer, byteOffset).getInt32(4, true);
}
