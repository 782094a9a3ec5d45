// Scalars to and from the text that they have in Spark's JSON, CSV and XML.
import { formatScaled } from '../../../columnar/numeric-text.js';
import { dateOf, timestampOf } from '../../../columnar/time/micros.js';
import { compileSparkPattern } from '../../../columnar/time/pattern.js';
import { zoneOf, zoneOfSetting } from '../../../columnar/time/zone.js';
import { BOOLEAN, DATE, type DataType, DOUBLE, isIntegral, STRING, TIMESTAMPTZ } from '../../../columnar/types.js';
import type { Value } from '../../../columnar/values.js';
import type { Wide } from '../../../columnar/wide.js';
import { casterOf } from '../../cast/index.js';
import { textOf } from '../../cast/text.js';
import type { FunctionContext } from '../../define.js';
import type { Options, TimeOption } from './options.js';
import { typeOfInteger } from './schema.js';

const TIME_FORMATS: Partial<Record<DataType['kind'], { option: TimeOption; written: string }>> = {
  date: { option: 'dateFormat', written: 'yyyy-MM-dd' },
  timestamp: { option: 'timestampNTZFormat', written: "yyyy-MM-dd'T'HH:mm:ss.SSS" },
  timestamptz: { option: 'timestampFormat', written: "yyyy-MM-dd'T'HH:mm:ss.SSSXXX" },
};

function inOwnZone(context: FunctionContext, options: Options<TimeOption>): FunctionContext {
  const name = options.text('timeZone');
  return name === undefined ? context : { ...context, timeZone: zoneOfSetting(name, 'spark').name };
}

/** As Java prints a BigDecimal: with an exponent below a millionth. */
function javaDecimal(unscaled: Wide, scale: number): string {
  const digits = String(unscaled).replace('-', '');
  const exponent = digits.length - 1 - scale;
  return exponent >= -6 ? formatScaled(unscaled, scale) : `${formatScaled(unscaled, digits.length - 1)}E${exponent}`;
}

const hexList = (bytes: Uint8Array): string =>
  `[${Buffer.from(bytes)
    .toString('hex')
    .toUpperCase()
    .replace(/..(?!$)/g, '$& ')}]`;

/** For a value that is not NULL. */
export function scalarWriterOf(
  type: DataType,
  options: Options<TimeOption>,
  context: FunctionContext,
): (value: Value) => string {
  if (type.kind === 'binary') return (value) => hexList(value as Uint8Array);
  if (type.kind === 'decimal') return (value) => javaDecimal(value as Wide, type.scale);
  const format = TIME_FORMATS[type.kind];
  if (!format) return textOf(type, 'spark', context);
  const pattern = compileSparkPattern(options.text(format.option) ?? format.written);
  const zone = type.kind === 'timestamptz' ? zoneOf(inOwnZone(context, options).timeZone) : undefined;
  return (value) => pattern.format(type.kind === 'date' ? timestampOf(value as number, 0) : (value as Wide), zone);
}

/** The reader gives undefined for text that is not of the type. */
export function scalarReaderOf(
  type: DataType,
  options: Options<TimeOption>,
  session: FunctionContext,
): (text: string) => Value | undefined {
  const context = inOwnZone(session, options);
  const format = TIME_FORMATS[type.kind];
  const patternText = format && options.text(format.option);
  if (patternText !== undefined) {
    const pattern = compileSparkPattern(patternText);
    const zone = type.kind === 'timestamptz' ? zoneOf(context.timeZone) : undefined;
    return (text) => {
      const micros = pattern.parse(text, zone);
      return micros !== undefined && type.kind === 'date' ? dateOf(micros) : micros;
    };
  }
  const cast = casterOf(STRING, type, 'spark', context, true);
  // These formats are stricter than a cast about integers and booleans, and allow commas in a decimal.
  const shape = isIntegral(type) ? /^[+-]?\d+$/ : type.kind === 'boolean' ? /^(true|false)$/i : undefined;
  return (text) => {
    if (shape && !shape.test(text)) return undefined;
    return cast(type.kind === 'decimal' ? text.replaceAll(',', '') : text) ?? undefined;
  };
}

/** Gives the type that a text suggests. `integer` is the narrowest type for a whole number. */
export function scalarInferrerOf(
  integer: DataType,
  options: Options<TimeOption>,
  context: FunctionContext,
): (text: string) => DataType {
  const candidates = [integer, DOUBLE, DATE, TIMESTAMPTZ, BOOLEAN].map((type) => ({
    type,
    read: scalarReaderOf(type, options, context),
  }));
  return (text) => {
    // A cast would drop the time of day to make a date.
    const fitting = candidates.find(
      ({ type, read }) => read(text) !== undefined && !(type === DATE && text.includes(':')),
    );
    return fitting?.type === DOUBLE && /^[+-]?\d+$/.test(text) ? typeOfInteger(text) : (fitting?.type ?? STRING);
  };
}
