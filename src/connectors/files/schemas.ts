// For files that carry their own schemas: one for the table, and each file's values made to fit it.
import {
  arrayType,
  type DataType,
  type Field,
  mapType,
  type Schema,
  structType,
  typeName,
} from '../../columnar/types.js';
import { encodeUtf8 } from '../../columnar/utf8.js';
import type { MapValue, Row, Value } from '../../columnar/values.js';
import { SqlError, SqlState } from '../../common/errors.js';
import type { Options } from '../options.js';
import type { SourceContext } from '../source.js';
import { inFileOf } from './errors.js';
import { storedText } from './stored-values.js';
import { canRelabel, wideningOf, widerType } from './widening.js';

export function mergesSchemas(options: Options, { dialect }: SourceContext): boolean {
  return options.boolean('mergeSchema') ?? dialect === 'postgres';
}

/** `format` is its name in messages. */
export function schemaOfFiles(
  format: string,
  location: string,
  files: readonly { readonly path: string; readonly schema: Schema }[],
): Schema {
  if (files.length === 0) {
    throw new SqlError(SqlState.undefinedFile, `there is no ${format} file in "${location}" to take a schema from`);
  }
  return files.reduce((merged: Schema, { path, schema }) => {
    try {
      return mergeSchemas(merged, schema);
    } catch (error) {
      throw inFileOf(format, path, error);
    }
  }, []);
}

/** For each wanted name, its index among the others, or -1. An exact match wins; each name is used once. */
export function matchNames(wanted: readonly { name: string }[], others: readonly { name: string }[]): number[] {
  if (wanted.length === others.length && wanted.every(({ name }, index) => name === others[index].name)) {
    return wanted.map((_, index) => index);
  }
  const matches = wanted.map(() => -1);
  const taken = new Set<number>();
  for (const fold of [(name: string) => name, (name: string) => name.toLowerCase()]) {
    const names = others.map(({ name }) => fold(name));
    for (const [index, { name }] of wanted.entries()) {
      if (matches[index] >= 0) continue;
      const folded = fold(name);
      matches[index] = names.findIndex((other, at) => other === folded && !taken.has(at));
      taken.add(matches[index]);
    }
  }
  return matches;
}

/** The columns of both, in order of first appearance. */
function mergeSchemas(known: Schema, added: Schema): Field[] {
  const merged = [...known];
  for (const [index, match] of matchNames(added, known).entries()) {
    const { name, type } = added[index];
    if (match < 0) merged.push({ name, type });
    else merged[match] = { name: known[match].name, type: mergeTypes(name, known[match].type, type) };
  }
  return merged;
}

function mergeTypes(name: string, a: DataType, b: DataType): DataType {
  if (a === b) return a;
  if (a.kind === 'struct' && b.kind === 'struct') return structType(mergeSchemas(a.fields, b.fields));
  if (a.kind === 'array' && b.kind === 'array') return arrayType(mergeTypes(name, a.element, b.element));
  if (a.kind === 'map' && b.kind === 'map') {
    return mapType(mergeTypes(name, a.key, b.key), mergeTypes(name, a.value, b.value));
  }
  const type = widerType(a, b);
  if (type) return type;
  throw new SqlError(
    SqlState.datatypeMismatch,
    `"${name}" is ${typeName(b)} here, but ${typeName(a)} in earlier files`,
  );
}

export type Conversion = (value: Value) => Value;

/** Turns a file's value into one of the table's type. Fields are matched by name, and no value is rounded or cut. */
export function conversionOf(from: DataType, to: DataType): Conversion {
  const convert = conversionOfPresent(from, to);
  return (value) => (value === null ? null : convert(value));
}

function conversionOfPresent(from: DataType, to: DataType): Conversion {
  const widen = wideningOf(from, to);
  if (widen) return widen;
  if (from.kind === 'array' && to.kind === 'array') {
    const convert = conversionOf(from.element, to.element);
    return (items) => (items as Row).map(convert);
  }
  if (from.kind === 'map' && to.kind === 'map') {
    const [convertKey, convertValue] = [conversionOf(from.key, to.key), conversionOf(from.value, to.value)];
    return (map) => {
      const { keys, values } = map as MapValue;
      return { keys: keys.map(convertKey), values: values.map(convertValue) };
    };
  }
  if (from.kind === 'struct' && to.kind === 'struct') {
    const pickers = matchNames(to.fields, from.fields).map((at, index): ((row: Row) => Value) => {
      if (at < 0) return () => null;
      const convert = conversionOf(from.fields[at].type, to.fields[index].type);
      return (row) => convert(row[at]);
    });
    return (row) => pickers.map((pick) => pick(row as Row));
  }
  if (from.kind === 'binary' && to.kind === 'string') return (bytes) => storedText(bytes as Uint8Array);
  // Readers give text as its bytes, but for the symbols of an enum.
  if (canRelabel(from, to)) return (value) => (typeof value === 'string' ? encodeUtf8(value) : value);
  throw typeMismatch(from, to);
}

export function typeMismatch(stored: DataType, wanted: DataType): SqlError {
  return new SqlError(SqlState.datatypeMismatch, `it holds ${typeName(stored)}, not ${typeName(wanted)}`, {
    hint: "Give the column the file's type or a wider one, and cast it in the query.",
  });
}
