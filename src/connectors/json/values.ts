// The general way from JSON to a value of a given type.
import { type DataType, isFloating, isNumber, isText, type MapType, type StructType } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { misfit, shorten } from '../text/errors.js';
import { kindOfNumber, temporalClassifier } from '../text/kinds.js';
import type { TextTable } from '../text/table.js';
import { inferredParser, textParser } from '../text/values.js';
import type { JsonSort, JsonWalker } from './walker.js';

export type JsonReader = (start: number, end: number) => Value;

export function jsonReader(type: DataType, table: TextTable, walker: JsonWalker): JsonReader {
  const readers = readersBySort(type, table, walker);
  return (start, end) => {
    const sort = walker.sortAt(start);
    if (sort === 'null') return null;
    const read = readers[sort];
    if (read) return read(start, end);
    throw misfit(shorten(walker.source(start, end)), type);
  };
}

/** A sort of value that has no reader does not fit the type. */
type Readers = Partial<Record<JsonSort, JsonReader>>;

function readersBySort(type: DataType, table: TextTable, walker: JsonWalker): Readers {
  if (type.kind === 'array') return { array: arrayReader(type.element, table, walker) };
  if (type.kind === 'struct') return { object: structReader(type, table, walker) };
  if (type.kind === 'map') return { object: mapReader(type, table, walker) };
  const { settings, isInferred } = table;
  const classify = isNumber(type) ? kindOfNumber : temporalClassifier(settings);
  const isChecked = isInferred && type.kind !== 'string' && type.kind !== 'boolean';
  const parse = isChecked ? inferredParser(type, settings, classify) : textParser(type, settings);
  const isJson = type.kind === 'json' || type.kind === 'jsonb';
  const read: JsonReader = (start, end) => parse(isJson ? walker.source(start, end) : walker.text(start, end));
  if (isText(type)) return { boolean: read, number: read, string: read, array: read, object: read };
  if (type.kind === 'binary') return { string: (start, end) => readBase64(walker.text(start, end)) };
  if (!isNumber(type) && type.kind !== 'boolean') return { string: read };
  // A declared type says what a quoted number is meant to be. Spark takes only decimals and NaN that way.
  const takesQuoted = !isInferred && (settings.dialect === 'postgres' || type.kind === 'decimal' || isFloating(type));
  return { [type.kind === 'boolean' ? 'boolean' : 'number']: read, string: takesQuoted ? read : undefined };
}

function readBase64(text: string): Uint8Array {
  if (/^[A-Za-z0-9+/]*={0,2}$/.test(text) && text.length % 4 === 0) return new Uint8Array(Buffer.from(text, 'base64'));
  throw new SqlError(SqlState.invalidTextRepresentation, `"${shorten(text)}" is not base64`);
}

function arrayReader(element: DataType, table: TextTable, walker: JsonWalker): JsonReader {
  const read = jsonReader(element, table, walker);
  return (start, end) => {
    const items: Value[] = [];
    walker.forEachElement(start, end, (from, to) => items.push(read(from, to)));
    return items;
  };
}

function structReader({ fields }: StructType, table: TextTable, walker: JsonWalker): JsonReader {
  const readers = fields.map((field) => jsonReader(field.type, table, walker));
  const exact = new Map(fields.map(({ name }, index) => [name, index]));
  const folded = new Map(ignoresCase(table) ? fields.map(({ name }, index) => [name.toLowerCase(), index]) : []);
  return (start, end) => {
    const values = new Array<Value>(fields.length);
    walker.forEachMember(start, end, (key, from, to) => {
      const index = exact.get(key) ?? folded.get(key.toLowerCase());
      if (table.isInferred && (index === undefined || values[index] !== undefined)) {
        const problem = index === undefined ? 'is not among the fields' : 'appears twice';
        throw new SqlError(SqlState.invalidTextRepresentation, `the key "${shorten(key)}" ${problem}`);
      }
      if (index !== undefined) values[index] = readers[index](from, to);
    });
    for (let index = 0; index < values.length; index++) values[index] ??= null;
    return values;
  };
}

function mapReader(type: MapType, table: TextTable, walker: JsonWalker): JsonReader {
  const readKey = textParser(type.key, table.settings);
  const readValue = jsonReader(type.value, table, walker);
  return (start, end) => {
    const entries = new Map<string, Value>();
    walker.forEachMember(start, end, (key, from, to) => entries.set(key, readValue(from, to)));
    return { keys: [...entries.keys()].map((key) => readKey(key)), values: [...entries.values()] };
  };
}

/** PostgreSQL folds the names in a schema to lower case, so they cannot say how a key is spelled. */
export function ignoresCase({ isInferred, settings }: TextTable): boolean {
  return !isInferred && settings.dialect === 'postgres';
}
