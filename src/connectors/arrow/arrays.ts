// Reads the values of Arrow's arrays. Unlike the library's own vectors, it checks every offset that a file gives.
import { DataType as Arrow } from 'apache-arrow/type';
import { arrayType, BINARY, BOOLEAN, type DataType, mapType, NULL, STRING, structType } from '../../columnar/types.js';
import type { Row, Value } from '../../columnar/values.js';
import { corrupt } from '../files/errors.js';
import { storedText } from '../files/stored-values.js';
import { integerOf, type Scalar, scalarOf } from './scalars.js';

/** One array of a message, with its buffers: first the validity bitmap, then those that its type has. */
export interface StoredArray {
  readonly length: number;
  readonly nullCount: number;
  readonly buffers: readonly Buffer[];
  readonly children: readonly StoredArray[];
}

/** The values of each dictionary, by its id. */
export type Dictionaries = ReadonlyMap<number, Row>;

/** A string comes as its bytes. */
type Getter = (row: number) => Value;

const VIEW_BYTES = 16;
const MAX_INLINE_BYTES = 12;

export const isView = (arrow: Arrow): boolean => Arrow.isUtf8View(arrow) || Arrow.isBinaryView(arrow);
const isText = (arrow: Arrow): boolean => Arrow.isUtf8(arrow) || Arrow.isLargeUtf8(arrow) || Arrow.isUtf8View(arrow);
const isBytes = (arrow: Arrow): boolean =>
  isText(arrow) || isView(arrow) || Arrow.isBinary(arrow) || Arrow.isLargeBinary(arrow);
const isList = (arrow: Arrow): boolean =>
  Arrow.isList(arrow) || Arrow.isLargeList(arrow) || Arrow.isFixedSizeList(arrow);
const isLarge = (arrow: Arrow): boolean =>
  Arrow.isLargeList(arrow) || Arrow.isLargeUtf8(arrow) || Arrow.isLargeBinary(arrow);

export function typeOf(arrow: Arrow): DataType {
  if (Arrow.isNull(arrow)) return NULL;
  if (Arrow.isBool(arrow)) return BOOLEAN;
  if (Arrow.isDictionary(arrow)) return typeOf(arrow.dictionary);
  if (isBytes(arrow)) return isText(arrow) ? STRING : BINARY;
  if (isList(arrow)) return arrayType(typeOf(onlyChildOf(arrow)));
  if (Arrow.isStruct(arrow))
    return structType(arrow.children.map(({ name, type }) => ({ name: name ?? '', type: typeOf(type) })));
  if (!Arrow.isMap(arrow)) return scalarOf(arrow).type;
  const entry = typeOf(onlyChildOf(arrow));
  if (entry.kind !== 'struct' || entry.fields.length !== 2) throw corrupt('its schema is damaged');
  return mapType(entry.fields[0].type, entry.fields[1].type);
}

function onlyChildOf({ children }: Arrow): Arrow {
  if (children.length !== 1 || !children[0]) throw corrupt('its schema is damaged');
  return children[0].type;
}

/** Not counting a view's buffers of data, whose number each message gives. */
export function bufferCountOf(arrow: Arrow): number {
  if (Arrow.isNull(arrow)) return 0;
  if (Arrow.isStruct(arrow) || Arrow.isFixedSizeList(arrow)) return 1;
  return isBytes(arrow) && !isView(arrow) ? 3 : 2;
}

/** For rows below `rows`. */
export function getterOf(arrow: Arrow, array: StoredArray, rows: number, dictionaries: Dictionaries): Getter {
  if (Arrow.isNull(arrow)) return () => null;
  if (array.length < rows) throw damaged();
  const get = presentGetterOf(arrow, array, dictionaries);
  if (array.nullCount === 0) return get;
  const isValid = bitGetter(array.buffers[0], array.length);
  return (row) => (isValid(row) ? get(row) : null);
}

function presentGetterOf(arrow: Arrow, array: StoredArray, dictionaries: Dictionaries): Getter {
  const { length, buffers, children } = array;
  if (Arrow.isBool(arrow)) return bitGetter(buffers[1], length);
  if (Arrow.isDictionary(arrow)) {
    const values = dictionaries.get(arrow.id) ?? [];
    const indexAt = scalarGetter(scalarOf(arrow.indices), buffers[1], length);
    return (row) => {
      const value = values[indexAt(row) as number];
      if (value === undefined) throw damaged();
      return value;
    };
  }
  if (isBytes(arrow)) {
    const bytesAt = isView(arrow) ? viewGetter(array) : bytesGetter(arrow, array);
    return isText(arrow) ? (row) => storedText(bytesAt(row)) : bytesAt;
  }
  if (Arrow.isStruct(arrow)) {
    const fields = arrow.children.map(({ type }, index) => getterOf(type, children[index], length, dictionaries));
    return (row) => fields.map((field) => field(row));
  }
  if (isList(arrow)) return listGetter(arrow, array, dictionaries);
  if (!Arrow.isMap(arrow)) return scalarGetter(scalarOf(arrow), buffers[1], length);
  const entriesAt = listGetter(arrow, array, dictionaries);
  return (row) => {
    const entries = entriesAt(row) as (Row | null)[];
    if (!entries.every((entry) => entry !== null) || entries.some(([key]) => key === null)) throw damaged();
    return { keys: entries.map(([key]) => key), values: entries.map(([, value]) => value) };
  };
}

function bitGetter(bits: Buffer, count: number): (row: number) => boolean {
  if (8 * bits.length < count) throw damaged();
  return (row) => (bits[row >> 3] & (1 << (row & 7))) !== 0;
}

function scalarGetter({ width, read }: Scalar, bytes: Buffer, count: number): Getter {
  if (width < 0 || bytes.length < width * count) throw damaged();
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return (row) => read(view, row * width);
}

/** Gives `take` the range that a row's two offsets mark, in something `limit` long. */
function rangeGetter<T>(
  arrow: Arrow,
  { buffers, length }: StoredArray,
  limit: number,
  take: (start: number, end: number) => T,
): (row: number) => T {
  const offsetAt: Getter = Arrow.isFixedSizeList(arrow)
    ? (row) => row * arrow.listSize
    : scalarGetter(integerOf(isLarge(arrow) ? 64 : 32), buffers[1], length && length + 1);
  return (row) => {
    const [start, end] = [offsetAt(row) as number, offsetAt(row + 1) as number];
    if (start < 0 || end < start || end > limit) throw damaged();
    return take(start, end);
  };
}

function bytesGetter(arrow: Arrow, array: StoredArray): (row: number) => Uint8Array {
  const { buffer, byteOffset, length } = array.buffers[2];
  return rangeGetter(arrow, array, length, (start, end) => new Uint8Array(buffer, byteOffset + start, end - start));
}

function listGetter(arrow: Arrow, array: StoredArray, dictionaries: Dictionaries): (row: number) => Row {
  const [items] = array.children;
  const itemAt = getterOf(onlyChildOf(arrow), items, items.length, dictionaries);
  return rangeGetter(arrow, array, items.length, (start, end) =>
    Array.from({ length: end - start }, (_, at) => itemAt(start + at)),
  );
}

/** A view holds its length, then a short value itself, or a long one's prefix, buffer and offset. */
function viewGetter({ buffers: [, views, ...data], length }: StoredArray): (row: number) => Uint8Array {
  if (views.length < VIEW_BYTES * length) throw damaged();
  return (row) => {
    const at = VIEW_BYTES * row;
    const size = views.readUInt32LE(at);
    if (size <= MAX_INLINE_BYTES) return views.subarray(at + 4, at + 4 + size);
    const start = views.readUInt32LE(at + 12);
    const bytes = data.at(views.readUInt32LE(at + 8))?.subarray(start, start + size);
    if (bytes?.length !== size) throw damaged();
    return bytes;
  };
}

function damaged(): Error {
  return corrupt('an array is damaged');
}
