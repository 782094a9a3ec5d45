// PostgreSQL's text of a value, as clients receive it.
import { formatScaled } from '../numeric-text.js';
import { formatDate, formatInterval, formatTime, formatTimestamp, formatTimestampTz } from '../time/format.js';
import { zoneOf } from '../time/zone.js';
import { type DataType, isNumber } from '../types.js';
import type { Interval, MapValue, Numeric, Row, Value } from '../values.js';
import type { Wide } from '../wide.js';
import { formatArrayLiteral } from './composite.js';
import { formatDouble, formatFloat } from './number.js';

/** For a value that is not NULL. */
export type Formatter = (value: Value) => string;

/** Whether clients get the type as jsonb. PostgreSQL has no maps, and its arrays of arrays cannot be ragged. */
export function isSentAsJsonb(type: DataType): boolean {
  const { kind } = type.kind === 'array' ? type.element : type;
  return kind === 'struct' || kind === 'map' || kind === 'array';
}

export function formatterOf(type: DataType, timeZone: string): Formatter {
  if (isSentAsJsonb(type)) return jsonFormatterOf(type, timeZone);
  switch (type.kind) {
    case 'boolean':
      return (value) => (value ? 't' : 'f');
    case 'float':
      return formatFloat as Formatter;
    case 'double':
      return formatDouble as Formatter;
    case 'decimal':
      return (value) => formatScaled(value as Wide, type.scale);
    case 'numeric':
      return (value) => formatScaled((value as Numeric).unscaled, (value as Numeric).scale);
    case 'string': {
      // A char(n) is held without its padding, so that it compares and casts as PostgreSQL's does.
      const length = type.flavor === 'char' ? type.length : undefined;
      if (length === undefined) return String;
      return (value) => value + ' '.repeat(Math.max(0, length - [...(value as string)].length));
    }
    case 'binary':
      return (value) => `\\x${Buffer.from(value as Uint8Array).toString('hex')}`;
    case 'date':
      return (value) => formatDate(value as number);
    case 'time':
      return (value) => formatTime(value as number);
    case 'timestamp':
      return (value) => formatTimestamp(value as Wide);
    case 'timestamptz': {
      const zone = zoneOf(timeZone);
      return (value) => formatTimestampTz(value as Wide, zone);
    }
    case 'interval':
      return (value) => formatInterval(value as Interval);
    case 'oid':
      return (type.nameOf as Formatter | undefined) ?? String;
    case 'array': {
      if (type.vector) return (value) => (value as Row).join(' ');
      const element = formatterOf(type.element, timeZone);
      return (value) => formatArrayLiteral((value as Row).map((item) => (item === null ? null : element(item))));
    }
    default:
      return String;
  }
}

/** Any value or NULL as JSON, with scalars as PostgreSQL's to_json() has them. Fields and entries keep their order. */
export function jsonFormatterOf(type: DataType, timeZone: string): Formatter {
  const format = jsonOfValue(type, timeZone);
  return (value) => (value === null ? 'null' : format(value));
}

function jsonOfValue(type: DataType, timeZone: string): Formatter {
  switch (type.kind) {
    case 'boolean':
    case 'json':
    case 'jsonb':
      return String;
    case 'array': {
      const element = jsonFormatterOf(type.element, timeZone);
      return (value) => `[${(value as Row).map((item) => element(item)).join(', ')}]`;
    }
    case 'struct': {
      const keys = type.fields.map((field) => JSON.stringify(field.name));
      const fields = type.fields.map((field) => jsonFormatterOf(field.type, timeZone));
      return (value) => `{${(value as Row).map((item, at) => `${keys[at]}: ${fields[at](item)}`).join(', ')}}`;
    }
    case 'map': {
      const [keyOf, itemOf] = [jsonFormatterOf(type.key, timeZone), jsonFormatterOf(type.value, timeZone)];
      const quoted = (json: string): string => (json.startsWith('"') ? json : JSON.stringify(json));
      return (value) => {
        const { keys, values } = value as MapValue;
        return `{${keys.map((key, at) => `${quoted(keyOf(key))}: ${itemOf(values[at])}`).join(', ')}}`;
      };
    }
  }
  const text = formatterOf(type, timeZone);
  if (type.kind === 'timestamp' || type.kind === 'timestamptz') return (value) => `"${isoTimestamp(text(value))}"`;
  if (!isNumber(type)) return (value) => JSON.stringify(text(value));
  return (value) => (typeof value === 'number' && !Number.isFinite(value) ? `"${value}"` : text(value));
}

function isoTimestamp(text: string): string {
  return text.replace(' ', 'T').replace(/(T[\d:.]+[+-]\d\d)(?!:)/, '$1:00');
}
