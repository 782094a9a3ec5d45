// Puts a file of one leaf together page by page, for layouts that no writer on npm produces.
import { gzipSync } from 'node:zlib';
import { ByteWriter } from 'hyparquet-writer';
import { serializeTCompactProtocol } from 'hyparquet-writer/src/thrift.js';
import { save } from './support.js';

const TYPES = ['BOOLEAN', 'INT32', 'INT64', 'INT96', 'FLOAT', 'DOUBLE', 'BYTE_ARRAY', 'FIXED'];
const REPETITIONS = ['required', 'optional', 'repeated'];
const CONVERTED = { UTF8: 0, MAP: 1, MAP_KEY_VALUE: 2, LIST: 3, DECIMAL: 5, DATE: 6, UINT_32: 13, INT_8: 15 };
const [PLAIN, RLE, BIT_PACKED, RLE_DICTIONARY] = [0, 3, 4, 8];

export interface Page {
  /** By default, the number of definition levels. */
  entries?: number;
  repetitions?: number[];
  definitions?: number[];
  /** Definition levels in the deprecated encoding. */
  bitPacked?: number[];
  plain?: Uint8Array;
  codes?: number[];
  isDictionary?: boolean;
  checksum?: 'right' | 'wrong';
}

export interface Assembly {
  /** From the root's child down to the leaf, each as 'repetition TYPE name [ANNOTATION]'. A group's type is GROUP. */
  path: string[];
  /** More fields of the leaf's SchemaElement. */
  leaf?: object;
  rows: number;
  /** What the footer says of the whole file, if not `rows`. */
  totalRows?: number;
  createdBy?: string;
  /** Bytes left out of the chunk's length. */
  uncounted?: number;
  pages: Page[];
  codec?: { id: number; compress(body: Buffer): Buffer };
  statistics?: object;
  /** The leaf's ColumnOrder. */
  order?: object;
  /** Key-value metadata. */
  properties?: Record<string, string>;
}

export const int32s = (...values: number[]): Buffer => Buffer.from(new Int32Array(values).buffer);

export function byteArrays(...values: (string | number[])[]): Buffer {
  const buffers = values.map((value) => Buffer.from(value as string));
  return Buffer.concat(buffers.flatMap((buffer) => [int32s(buffer.length), buffer]));
}

function thrift(struct: object): Buffer {
  const writer = new ByteWriter();
  serializeTCompactProtocol(writer, struct);
  return Buffer.from(writer.getBuffer());
}

/** Each value as a run of one. */
const runs = (values: number[]): Buffer => Buffer.from(values.flatMap((value) => [2, value]));
const levels = (values?: number[]): Buffer[] => (values ? [int32s(2 * values.length), runs(values)] : []);
const entriesOf = (page: Page): number => page.entries ?? page.definitions?.length ?? page.codes?.length ?? 0;

function crc32(bytes: Buffer): number {
  const gzipped = gzipSync(bytes);
  return gzipped.readInt32LE(gzipped.length - 8);
}

function encodePage(page: Page, codec: Assembly['codec']): Buffer {
  const values = page.codes ? [Buffer.of(8), runs(page.codes)] : [page.plain ?? Buffer.of()];
  const definitions = page.bitPacked ? [Buffer.from(page.bitPacked)] : levels(page.definitions);
  const body = Buffer.concat([...levels(page.repetitions), ...definitions, ...values]);
  const stored = codec?.compress(body) ?? body;
  const details = { field_1: entriesOf(page), field_2: page.codes ? RLE_DICTIONARY : PLAIN };
  const header = {
    field_1: page.isDictionary ? 2 : 0,
    field_2: body.length,
    field_3: stored.length,
    field_4: page.checksum && crc32(stored) ^ Number(page.checksum === 'wrong'),
    field_5: page.isDictionary ? undefined : { ...details, field_3: page.bitPacked ? BIT_PACKED : RLE, field_4: RLE },
    field_7: page.isDictionary ? details : undefined,
  };
  return Buffer.concat([thrift(header), stored]);
}

export function assemble(assembly: Assembly): string {
  const { path, leaf, rows, pages, codec, statistics, properties, totalRows = rows, uncounted = 0 } = assembly;
  const elements = path.map((text) => {
    const [repetition, type, name, annotation] = text.split(' ');
    return {
      field_1: type === 'GROUP' ? undefined : TYPES.indexOf(type),
      field_2: undefined,
      field_3: REPETITIONS.indexOf(repetition),
      field_4: name,
      field_5: type === 'GROUP' ? 1 : undefined,
      field_6: CONVERTED[annotation as keyof typeof CONVERTED],
      ...(type === 'GROUP' ? {} : leaf),
    };
  });
  const chunk = Buffer.concat(pages.map((page) => encodePage(page, codec)));
  const entries = pages.reduce((sum, page) => sum + (page.isDictionary ? 0 : entriesOf(page)), 0);
  const details = {
    field_1: elements[elements.length - 1].field_1,
    field_4: codec?.id ?? 0,
    field_5: BigInt(entries),
    field_7: BigInt(chunk.length - uncounted),
    field_9: 4n,
    field_12: statistics,
  };
  const footer = thrift({
    field_1: 1,
    field_2: [{ field_4: 'root', field_5: 1 }, ...elements],
    field_3: BigInt(totalRows),
    field_4: [{ field_1: [{ field_3: details }], field_3: BigInt(rows) }],
    field_5: properties && Object.entries(properties).map(([key, value]) => ({ field_1: key, field_2: value })),
    field_6: assembly.createdBy,
    field_7: assembly.order && [assembly.order],
  });
  const magic = Buffer.from('PAR1');
  return save(Buffer.concat([magic, chunk, footer, int32s(footer.length), magic]));
}
