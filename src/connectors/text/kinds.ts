// Type inference: the narrowest kind that holds one text without loss, and the narrowest that holds two kinds.
import { readIsoDay } from '../../columnar/time/parse.js';
import { compileSparkPattern } from '../../columnar/time/pattern.js';
import {
  BIGINT,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  decimalType,
  INT,
  MAX_PRECISION,
  NULL,
  NUMERIC,
  STRING,
  TIMESTAMP,
  TIMESTAMPTZ,
} from '../../columnar/types.js';
import type { Dialect } from '../../common/dialect.js';
import type { TextSettings } from './settings.js';
import { plainDate, plainNumber } from './spelling.js';

/** A safeInteger is exact as a double. `nonFinite` is a double that a numeric cannot hold. */
const TYPES = {
  none: NULL,
  boolean: BOOLEAN,
  int: INT,
  safeInteger: BIGINT,
  bigint: BIGINT,
  hugeInteger: decimalType(MAX_PRECISION, 0),
  double: DOUBLE,
  nonFinite: DOUBLE,
  numeric: NUMERIC,
  date: DATE,
  timestamp: TIMESTAMP,
  timestamptz: TIMESTAMPTZ,
  text: STRING,
} satisfies Record<string, DataType>;

export type Kind = keyof typeof TYPES;

/** In each chain, a kind holds all those before it. */
const CHAINS: readonly (readonly Kind[])[] = [
  ['int', 'safeInteger', 'bigint', 'hugeInteger', 'numeric'],
  ['int', 'safeInteger', 'double', 'numeric'],
  ['int', 'safeInteger', 'double', 'nonFinite'],
  ['date', 'timestamp', 'timestamptz'],
];

export function mergeKinds(a: Kind, b: Kind): Kind {
  if (a === b || b === 'none') return a;
  if (a === 'none') return b;
  const chain = CHAINS.find((kinds) => kinds.includes(a) && kinds.includes(b));
  if (chain) return chain[Math.max(chain.indexOf(a), chain.indexOf(b))];
  return isNumericKind(a) && isNumericKind(b) ? 'numeric' : 'text';
}

function isNumericKind(kind: Kind): boolean {
  return kind === 'double' || CHAINS[0].includes(kind);
}

export function typeOfKind(kind: Kind): DataType {
  return TYPES[kind];
}

/** The type of a column whose values are of this kind. Spark has a narrower integer, and takes any time for an instant. */
export function columnTypeOf(kind: Kind, dialect: Dialect): DataType {
  if (kind === 'none') return STRING;
  if (kind === 'int' && dialect === 'postgres') return BIGINT;
  return kind === 'timestamp' && dialect === 'spark' ? TIMESTAMPTZ : typeOfKind(kind);
}

/** The widest kind that an inferred type holds. */
export function kindOfType(type: DataType): Kind {
  return (Object.keys(TYPES) as Kind[]).findLast((kind) => TYPES[kind].kind === type.kind) ?? 'text';
}

const INTEGER = /^-?(0|[1-9]\d*)$/;
// A leading zero marks a code, and a plus before a whole number may mark a telephone's.
const FRACTION = /^[-+]?(?:(?:0|[1-9]\d*)(?:\.\d*(?:e[-+]?\d{1,3})?|e[-+]?\d{1,3})|\.\d+(?:e[-+]?\d{1,3})?)$/i;

/** For a text with a decimal point, if any. */
export function kindOfNumber(text: string): Kind {
  if (INTEGER.test(text)) {
    const value = Number(text);
    if (Number.isSafeInteger(value)) return value === (value | 0) ? 'int' : 'safeInteger';
    if (text.replace('-', '').length > MAX_PRECISION) return 'numeric';
    return BigInt.asIntN(64, BigInt(text)) === BigInt(text) ? 'bigint' : 'hugeInteger';
  }
  if (FRACTION.test(text)) return isExactAsDouble(text) ? 'double' : 'numeric';
  return /^(NaN|[-+]?Inf(inity)?|-?inf|nan)$/.test(text) ? 'nonFinite' : 'text';
}

/** Whether the nearest double gives the same digits back. */
function isExactAsDouble(text: string): boolean {
  if (text.length <= 16 && !/e/i.test(text)) return true;
  const value = Number(text);
  const digits = significantDigitsOf(text);
  if (digits === '') return true;
  if (digits.length > 100 || !Number.isFinite(value)) return false;
  return [value.toExponential(), value.toExponential(digits.length - 1)].some(
    (printed) => significantDigitsOf(printed) === digits,
  );
}

function significantDigitsOf(text: string): string {
  return /[1-9](\d*[1-9])?/.exec(text.replace(/e.*|\./gi, ''))?.[0] ?? '';
}

const ISO_TIME =
  /^[ T]([01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d{1,6}0{0,3})?)?( ?(?:Z|UTC|[-+](?:0\d|1[0-5])(?::?[0-5]\d)?))?$/;

/** Only dates that start with the year are beyond doubt. */
export function kindOfIsoText(text: string): Kind {
  if (text.length < 10 || readIsoDay(text[4] === '/' ? text.replaceAll('/', '-') : text) === undefined) return 'text';
  if (text.length === 10) return 'date';
  const time = ISO_TIME.exec(text.slice(10));
  if (!time) return 'text';
  return time[2] ? 'timestamptz' : 'timestamp';
}

/** Makes a test for dates and timestamps that heeds the options' patterns. */
export function temporalClassifier(settings: TextSettings): (text: string) => Kind {
  const patterns: readonly (readonly [Kind, string | undefined])[] = [
    ['date', settings.dateFormat],
    ['timestamp', settings.timestampNtzFormat],
    [/[XxZOVz]/.test(settings.timestampFormat ?? '') ? 'timestamptz' : 'timestamp', settings.timestampFormat],
  ];
  const tests = patterns.flatMap(([kind, pattern]) =>
    pattern ? [{ kind, format: compileSparkPattern(pattern) }] : [],
  );
  return (text) => {
    const matched = tests.find(({ format }) => format.parse(text, undefined) !== undefined);
    if (matched) return matched.kind;
    const kind = kindOfIsoText(plainDate(text, settings.spelling));
    const hasPattern =
      kind === 'date' ? settings.dateFormat : (settings.timestampFormat ?? settings.timestampNtzFormat);
    return hasPattern ? 'text' : kind;
  };
}

/** Makes the test for a text that carries no type of its own, as a CSV field does. */
export function textClassifier(settings: TextSettings): (text: string) => Kind {
  const kindOfTemporal = temporalClassifier(settings);
  return (padded) => {
    const text = padded.trim();
    if (text === '') return 'none';
    if (settings.specialNumbers.has(text)) return 'nonFinite';
    const temporal = kindOfTemporal(text);
    if (temporal !== 'text') return temporal;
    return /^(true|false)$/i.test(text) ? 'boolean' : kindOfNumber(plainNumber(text, settings.spelling));
  };
}
