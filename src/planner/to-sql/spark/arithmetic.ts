// + - * / and %, with the engine's result types and errors.
import { type DecimalType, isFloating, isIntegral, MAX_PRECISION, sameType } from '../../../columnar/types.js';
import { SqlState } from '../../../common/errors.js';
import { raise } from '../../../connectors/spark/sql.js';
import { type ArithmeticOperator, resultType } from '../../../functions/operators/arithmetic-types.js';
import type { Call } from '../../plan/expression.js';
import type { Term } from '../target.js';
import { castTo, isBetween, isExact } from './terms.js';

/** A checked operation repeats its operands, so nested ones grow threefold at each level. */
const MAX_CHECKED_LENGTH = 4000;
/** Spark's date_add wraps around where the engine fails. No date is within this many days of either. */
const MAX_DAYS = 1_000_000;

export function writeArithmetic(call: Call, args: readonly Term[]): string | undefined {
  const { type, overload } = call;
  const operator = call.name as ArithmeticOperator;
  const [a, b] = args;
  if (args.length === 1) return operator === '-' ? negation(a) : undefined;
  if (a.type.kind === 'date') return dateArithmetic(operator, a, b, type.kind);
  if (a.type.kind !== type.kind || b.type.kind !== type.kind) return undefined;
  const plain = `(${a.sql} ${operator} ${b.sql})`;
  if (isIntegral(type)) return operator === '/' ? castTo(`${a.sql} DIV ${b.sql}`, type) : plain;
  if (type.kind === 'decimal') return decimalArithmetic(operator, a, b, type);
  // Spark divides floats as doubles.
  if (!isFloating(type) || (type.kind === 'float' && operator === '/')) return undefined;
  if (overload.dialect === 'spark' || operator === '%') return plain;
  if (plain.length > MAX_CHECKED_LENGTH) return undefined;
  const infinity = "double('Infinity')";
  const overflows = `abs${plain} = ${infinity} AND abs(${a.sql}) < ${infinity} AND abs(${b.sql}) < ${infinity}`;
  return `IF(${overflows}, ${raise(SqlState.numericValueOutOfRange, 'value out of range: overflow')}, ${plain})`;
}

function negation({ sql, type }: Term): string | undefined {
  return isExact(type) || isFloating(type) ? `(- ${sql})` : undefined;
}

/** Past 38 digits Spark rounds the fraction off, where PostgreSQL's rules keep it. */
function decimalArithmetic(operator: ArithmeticOperator, a: Term, b: Term, type: DecimalType): string | undefined {
  const sparks = resultType(operator, [a, b], 'spark') as DecimalType;
  if (sparks.scale !== type.scale) return undefined;
  // Here the scale depends on the operands' precisions, and Spark may know narrower ones than the plan does.
  const isSensitive = operator === '/' || sparks.precision === MAX_PRECISION;
  const [left, right] = [a, b].map((term) => (isSensitive ? castTo(term.sql, term.type) : term.sql));
  const sql = `(${left} ${operator} ${right})`;
  return sameType(sparks, type) ? sql : castTo(sql, type);
}

function dateArithmetic(operator: ArithmeticOperator, date: Term, other: Term, result: string): string | undefined {
  if (other.type.kind === 'date') return result === 'int' ? `datediff(${date.sql}, ${other.sql})` : undefined;
  if (other.type.kind !== 'int' || !isBetween(other, -MAX_DAYS, MAX_DAYS)) return undefined;
  return `${operator === '+' ? 'date_add' : 'date_sub'}(${date.sql}, ${other.sql})`;
}
