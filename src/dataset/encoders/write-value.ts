// From the user's form of one value to the engine's. A value is never rounded or cut to make it fit.
import { inspect } from 'node:util';
import { identityOf } from '../../columnar/compare.js';
import { parserOf } from '../../columnar/text/parse.js';
import { type DataType, type DecimalType, typeName } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { multiplyWide, wide } from '../../columnar/wide.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { type Codec, fieldsOf } from './codec.js';
import { MS_PER_DAY } from './read-value.js';

export type ValueWriter = (value: unknown) => Value;

/** Gives undefined for a value that does not fit. */
type Attempt = (value: unknown) => Value | undefined;

const INTEGER_BITS = { tinyint: 8, smallint: 16, int: 32 };

/** `path` names the value in errors. Where null is allowed, so is undefined. */
export function writerOf(codec: Codec, path: string): ValueWriter {
  const attempt = attemptOf(codec, path);
  return (value) => {
    if (codec.nullable && (value === null || value === undefined)) return null;
    const written = attempt(value);
    if (written === undefined) throw misfit(value, codec.type, path);
    return written;
  };
}

export function misfit(value: unknown, wanted: DataType, path: string): SqlError {
  const isMissing = value === null || value === undefined;
  const kind = typeof value === 'object' ? (value?.constructor?.name ?? 'object') : typeof value;
  const shown = inspect(value, { depth: 0, maxStringLength: 40, maxArrayLength: 4, breakLength: Infinity });
  return new SqlError(
    isMissing ? SqlState.nullValueNotAllowed : SqlState.datatypeMismatch,
    `field "${path}" is ${isMissing ? shown : `the ${kind} ${shown}`}, but ${typeName(wanted)} is wanted`,
  );
}

/** UTF-8 has no place for half of a surrogate pair. Node 20 has this method, which the compiler's library lacks. */
export function isWellFormed(text: string): boolean {
  return (text as string & { isWellFormed(): boolean }).isWellFormed();
}

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function attemptOf(codec: Codec, path: string): Attempt {
  const { type, children } = codec;
  switch (type.kind) {
    case 'boolean':
      return (value) => (typeof value === 'boolean' ? value : undefined);
    case 'tinyint':
    case 'smallint':
    case 'int': {
      const shift = 32 - INTEGER_BITS[type.kind];
      return (value) => (typeof value === 'number' && (value << shift) >> shift === value ? value | 0 : undefined);
    }
    case 'bigint':
      return writeBigint;
    case 'float':
      return (value) => (typeof value === 'number' && !overflowsFloat(value) ? Math.fround(value) : undefined);
    case 'double':
    case 'oid':
      return (value) => (typeof value === 'number' ? value : undefined);
    case 'decimal':
      return (value) => writeDecimal(value, type);
    case 'binary':
      return (value) => (value instanceof Uint8Array ? new Uint8Array(value) : undefined);
    case 'date':
      return (value) =>
        isDate(value) && value.getTime() % MS_PER_DAY === 0 ? value.getTime() / MS_PER_DAY : undefined;
    case 'timestamp':
    case 'timestamptz':
      return (value) => (isDate(value) ? multiplyWide(value.getTime(), 1000) : undefined);
    case 'array': {
      const writeElement = writerOf(children[0], `${path}[]`);
      return (value) => (Array.isArray(value) ? Array.from(value, (element) => writeElement(element)) : undefined);
    }
    case 'map':
      return mapAttemptOf(codec, path);
    case 'struct': {
      const fields = fieldsOf(codec).map(({ name, codec }) => ({ name, write: writerOf(codec, `${path}.${name}`) }));
      return (value) => (isObject(value) ? fields.map(({ name, write }) => write(value[name])) : undefined);
    }
    case 'null':
      return () => undefined;
    default: {
      const parse = parserOf(type, 'UTC');
      return (value) => (typeof value === 'string' && isWellFormed(value) ? parse(value) : undefined);
    }
  }
}

const isDate = (value: unknown): value is Date => value instanceof Date && !Number.isNaN(value.getTime());
const overflowsFloat = (value: number): boolean => Number.isFinite(value) && !Number.isFinite(Math.fround(value));

function writeBigint(value: unknown): Value | undefined {
  if (typeof value === 'bigint') return BigInt.asIntN(64, value) === value ? wide(value) : undefined;
  return Number.isSafeInteger(value) ? (value as number) + 0 : undefined;
}

function writeDecimal(value: unknown, { precision, scale }: DecimalType): Value | undefined {
  if (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'bigint') return undefined;
  const [, whole, fraction = ''] = /^(-?\d+)(?:\.(\d+))?$/.exec(String(value)) ?? [];
  if (whole === undefined || /[^0]/.test(fraction.slice(scale))) return undefined;
  const unscaled = BigInt(whole + fraction.slice(0, scale).padEnd(scale, '0'));
  const limit = 10n ** BigInt(precision);
  return unscaled > -limit && unscaled < limit ? wide(unscaled) : undefined;
}

function mapAttemptOf({ children: [key, item] }: Codec, path: string): Attempt {
  const writeKey = writerOf(key, `${path}.key`);
  const writeItem = writerOf(item, `${path}.value`);
  return (value) => {
    if (!(value instanceof Map)) return undefined;
    const keys = Array.from(value.keys(), (each) => writeKey(each));
    // Two objects are two keys to a Map even if they are equal.
    if (new Set(keys.map((each) => identityOf(each, key.type))).size < keys.length) return undefined;
    return { keys, values: Array.from(value.values(), (each) => writeItem(each)) };
  };
}
