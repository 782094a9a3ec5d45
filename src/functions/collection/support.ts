// What the functions over arrays and maps share.
import { identityOf } from '../../columnar/compare.js';
import { jsonFormatterOf } from '../../columnar/text/format.js';
import { type ArrayType, type DataType, isNumber, type MapType } from '../../columnar/types.js';
import type { MapValue, Row, Value } from '../../columnar/values.js';
import { SqlError, SqlState } from '../../common/errors.js';
import type { CallSite } from '../define.js';
import { type Argument, anyOf, arrayOf, K, mapOf, T, V } from '../signature.js';

export const ARRAY = arrayOf(T);
export const MAP = mapOf(K, V);
export const INDEX = anyOf('tinyint', 'smallint', 'int', 'bigint');

/** An array lives on the JavaScript heap while a function makes it, and a full heap would end the process. */
const MAX_ELEMENTS = 2 ** 24;

export function checkSize(size: number): void {
  if (size <= MAX_ELEMENTS) return;
  throw new SqlError(SqlState.programLimitExceeded, `array size exceeds the maximum allowed (${MAX_ELEMENTS})`);
}

export function repeated(value: Value, count: number): Value[] {
  checkSize(count);
  return new Array<Value>(Math.max(0, count)).fill(value);
}

/** The elements of each array in turn. A NULL array has none. */
export function joined(arrays: readonly (Row | null)[]): Row {
  checkSize(arrays.reduce((size, array) => size + (array?.length ?? 0), 0));
  return arrays.filter((array) => array !== null).flat();
}

export const elementOf = ({ type }: Argument): DataType => (type as ArrayType).element;

export const mismatch = (message: string): SqlError => new SqlError(SqlState.datatypeMismatch, message);

/** Gives keys for a Set or Map, which two values share exactly when they are not distinct. */
export function keyerOf(type: DataType): (value: Value) => Value {
  const isPrimitive = type.kind === 'string' || (isNumber(type) && type.kind !== 'numeric');
  return isPrimitive ? (value) => value : (value) => identityOf(value, type);
}

/** Gives the test for being not distinct from one value. */
export function matcherOf(type: DataType): (wanted: Value) => (value: Value) => boolean {
  const keyOf = keyerOf(type);
  return (wanted) => {
    const key = keyOf(wanted);
    return Number.isNaN(key) ? Number.isNaN : (value) => keyOf(value) === key;
  };
}

/** Makes maps of the call's result type, whose keys must all differ and not be NULL. */
export function mapMakerOf({ type, context }: CallSite): (keys: Row, values: Row) => MapValue {
  const keyType = (type as MapType).key;
  const keyOf = keyerOf(keyType);
  return (keys, values) => {
    const seen = new Set<Value>();
    for (const key of keys) {
      if (key === null) throw new SqlError(SqlState.nullMapKey, 'a map key cannot be NULL');
      const { size } = seen;
      if (seen.add(keyOf(key)).size > size) continue;
      const shown = jsonFormatterOf(keyType, context.timeZone)(key);
      throw new SqlError(SqlState.uniqueViolation, `duplicate map key ${shown}`);
    }
    return { keys, values };
  };
}

/** PostgreSQL sees an array of arrays as one array of several dimensions. These are its elements and their type. */
export function leavesOf(type: DataType): { type: DataType; of: (array: Row) => Row } {
  const { element } = type as ArrayType;
  if (element.kind !== 'array') return { type: element, of: (array) => array };
  const inner = leavesOf(element);
  return { type: inner.type, of: (array) => inner.of(joined(array as readonly (Row | null)[])) };
}
