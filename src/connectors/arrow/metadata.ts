// Decodes metadata with the library's own decoders, but not through its entry points: they read past the end of their
// input without noticing, and would follow a damaged length for hours.
import { DictionaryBatch as StoredDictionary } from 'apache-arrow/fb/dictionary-batch';
import { Endianness } from 'apache-arrow/fb/endianness';
import { Footer } from 'apache-arrow/fb/footer';
import { Message } from 'apache-arrow/fb/message';
import { MessageHeader } from 'apache-arrow/fb/message-header';
import type { MetadataVersion } from 'apache-arrow/fb/metadata-version';
import { RecordBatch as StoredBatch } from 'apache-arrow/fb/record-batch';
import { Schema as StoredSchema } from 'apache-arrow/fb/schema';
import { DictionaryBatch, RecordBatch } from 'apache-arrow/ipc/metadata/message';
import { type Field, Schema } from 'apache-arrow/schema';
import { ByteBuffer } from 'flatbuffers';
import { SqlError, unsupported } from '../../common/errors.js';
import { corrupt } from '../files/errors.js';

/** The metadata of some arrays, and where their buffers lie. */
export interface Body {
  readonly layout: RecordBatch;
  readonly start: number;
  readonly length: number;
}

export type Parsed =
  | { readonly kind: 'schema'; readonly fields: readonly Field[] }
  | { readonly kind: 'batch'; readonly body: Body }
  | { readonly kind: 'dictionary'; readonly body: Body; readonly id: number; readonly isDelta: boolean };

/** Sound metadata is read about once. Damaged offsets can lead through the same bytes again and again. */
const MAX_READS_PER_BYTE = 64;

class BoundedBuffer extends ByteBuffer {
  private readsLeft = MAX_READS_PER_BYTE * this.capacity();

  override readInt32(offset: number): number {
    if (offset < 0 || offset + 4 > this.capacity() || --this.readsLeft < 0) throw new RangeError('out of bounds');
    return super.readInt32(offset);
  }
}

/** `bodyStart` is where these bytes end in the file. */
export function decodeMessage(bytes: Uint8Array, bodyStart: number): Parsed {
  return decode(bytes, (buffer) => {
    const message = Message.getRootAsMessage(buffer);
    const version = message.version();
    const place = { start: bodyStart, length: Number(message.bodyLength()) };
    switch (message.headerType()) {
      case MessageHeader.Schema:
        return { kind: 'schema', fields: fieldsOf(message.header(new StoredSchema()), version) };
      case MessageHeader.RecordBatch:
        return {
          kind: 'batch',
          body: { ...place, layout: RecordBatch.decode(message.header(new StoredBatch()), version) },
        };
      case MessageHeader.DictionaryBatch: {
        const { id, isDelta, data } = DictionaryBatch.decode(message.header(new StoredDictionary()), version);
        return { kind: 'dictionary', id, isDelta, body: { ...place, layout: data } };
      }
      default:
        throw new RangeError('an unknown kind of message');
    }
  });
}

interface Block {
  readonly offset: number;
  readonly bytes: number;
}

export function decodeFooter(bytes: Uint8Array): { fields: Field[]; dictionaries: Block[]; batches: Block[] } {
  return decode(bytes, (buffer) => {
    const footer = Footer.getRootAsFooter(buffer);
    const blocksOf = (list: 'dictionaries' | 'recordBatches'): Block[] => {
      const blocks: Block[] = [];
      for (let index = 0; index < footer[`${list}Length`](); index++) {
        const block = footer[list](index);
        blocks.push({ offset: Number(block?.offset()), bytes: Number(block?.bodyLength()) });
      }
      return blocks;
    };
    const fields = fieldsOf(footer.schema() as StoredSchema, footer.version());
    return { fields, dictionaries: blocksOf('dictionaries'), batches: blocksOf('recordBatches') };
  });
}

function fieldsOf(schema: StoredSchema, version: MetadataVersion): Field[] {
  // The library does not look at this.
  if (schema.endianness() === Endianness.Big) throw unsupported('big-endian data');
  return Schema.decode(schema, new Map(), version).fields;
}

function decode<T>(bytes: Uint8Array, use: (buffer: ByteBuffer) => T): T {
  try {
    return use(new BoundedBuffer(bytes));
  } catch (error) {
    if (error instanceof SqlError) throw error;
    const unknownType = /^Unrecognized type: "([A-Z]\w+)"/.exec((error as Error).message);
    throw unknownType ? unsupported(`the type ${unknownType[1]}`) : corrupt('its metadata is damaged');
  }
}
