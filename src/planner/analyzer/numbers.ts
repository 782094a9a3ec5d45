// The type and value of a number as it is written.
import { BIGINT, type DataType, DOUBLE, FLOAT, INT, NUMERIC, SMALLINT, TINYINT } from '../../columnar/types.js';
import { wide } from '../../columnar/wide.js';
import type { Dialect } from '../../common/dialect.js';
import { type SqlError, SqlState } from '../../common/errors.js';
import { typeOfNumeric } from '../../functions/coercion.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { type Literal, literal } from '../plan/expression.js';
import { errorAt } from './scope.js';

const INTEGER_SUFFIXES: Readonly<Record<string, readonly [DataType, number]>> = {
  Y: [TINYINT, 8],
  S: [SMALLINT, 16],
  L: [BIGINT, 64],
};

/** PostgreSQL's limit on the digits before the point. */
const MAX_EXPONENT = 131072;
const SURELY_AN_INT = /^-?\d{1,9}$/;

export function isIntegerLiteral(node: Syntax.NumberLiteral): boolean {
  return !node.suffix && /^-?\d+$/.test(node.text);
}

export function bindNumber(node: Syntax.NumberLiteral, dialect: Dialect): Literal {
  const { text, suffix } = node;
  if (!suffix && SURELY_AN_INT.test(text)) return literal(Number(text) + 0, INT);
  if (suffix === 'F') return floating(Math.fround(Number(text)), FLOAT, node);
  if (suffix === 'D' || (!suffix && dialect === 'spark' && /e/i.test(text)))
    return floating(Number(text), DOUBLE, node);
  if (suffix && suffix !== 'BD') {
    const [type, bits] = INTEGER_SUFFIXES[suffix];
    if (!fits(BigInt(text), bits)) throw outOfRange(node);
    return literal(wide(BigInt(text)), type);
  }
  if (isIntegerLiteral(node)) {
    const value = BigInt(text);
    if (fits(value, 64)) return literal(wide(value), fits(value, 32) ? INT : BIGINT);
  }
  return exact(node, dialect);
}

function exact(node: Syntax.NumberLiteral, dialect: Dialect): Literal {
  const [mantissa, exponent = '0'] = node.text.toLowerCase().split('e');
  if (Math.abs(Number(exponent)) > MAX_EXPONENT) throw outOfRange(node);
  const [whole, fraction = ''] = mantissa.split('.');
  const shift = fraction.length - Number(exponent);
  const scale = Math.max(shift, 0);
  const unscaled = BigInt(whole + fraction) * 10n ** BigInt(scale - shift);
  const type = typeOfNumeric({ unscaled: wide(unscaled), scale });
  if (type.kind === 'decimal') return literal(wide(unscaled), type);
  if (dialect === 'spark') throw outOfRange(node);
  return literal({ unscaled: wide(unscaled), scale }, NUMERIC);
}

function floating(value: number, type: DataType, node: Syntax.NumberLiteral): Literal {
  if (!Number.isFinite(value)) throw outOfRange(node);
  return literal(value, type);
}

function fits(value: bigint, bits: number): boolean {
  return BigInt.asIntN(bits, value) === value;
}

function outOfRange(node: Syntax.NumberLiteral): SqlError {
  return errorAt(node, SqlState.numericValueOutOfRange, `the number ${node.text}${node.suffix ?? ''} is out of range`);
}
