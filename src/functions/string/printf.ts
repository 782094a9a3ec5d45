// Java's Formatter, but for dates, hash codes and hexadecimal floats.
import { integerRangeOf } from '../../columnar/number/integers.js';
import { numericOf, roundNumeric } from '../../columnar/number/numeric.js';
import { absWide, digitCount, rescale } from '../../columnar/number/scaled.js';
import { formatJavaDouble, parseNumeric } from '../../columnar/text/number.js';
import { type DataType, isIntegral, isNumber, STRING, typeName } from '../../columnar/types.js';
import type { Numeric, Value } from '../../columnar/values.js';
import type { Wide } from '../../columnar/wide.js';
import { invalidParameter, type SqlError, unsupported } from '../../common/errors.js';
import { textOf } from '../cast/text.js';
import { type CallSite, defineScalar, preparedOverload } from '../define.js';
import { ANY } from '../signature.js';
import { SPARK } from '../traits.js';
import { sliceCodePoints } from './code-points.js';
import { padToWidth } from './padding.js';
import { checkLength } from './support.js';

const SPECIFIER = /%(?:(\d+)\$)?([-#+ 0,(<]*)(\d+)?(?:\.(\d+))?(.?)/gs;

interface Specifier {
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
  /** In lower case. */
  readonly conversion: string;
}

function mismatch({ conversion }: Specifier, type: DataType): SqlError {
  return invalidParameter(`%${conversion} cannot format a value of type ${typeName(type)}`);
}

function signed(magnitude: string, isNegative: boolean, { flags, width }: Specifier, prefix = ''): string {
  const positive = flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : '';
  const [before, after] = !isNegative ? [positive + prefix, ''] : flags.includes('(') ? ['(', ')'] : ['-', ''];
  const grouped = flags.includes(',')
    ? magnitude.replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','))
    : magnitude;
  return before + grouped.padStart(flags.includes('0') ? width - before.length - after.length : 0, '0') + after;
}

function formatInteger(value: Wide, type: DataType, specifier: Specifier): string {
  const { conversion, flags } = specifier;
  if (conversion === 'c') {
    if (value < 0 || value > 0x10ffff) throw invalidParameter(`${value} is not a code point`);
    return Buffer.from(String.fromCodePoint(Number(value))).toString();
  }
  if (conversion === 'd') return signed(String(absWide(value)), value < 0, specifier);
  const [radix, prefix] = conversion === 'x' ? [16, '0x'] : [8, '0'];
  const digits = BigInt.asUintN(integerRangeOf(type).bits, BigInt(value)).toString(radix);
  return signed(digits, false, specifier, flags.includes('#') ? prefix : '');
}

function fixed(magnitude: Numeric, places: number): string {
  const digits = String(roundNumeric(magnitude, places).unscaled).padStart(places + 1, '0');
  return places === 0 ? digits : `${digits.slice(0, -places)}.${digits.slice(-places)}`;
}

function significantDigits({ unscaled, scale }: Numeric, count: number): { digits: string; exponent: number } {
  if (unscaled === 0) return { digits: '0'.repeat(count), exponent: 0 };
  const length = digitCount(unscaled);
  const rounded = String(rescale(unscaled, length, count));
  return { digits: rounded.slice(0, count), exponent: length - scale - 1 + (rounded.length - count) };
}

function formatMagnitude(magnitude: Numeric, { conversion, precision = 6, flags }: Specifier): string {
  const point = precision === 0 && flags.includes('#') ? '.' : '';
  if (conversion === 'f') return fixed(magnitude, precision) + point;
  const count = conversion === 'e' ? precision + 1 : Math.max(precision, 1);
  const { digits, exponent } = significantDigits(magnitude, count);
  if (conversion === 'g' && exponent >= -4 && exponent < count) return fixed(magnitude, count - 1 - exponent);
  const mantissa = count === 1 ? digits + point : `${digits[0]}.${digits.slice(1)}`;
  return `${mantissa}e${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
}

/** Java rounds a double's shortest digits half up, so 1.005 gives 1.01. */
function formatFraction(value: Value, type: DataType, specifier: Specifier): string {
  if (type.kind === 'decimal' || type.kind === 'numeric') {
    const { unscaled, scale } = type.kind === 'decimal' ? numericOf(value as Wide, type.scale) : (value as Numeric);
    return signed(formatMagnitude(numericOf(absWide(unscaled), scale), specifier), unscaled < 0, specifier);
  }
  const double = value as number;
  const isNegative = double < 0 || Object.is(double, -0);
  if (Number.isNaN(double)) return 'NaN';
  if (!Number.isFinite(double)) return signed('Infinity', isNegative, { ...specifier, width: 0 });
  return signed(formatMagnitude(parseNumeric(formatJavaDouble(Math.abs(double))), specifier), isNegative, specifier);
}

function formatValue(value: Value, type: DataType, print: (value: Value) => string, specifier: Specifier): string {
  const { conversion, precision } = specifier;
  if (conversion === 'b') return String(value !== null && value !== false).slice(0, precision);
  if (value === null) return 'null'.slice(0, precision);
  if (conversion === 's') return sliceCodePoints(print(value), 0, precision);
  if ('efg'.includes(conversion)) {
    if (!isNumber(type) || isIntegral(type)) throw mismatch(specifier, type);
    return formatFraction(value, type, specifier);
  }
  if (!isIntegral(type)) throw mismatch(specifier, type);
  return formatInteger(value as Wide, type, specifier);
}

/** By conversion: the flags that it takes, with . for a precision. */
const ALLOWED_FLAGS: Readonly<Record<string, string>> = {
  '%': '-',
  n: '',
  b: '-<.',
  s: '-<.',
  c: '-<',
  d: '-<+ 0,(',
  o: '-<#0',
  x: '-<#0',
  e: '-<.+ 0(#',
  f: '-<.+ 0,(#',
  g: '-<.+ 0,(',
};

function specifierOf(
  whole: string,
  flags: string,
  width: string | undefined,
  precision: string | undefined,
  letter: string,
): Specifier {
  const conversion = /[BSCXEG]/.test(letter) ? letter.toLowerCase() : letter;
  if (/[tah]/i.test(letter)) throw unsupported(`the conversion %${letter}`);
  const allowed: string | undefined = ALLOWED_FLAGS[conversion];
  const given = [...flags, ...(precision === undefined ? '' : '.')];
  const lacksWidth = width === undefined && /[-0]/.test(flags);
  if (allowed === undefined || lacksWidth || !given.every((flag) => allowed.includes(flag))) {
    throw invalidParameter(`invalid format specifier '${whole}'`);
  }
  checkLength(Number(width ?? 0) + Number(precision ?? 0));
  return {
    flags,
    conversion,
    width: Number(width ?? 0),
    precision: precision === undefined ? undefined : Number(precision),
  };
}

function preparePrintf({ args, context }: CallSite): (template: string | null, ...values: Value[]) => string | null {
  const types = args.slice(1).map(({ type }) => type);
  const printers = types.map((type) => textOf(type, 'spark', context));
  return (template, ...values) => {
    let next = 0;
    let at = -1;
    const expand = (whole: string, ...[position, flags, width, precision, letter]: string[]): string => {
      const specifier = specifierOf(whole, flags, width, precision, letter);
      if (letter === 'n') return '\n';
      let text = '%';
      if (letter !== '%') {
        if (!flags.includes('<')) at = position === undefined ? next++ : Number(position) - 1;
        if (at < 0 || at >= values.length) throw invalidParameter(`there is no argument for '${whole}'`);
        text = formatValue(values[at], types[at], printers[at], specifier);
      }
      return padToWidth(
        letter === specifier.conversion ? text : text.toUpperCase(),
        specifier.width,
        flags.includes('-'),
      );
    };
    return template === null ? null : template.replace(SPECIFIER, expand);
  };
}

export const formatString = defineScalar({
  name: 'format_string',
  aliases: ['printf'],
  ...SPARK,
  doc: "Fills a template as Java's Formatter does, with %s, %b, %c, %d, %o, %x, %e, %f, %g, %n and %%.",
  overloads: [
    preparedOverload([STRING, ANY], STRING, preparePrintf, { repeats: 1, acceptsNulls: true, unbounded: true }),
  ],
  examples: [{ sql: "format_string('%-4s|%03d|%,.1f', 'ash', 7, 1234.56D)", result: 'ash |007|1,234.6' }],
});
