import { SqlError, SqlState } from '../../common/errors.js';
import { wordSet } from '../../common/identifiers.js';
import { isReserved } from '../keywords.js';
import { syntaxError, type Token } from '../lexer/token.js';
import type { Expression, IntervalLiteral, NumberLiteral } from '../syntax/index.js';
import { parseString } from './constants.js';
import type { Cursor } from './cursor.js';
import { stringLiteral } from './nodes.js';
import { INTERVAL_UNITS, parseIntervalUnits, parsePrecision, parseType } from './types.js';

/** The protocol counts parameters in 16 bits. */
const MAX_PARAMETER = 65535;
const SPARK_UNIT = /^(year|month|week|day|hour|minute|second|millisecond|microsecond|nanosecond)s?$/;
const PLAIN_NUMBER = /^\s*[+-]?(?:\d+(?:\.\d*)?|\.\d+)\s*$/;
const SECOND_WORDS_OF_TYPES = wordSet('precision varying');

export function parseLiteral(p: Cursor): Expression | undefined {
  const { kind, key, position } = p.token;
  switch (kind) {
    case 'number':
      return parseNumber(p);
    case 'string':
      return stringLiteral(parseString(p), position);
    case 'hexString':
      return { kind: 'Binary', value: decodeHex(p.next()), position };
    case 'parameter':
      return parseParameter(p.next());
    case 'word':
      if (p.accept('null')) return { kind: 'Null', position };
      if (p.acceptOneOf('true', 'false')) return { kind: 'Boolean', value: key === 'true', position };
      if (key === 'interval') return parseInterval(p);
      if (!atTypedLiteral(p)) return undefined;
      return { kind: 'TypedLiteral', type: parseType(p), value: parseString(p), position };
    default:
      return undefined;
  }
}

export function parseNumber(p: Cursor): NumberLiteral {
  const { value, position } = p.next();
  const suffix = /(?:[yslfd]|bd)$/i.exec(value)?.[0].toUpperCase() as NumberLiteral['suffix'];
  if (!suffix) return { kind: 'Number', text: value, position };
  const text = value.slice(0, -suffix.length);
  if ('YSL'.includes(suffix) && /\D/.test(text)) {
    throw syntaxError(`trailing junk after numeric literal at or near "${value}"`, position);
  }
  return { kind: 'Number', text, suffix, position };
}

function parseParameter({ value, position }: Token): Expression {
  const index = Number(value);
  if (index < 1 || index > MAX_PARAMETER) {
    throw new SqlError(SqlState.undefinedParameter, `there is no parameter $${value}`, { position });
  }
  return { kind: 'Parameter', index, position };
}

function decodeHex({ value, position }: Token): Uint8Array {
  const wrong = /[^\da-f]/iu.exec(value);
  if (wrong) {
    const message = `"${wrong[0]}" is not a valid hexadecimal digit`;
    throw new SqlError(SqlState.invalidTextRepresentation, message, { position });
  }
  return Uint8Array.from(Buffer.from(value.length % 2 === 0 ? value : `0${value}`, 'hex'));
}

function atTypedLiteral(p: Cursor): boolean {
  if (isReserved(p.token.key, p.dialect) && !p.at('binary')) return false;
  let ahead = p.at('pg_catalog', '.') ? 3 : 1;
  if (SECOND_WORDS_OF_TYPES.has(p.peek(ahead).key)) ahead++;
  if (p.peek(ahead).key === '(' && p.peek(ahead + 1).kind === 'number') ahead = p.pastParentheses(ahead);
  const { key } = p.peek(ahead);
  if ((key === 'with' || key === 'without') && p.peek(ahead + 1).key === 'time') ahead += 3;
  return p.peek(ahead).kind === 'string';
}

/** Gives nothing if INTERVAL is a column's name here. */
function parseInterval(p: Cursor): IntervalLiteral | undefined {
  const { position } = p;
  if (atSparkQuantity(p, 1)) {
    p.next();
    return parseSparkInterval(p, position);
  }
  const ahead = p.peek(1).key === '(' ? p.pastParentheses(1) : 1 + signLength(p, 1);
  if (p.peek(ahead).kind !== 'string') return undefined;
  p.next();
  const leadingPrecision = parsePrecision(p);
  const value = parseSigned(p);
  const units = parseIntervalUnits(p);
  const precision = units?.to === 'second' ? parsePrecision(p) : leadingPrecision;
  return { kind: 'Interval', value, units, precision, position };
}

function signLength(p: Cursor, ahead: number): number {
  const { key } = p.peek(ahead);
  return key === '-' || key === '+' ? 1 : 0;
}

/** A number and its unit, such as `-3 DAYS` or `'3' DAY`, unless the standard's TO or precision follows. */
function atSparkQuantity(p: Cursor, ahead: number): boolean {
  const at = ahead + signLength(p, ahead);
  const { kind, value } = p.peek(at);
  if ((kind !== 'number' && kind !== 'string') || !PLAIN_NUMBER.test(value)) return false;
  const after = p.peek(at + 2).key;
  return SPARK_UNIT.test(p.peek(at + 1).key) && after !== 'to' && after !== '(';
}

function parseSparkInterval(p: Cursor, position: number): IntervalLiteral {
  const quantities: { amount: string; unit: string }[] = [];
  while (atSparkQuantity(p, 0)) {
    quantities.push({ amount: parseSigned(p).trim(), unit: p.next().key.replace(/s$/, '') });
  }
  const [{ amount, unit }] = quantities;
  const standardUnit = INTERVAL_UNITS.find((candidate) => candidate === unit);
  if (quantities.length === 1 && standardUnit) {
    return { kind: 'Interval', value: amount, units: { from: standardUnit, to: standardUnit }, position };
  }
  const value = quantities.map((quantity) => `${quantity.amount} ${quantity.unit}`).join(' ');
  return { kind: 'Interval', value, position };
}

/** A number or string, with the sign in front of it moved inside. */
function parseSigned(p: Cursor): string {
  const { position } = p;
  const negative = p.acceptOneOf('-', '+') === '-';
  const value = p.token.kind === 'number' ? p.next().value : parseString(p);
  if (!negative) return value;
  // The sign would reach only the first part of '1 day 2 hours'.
  if (/[a-z]/i.test(value)) throw syntaxError('a sign cannot stand before an interval that names its units', position);
  const trimmed = value.trim();
  return trimmed.startsWith('-') ? trimmed.slice(1) : `-${trimmed.replace(/^\+/, '')}`;
}
