// Values and types as the golden files print them, which is Hive's way.
import { formatSparkInterval } from '../../dist/columnar/time/spark-interval.js';
import { type DataType, typeName } from '../../dist/columnar/types.js';
import type { Interval, MapValue, Row, Value } from '../../dist/columnar/values.js';
import { textOf } from '../../dist/functions/cast/text.js';
import type { FunctionContext } from '../../dist/functions/define.js';

export interface Style {
  readonly context: FunctionContext;
  readonly binaryAsHex: boolean;
}

export function hiveText(value: Value, type: DataType, style: Style, nested = false): string {
  if (value === null) return nested ? 'null' : 'NULL';
  const part = (item: Value, itemType: DataType): string => hiveText(item, itemType, style, true);
  switch (type.kind) {
    case 'string':
      return nested ? `"${value}"` : (value as string);
    case 'binary': {
      const bytes = Buffer.from(value as Uint8Array);
      return style.binaryAsHex ? bytes.toString('hex').toUpperCase() : bytes.toString();
    }
    case 'interval':
      return intervalText(value as Interval, type);
    case 'array':
      return `[${(value as Row).map((item) => part(item, type.element))}]`;
    case 'struct':
      return `{${type.fields.map((field, at) => `"${field.name}":${part((value as Row)[at], field.type)}`)}}`;
    case 'map': {
      const { keys, values } = value as MapValue;
      return `{${keys.map((key, at) => `${part(key, type.key)}:${part(values[at], type.value)}`).sort()}}`;
    }
    default:
      return textOf(type, 'spark', style.context)(value);
  }
}

/** Every field is shown, whichever the type has, and seconds have nine decimals. */
function intervalText(value: Interval, type: DataType & { kind: 'interval' }): string {
  if (!type.units) return formatSparkInterval(value, type);
  const inMonths = ['year', 'month'].includes(type.units.from);
  const units = inMonths ? ({ from: 'year', to: 'month' } as const) : ({ from: 'day', to: 'second' } as const);
  const [, text] = formatSparkInterval(value, { kind: 'interval', units }).split("'");
  if (inMonths) return text;
  const [whole, fraction = ''] = text.split('.');
  return `${whole}.${fraction.padEnd(9, '0')}`;
}

export function hiveTypeName(type: DataType): string {
  return typeName(type)
    .replace(/\b(var)?char\(\d+\)/g, 'string')
    .replace(/(?<=^|[:<,])time(?=$|[,>])/g, 'time(6)');
}
