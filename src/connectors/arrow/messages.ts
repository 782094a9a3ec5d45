// Finds the messages of an Arrow file or stream.
import type { Field } from 'apache-arrow/schema';
import { unsupported } from '../../common/errors.js';
import { FileCursor, fileBytes } from '../files/bytes.js';
import { corrupt } from '../files/errors.js';
import type { ListedFile } from '../files/systems/file-system.js';
import { decodeFooter, decodeMessage, type Parsed } from './metadata.js';

export interface Contents {
  readonly fields: readonly Field[];
  readonly batches: readonly BatchPlace[];
  /** A stream need not mark its end, but one that was cut between two messages looks just the same. */
  readonly isUnmarked?: boolean;
}

export interface BatchPlace {
  readonly offset: number;
  readonly bytes: number;
  /** Where the messages start that make up its dictionaries, in the order in which they apply. */
  readonly dictionaries: readonly number[];
}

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
  const footer = decodeFooter(await fileBytes(file, file.size - TAIL_BYTES - length, length));
  const dictionaries = footer.dictionaries.map((block) => block.offset);
  return { fields: footer.fields, batches: footer.batches.map((block) => ({ ...block, dictionaries })) };
}

async function readStream(cursor: FileCursor): Promise<Contents> {
  const fields = fieldsOf(await nextMessage(cursor));
  const batches: BatchPlace[] = [];
  const offsetsById = new Map<number, number[]>();
  let dictionaries: number[] = [];
  while (cursor.left > 0) {
    const offset = cursor.position;
    const message = await nextMessage(cursor);
    if (!message && cursor.left === 0) return { fields, batches };
    if (!message || message.kind === 'schema') throw corrupt('it goes on after the end of its stream');
    if (message.kind === 'batch') {
      batches.push({ offset, bytes: message.body.length, dictionaries });
    } else {
      offsetsById.set(message.id, [...((message.isDelta && offsetsById.get(message.id)) || []), offset]);
      dictionaries = [...offsetsById.values()].flat().sort((a, b) => a - b);
    }
  }
  return { fields, batches, isUnmarked: true };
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
  const metadata = await take(prefix.readUInt32LE(4));
  const parsed = decodeMessage(metadata, cursor.position);
  if (parsed.kind === 'schema') return parsed;
  const { length, layout } = parsed.body;
  if (length < 0 || layout.length < 0) throw corrupt('its metadata is damaged');
  if (length > cursor.left) throw corrupt('it ends too soon');
  cursor.skip(length);
  return parsed;
}
