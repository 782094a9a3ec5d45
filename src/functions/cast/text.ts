// Casts to and from strings, for every type but dates, times and intervals.
import { integerRangeOf } from '../../columnar/number/integers.js';
import { type ArrayLiteral, formatArrayLiteral, formatRecordLiteral } from '../../columnar/text/composite.js';
import { type Formatter, formatterOf } from '../../columnar/text/format.js';
import {
  formatJavaDouble,
  formatJavaFloat,
  readDouble,
  readInteger,
  readNumeric,
  toDecimal,
} from '../../columnar/text/number.js';
import { type Parser, parserOf } from '../../columnar/text/parse.js';
import { type DataType, isFloating, isIntegral, STRING, typeName } from '../../columnar/types.js';
import { encodeUtf8 } from '../../columnar/utf8.js';
import type { MapValue, Row, Value } from '../../columnar/values.js';
import type { Dialect } from '../../common/dialect.js';
import { SqlError, SqlState } from '../../common/errors.js';
import type { FunctionContext } from '../define.js';
import { isTemporal } from './rules.js';
import { temporalCast } from './temporal.js';

/** What CAST(value AS string) gives, for a value that is not NULL. */
export function textOf(type: DataType, rules: Dialect, context: FunctionContext): Formatter {
  const temporal = isTemporal(type) && temporalCast(type, STRING, rules);
  if (temporal) return temporal.prepare({ args: [{ type }], type: STRING, context }) as Formatter;
  if (type.kind === 'boolean' || type.kind === 'string') return String;
  return rules === 'spark' ? sparkTextOf(type, context) : postgresTextOf(type, context.timeZone);
}

function postgresTextOf(type: DataType, timeZone: string): Formatter {
  if (type.kind === 'array') {
    const itemsOf = arrayItemsOf(type.element, timeZone);
    return (value) => formatArrayLiteral(itemsOf(value as Row));
  }
  if (type.kind !== 'struct') return formatterOf(type, timeZone);
  const fields = type.fields.map((field) => postgresTextOf(field.type, timeZone));
  return (value) => formatRecordLiteral((value as Row).map((item, at) => (item === null ? null : fields[at](item))));
}

function arrayItemsOf(element: DataType, timeZone: string): (items: Row) => ArrayLiteral {
  const convert =
    element.kind === 'array' ? arrayItemsOf(element.element, timeZone) : postgresTextOf(element, timeZone);
  return (items) => items.map((item) => (item === null ? null : convert(item as Row)));
}

function sparkTextOf(type: DataType, context: FunctionContext): Formatter {
  const partOf = (part: DataType): Formatter => {
    const format = textOf(part, 'spark', context);
    return (value) => (value === null ? 'null' : format(value));
  };
  switch (type.kind) {
    case 'float':
      return formatJavaFloat as Formatter;
    case 'double':
      return formatJavaDouble as Formatter;
    case 'binary':
      return (value) => Buffer.from(value as Uint8Array).toString();
    case 'array': {
      const element = partOf(type.element);
      return (value) => `[${(value as Row).map(element).join(', ')}]`;
    }
    case 'struct': {
      const fields = type.fields.map((field) => partOf(field.type));
      return (value) => `{${(value as Row).map((item, at) => fields[at](item)).join(', ')}}`;
    }
    case 'map': {
      const keyOf = partOf(type.key);
      const itemOf = partOf(type.value);
      return (value) => {
        const { keys, values } = value as MapValue;
        return `{${keys.map((key, at) => `${keyOf(key)} -> ${itemOf(values[at])}`).join(', ')}}`;
      };
    }
    default:
      return formatterOf(type, context.timeZone);
  }
}

/** What CAST(text AS type) gives. */
export function textParserOf(type: DataType, rules: Dialect, { timeZone }: FunctionContext): Parser {
  const read = rules === 'spark' ? sparkReaderOf(type) : undefined;
  if (!read) return parserOf(type, timeZone);
  return (text) => {
    const value = read(text);
    if (value !== undefined) return value;
    const message = `the value '${text}' cannot be cast to ${typeName(type)} because it is malformed`;
    throw new SqlError(SqlState.invalidCharacterValueForCast, message, { hint: 'try_cast gives NULL instead.' });
  };
}

/** Spark trims control characters along with spaces. */
function trim(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && text.charCodeAt(start) <= 32) start++;
  while (end > start && text.charCodeAt(end - 1) <= 32) end--;
  return text.slice(start, end);
}

function sparkReaderOf(type: DataType): ((text: string) => Value | undefined) | undefined {
  if (type.kind === 'binary') return encodeUtf8;
  if (type.kind === 'boolean') return readSparkBoolean;
  if (isIntegral(type)) {
    const { min, max } = integerRangeOf(type);
    return (text) => {
      const value = readInteger(trim(text));
      return value !== undefined && value >= min && value <= max ? value : undefined;
    };
  }
  if (isFloating(type)) {
    return (text) => {
      const value = readDouble(trim(text).replace(/(?<=[\d.])[df]$/i, ''));
      return value !== undefined && type.kind === 'float' ? Math.fround(value) : value;
    };
  }
  if (type.kind !== 'decimal') return undefined;
  return (text) => {
    const value = readNumeric(trim(text));
    return value && toDecimal(value.unscaled, value.scale, type);
  };
}

function readSparkBoolean(text: string): boolean | undefined {
  const word = trim(text).toLowerCase();
  if (['t', 'true', 'y', 'yes', '1'].includes(word)) return true;
  return ['f', 'false', 'n', 'no', '0'].includes(word) ? false : undefined;
}
