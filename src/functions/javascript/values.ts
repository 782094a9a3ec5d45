// SQL values to and from JavaScript's. Nothing is rounded to fit a JavaScript type: what would be crosses as a string.
import { formatterOf, jsonFormatterOf } from '../../columnar/text/format.js';
import { parserOf } from '../../columnar/text/parse.js';
import { checkedTimestamp } from '../../columnar/time/micros.js';
import {
  type DataType,
  isFloating,
  isIntegral,
  isNumber,
  type StructType,
  TIMESTAMP,
  TIMESTAMPTZ,
  typeName,
} from '../../columnar/types.js';
import type { MapValue, Row, Value } from '../../columnar/values.js';
import { multiplyWide } from '../../columnar/wide.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { casterOf } from '../cast/index.js';
import { mapMakerOf } from '../collection/support.js';
import type { FunctionContext } from '../define.js';
import type { Packed } from './guest.js';

type Packer = (value: Value) => Packed;
type Present = Exclude<Packed, null>;
/** Gives undefined for a JavaScript value of the wrong kind. */
type Attempt = (packed: Present) => Value | undefined;

export function packerOf(type: DataType, timeZone: string): Packer {
  const pack = presentPackerOf(type, timeZone);
  return (value) => (value === null ? null : pack(value));
}

function presentPackerOf(type: DataType, timeZone: string): Packer {
  switch (type.kind) {
    case 'boolean':
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'oid':
    case 'string':
      return (value) => value as Packed;
    case 'float':
    case 'double':
      return (value) => ['number', Object.is(value, -0) ? '-0' : String(value)];
    case 'bigint':
      return (value) => ['bigint', String(value)];
    case 'binary':
      return (value) => ['bytes', [...(value as Uint8Array)]];
    case 'timestamp':
    case 'timestamptz': {
      const quotedIso = jsonFormatterOf(type, timeZone);
      return (value) => JSON.parse(quotedIso(value));
    }
    case 'array': {
      const element = packerOf(type.element, timeZone);
      return (value) => ['array', (value as Row).map(element)];
    }
    case 'struct': {
      const fields = type.fields.map((field) => packerOf(field.type, timeZone));
      return (value) => ['object', (value as Row).map((item, at) => [type.fields[at].name, fields[at](item)])];
    }
    case 'map': {
      const keyOf = packerOf(type.key, timeZone);
      const itemOf = packerOf(type.value, timeZone);
      return (value) => {
        const { keys, values } = value as MapValue;
        return ['map', keys.map((key, at) => [keyOf(key), itemOf(values[at])])];
      };
    }
    default:
      return formatterOf(type, timeZone);
  }
}

const tagOf = (packed: Present): string => (typeof packed === 'object' ? packed[0] : typeof packed);

function mismatch(packed: Present, wanted: string): SqlError {
  const kind = typeof packed === 'object' && packed[0] === 'other' ? packed[1] : tagOf(packed);
  return new SqlError(SqlState.datatypeMismatch, `a JavaScript ${kind} cannot be returned as ${wanted}`);
}

export function unpackerOf(type: DataType, context: FunctionContext): (packed: Packed) => Value {
  const attempt = nestedAttemptOf(type, context) ?? scalarAttemptOf(type, context);
  return (packed) => {
    const value = packed === null ? null : attempt(packed);
    if (value === undefined) throw mismatch(packed as Present, typeName(type));
    return value;
  };
}

const entriesOf = (packed: Present): readonly (readonly [Packed, Packed])[] | undefined =>
  typeof packed === 'object' && (packed[0] === 'map' || packed[0] === 'object') ? packed[1] : undefined;

function nestedAttemptOf(type: DataType, context: FunctionContext): Attempt | undefined {
  if (type.kind === 'struct') return structAttemptOf(type, context);
  if (type.kind === 'array') {
    const element = unpackerOf(type.element, context);
    return (packed) => (typeof packed === 'object' && packed[0] === 'array' ? packed[1].map(element) : undefined);
  }
  if (type.kind !== 'map') return undefined;
  const keyOf = unpackerOf(type.key, context);
  const itemOf = unpackerOf(type.value, context);
  const makeMap = mapMakerOf({ args: [], type, context });
  return (packed) => {
    const entries = entriesOf(packed);
    return (
      entries &&
      makeMap(
        entries.map(([key]) => keyOf(key)),
        entries.map(([, item]) => itemOf(item)),
      )
    );
  };
}

function structAttemptOf(type: StructType, context: FunctionContext): Attempt {
  const fields = type.fields.map((field) => unpackerOf(field.type, context));
  const names: Packed[] = type.fields.map((field) => field.name);
  return (packed) => {
    const entries = entriesOf(packed);
    if (!entries) return undefined;
    const stray = entries.find(([key]) => !names.includes(key));
    if (stray) throw new SqlError(SqlState.datatypeMismatch, `${typeName(type)} has no field "${stray[0]}"`);
    const given = new Map(entries);
    return names.map((name, at) => fields[at](given.get(name) ?? null));
  };
}

function scalarAttemptOf(type: DataType, context: FunctionContext): Attempt {
  const parse = parserOf(type, context.timeZone);
  const isJson = type.kind === 'json' || type.kind === 'jsonb';
  const fromDate = dateReaderOf(type, context);
  return (packed) => {
    if (typeof packed === 'string') return parse(packed);
    if (isJson) return parse(jsonOf(packed));
    if (typeof packed === 'boolean') return type.kind === 'boolean' ? packed : undefined;
    if (typeof packed === 'number') return fromNumber(packed, type, parse);
    if (packed[0] === 'number') return fromNumber(Number(packed[1]), type, parse);
    if (packed[0] === 'bigint') return isNumber(type) ? parse(packed[1]) : undefined;
    if (packed[0] === 'bytes') return type.kind === 'binary' ? new Uint8Array(packed[1]) : undefined;
    return packed[0] === 'date' ? fromDate?.(packed[1]) : undefined;
  };
}

function fromNumber(value: number, type: DataType, parse: (text: string) => Value): Value | undefined {
  if (isFloating(type)) return type.kind === 'float' ? Math.fround(value) : value;
  if (isIntegral(type) && !Number.isSafeInteger(value)) {
    throw new SqlError(SqlState.numericValueOutOfRange, `the JavaScript number ${value} is not an exact integer`, {
      hint: 'Round it, or return a BigInt.',
    });
  }
  return isNumber(type) || type.kind === 'oid' ? parse(String(value)) : undefined;
}

/** Where the type has no zone, a Date is read in UTC. */
function dateReaderOf(type: DataType, context: FunctionContext): ((millis: number | null) => Value) | undefined {
  if (type.kind !== 'date' && type.kind !== 'timestamp' && type.kind !== 'timestamptz') return undefined;
  const cast = casterOf(type.kind === 'timestamptz' ? TIMESTAMPTZ : TIMESTAMP, type, 'postgres', context);
  return (millis) => {
    if (millis === null) throw new SqlError(SqlState.datetimeFieldOverflow, 'an invalid JavaScript Date was returned');
    return cast(checkedTimestamp(multiplyWide(millis, 1000)));
  };
}

function jsonOf(packed: Packed): string {
  if (packed === null || typeof packed !== 'object') return JSON.stringify(packed);
  if (packed[0] === 'bigint' || (packed[0] === 'number' && packed[1] === '-0')) return packed[1];
  if (packed[0] === 'array') return `[${packed[1].map(jsonOf)}]`;
  if (packed[0] !== 'object') throw mismatch(packed, 'JSON');
  return `{${packed[1].map(([key, item]) => `${JSON.stringify(key)}:${jsonOf(item)}`)}}`;
}
