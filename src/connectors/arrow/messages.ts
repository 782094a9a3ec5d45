// Finds the messages of an Arrow file or stream. The library decodes their metadata.
import { Footer } from 'apache-arrow/ipc/metadata/file';
import { Message, type RecordBatch } from 'apache-arrow/ipc/metadata/message';
import type { Field } from 'apache-arrow/schema';
import { unsupported } from '../../common/errors.js';
import { FileCursor, fileBytes } from '../files/bytes.js';
import { corrupt } from '../files/errors.js';
import type { ListedFile } from '../files/systems/file-system.js';

export interface Contents {
  readonly fields: readonly Field[];
  readonly batches: readonly BatchPlace[];
}

export interface BatchPlace {
  readonly offset: number;
  readonly bytes: number;
  /** Where the messages start that make up its dictionaries, in the order in which they apply. */
  readonly dictionaries: readonly number[];
}

/** The metadata of some arrays, and where their buffers lie. */
export interface Body {
  readonly layout: RecordBatch;
  readonly start: number;
  readonly length: number;
}

type Parsed =
  | { readonly kind: 'schema'; readonly fields: readonly Field[] }
  | { readonly kind: 'batch'; readonly body: Body }
  | { readonly kind: 'dictionary'; readonly body: Body; readonly id: number; readonly isDelta: boolean };

const MAGIC = 'ARROW1';
/** The footer's length, then the magic. */
const TAIL_BYTES = 10;
const CONTINUATION = -1;

export async function readContents(file: ListedFile): Promise<Contents> {
  if (file.size === 0) throw corrupt('it is empty');
  const cursor = new FileCursor(file);
  const head = await cursor.peek(MAGIC.length);
  if (head.toString('latin1') === MAGIC) return readFooter(file);
  if (head.toString('latin1', 0, 4) === 'FEA1') throw unsupported('version 1 of Feather');
  if (head.length < 4 || head.readInt32LE() !== CONTINUATION) throw corrupt('it is not Arrow');
  return readStream(cursor);
}

/** The fields alone, which a stream gives without being walked to its end. */
export async function readFields(file: ListedFile): Promise<readonly Field[]> {
  const cursor = new FileCursor(file);
  if ((await cursor.peek(MAGIC.length)).toString('latin1') === MAGIC) return (await readFooter(file)).fields;
  return fieldsOf(await nextMessage(cursor));
}

async function readFooter(file: ListedFile): Promise<Contents> {
  const tail = await fileBytes(file, Math.max(file.size - TAIL_BYTES, 0), TAIL_BYTES);
  if (tail.toString('latin1', 4) !== MAGIC)
    throw corrupt('it has no footer, so it is truncated or still being written');
  const length = tail.readUInt32LE();
  if (length > file.size - TAIL_BYTES) throw corrupt('its footer is longer than the file');
  return decode(await fileBytes(file, file.size - TAIL_BYTES - length, length), (bytes) => {
    const footer = Footer.decode(bytes);
    const dictionaries = Array.from(footer.dictionaryBatches(), (block) => block.offset);
    const batches = Array.from(footer.recordBatches(), ({ offset, bodyLength }) => ({
      offset,
      bytes: bodyLength,
      dictionaries,
    }));
    return { fields: footer.schema.fields, batches };
  });
}

async function readStream(cursor: FileCursor): Promise<Contents> {
  const fields = fieldsOf(await nextMessage(cursor));
  const batches: BatchPlace[] = [];
  const offsetsById = new Map<number, number[]>();
  let dictionaries: number[] = [];
  // A stream need not mark its end.
  while (cursor.left > 0) {
    const offset = cursor.position;
    const message = await nextMessage(cursor);
    if (!message && cursor.left === 0) break;
    if (!message || message.kind === 'schema') throw corrupt('it goes on after the end of its stream');
    if (message.kind === 'batch') {
      batches.push({ offset, bytes: message.body.length, dictionaries });
    } else {
      offsetsById.set(message.id, [...((message.isDelta && offsetsById.get(message.id)) || []), offset]);
      dictionaries = [...offsetsById.values()].flat().sort((a, b) => a - b);
    }
  }
  return { fields, batches };
}

function fieldsOf(message: Parsed | undefined): readonly Field[] {
  if (message?.kind === 'schema') return message.fields;
  throw corrupt('it does not start with a schema');
}

/** Leaves the cursor after the message's body. Undefined for the mark that ends a stream. */
export async function nextMessage(cursor: FileCursor): Promise<Parsed | undefined> {
  const take = (length: number): Promise<Buffer> => {
    if (cursor.position < 0 || length > cursor.left) throw corrupt('it ends too soon');
    return cursor.take(length);
  };
  const prefix = await take(8);
  if (prefix.readInt32LE() !== CONTINUATION) throw corrupt(`the message at byte ${cursor.position - 8} is damaged`);
  if (prefix.readUInt32LE(4) === 0) return undefined;
  const parsed = decode(await take(prefix.readUInt32LE(4)), (bytes): Parsed => {
    const message = Message.decode(bytes);
    const place = { start: cursor.position, length: message.bodyLength };
    if (message.isSchema()) return { kind: 'schema', fields: message.header().fields };
    if (message.isRecordBatch()) return { kind: 'batch', body: { ...place, layout: message.header() } };
    const { id, isDelta, data } = (message as Message<2>).header();
    return { kind: 'dictionary', id, isDelta, body: { ...place, layout: data } };
  });
  if (parsed.kind === 'schema') return parsed;
  const { length, layout } = parsed.body;
  if (length < 0 || layout.length < 0) throw corrupt('its metadata is damaged');
  if (length > cursor.left) throw corrupt('it ends too soon');
  cursor.skip(length);
  return parsed;
}

/** The library reads past the end of its input without noticing, and would follow a damaged length for minutes. */
function decode<T>(bytes: Buffer, use: (guarded: Uint8Array) => T): T {
  const guarded = new Proxy(bytes, {
    get(target, key) {
      const value = Reflect.get(target, key);
      if (value === undefined && typeof key === 'string' && /^-?\d/.test(key)) throw new RangeError('out of bounds');
      return typeof value === 'function' ? value.bind(target) : value;
    },
  });
  try {
    return use(guarded);
  } catch (error) {
    const unknownType = /^Unrecognized type: "([A-Z]\w+)"/.exec((error as Error).message);
    throw unknownType ? unsupported(`the type ${unknownType[1]}`) : corrupt('its metadata is damaged');
  }
}
