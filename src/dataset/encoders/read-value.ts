// From the engine's form of one value to the user's.
import { formatterOf } from '../../columnar/text/format.js';
import { typeName } from '../../columnar/types.js';
import type { MapValue, Row, Value } from '../../columnar/values.js';
import type { Wide } from '../../columnar/wide.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { type Codec, type CodecField, fieldsOf } from './codec.js';

export type ValueReader = (value: Value) => unknown;

export const MS_PER_DAY = 86_400_000;

/** `path` names the value in errors. */
export function readerOf(codec: Codec, path: string): ValueReader {
  const read = presentReaderOf(codec, path);
  return (value) => {
    if (value !== null) return read(value);
    if (codec.nullable) return null;
    throw new SqlError(SqlState.nullValueNotAllowed, `field "${path}" is NULL, but ${typeName(codec.type)} is wanted`, {
      hint: 'Declare it with t.nullable, or leave such rows out with na.drop().',
    });
  };
}

function presentReaderOf(codec: Codec, path: string): ValueReader {
  const { type, children } = codec;
  switch (type.kind) {
    case 'bigint':
      return (value) => BigInt(value as Wide);
    case 'decimal':
    case 'numeric':
    case 'time':
    case 'interval':
      return formatterOf(type, 'UTC');
    case 'date':
      return (value) => dateAt((value as number) * MS_PER_DAY, path);
    case 'timestamp':
    case 'timestamptz':
      return (value) => dateAt(millisecondsOf(value as Wide), path);
    case 'array': {
      const readElement = readerOf(children[0], `${path}[]`);
      return (value) => (value as Row).map((element) => readElement(element));
    }
    case 'map': {
      const readKey = readerOf(children[0], `${path}.key`);
      const readValue = readerOf(children[1], `${path}.value`);
      return (value) => {
        const { keys, values } = value as MapValue;
        return new Map(keys.map((key, index) => [readKey(key), readValue(values[index])]));
      };
    }
    case 'struct':
      return structReaderOf(codec, path);
    default:
      return (value) => value;
  }
}

function structReaderOf(codec: Codec, path: string): ValueReader {
  const fields = distinctFields(fieldsOf(codec));
  const readers = fields.map((field) => readerOf(field.codec, `${path}.${field.name}`));
  return (value) => {
    const object = Object.fromEntries(fields.map(({ name }, index) => [name, readers[index]((value as Row)[index])]));
    return codec.create ? codec.create(object) : object;
  };
}

/** An object would keep only one of two fields with the same name. */
export function distinctFields(fields: readonly CodecField[]): readonly CodecField[] {
  const names = fields.map(({ name }) => name);
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated === undefined) return fields;
  throw new SqlError(SqlState.duplicateColumn, `an object cannot hold two columns named "${repeated}"`, {
    hint: 'Rename or drop one of them.',
  });
}

function millisecondsOf(micros: Wide): number {
  const rest = typeof micros === 'number' ? micros % 1000 : Number(micros % 1000n);
  const whole = typeof micros === 'number' ? (micros - rest) / 1000 : Number(micros / 1000n);
  return rest < 0 ? whole - 1 : whole;
}

function dateAt(milliseconds: number, path: string): Date {
  const date = new Date(milliseconds);
  if (!Number.isNaN(date.getTime())) return date;
  throw new SqlError(SqlState.datetimeFieldOverflow, `field "${path}" is outside the range of a Date`);
}
