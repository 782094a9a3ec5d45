// The types of the operands and of the result of + - * / and %.
import {
  type DataType,
  type DecimalType,
  DOUBLE,
  decimalType,
  isFloating,
  isIntegral,
  MAX_PRECISION,
  NUMERIC,
} from '../../columnar/types.js';
import type { Dialect } from '../../common/dialect.js';
import { commonType, decimalTypeOf, postgresDecimal } from '../coercion.js';
import { type Argument, anyOf } from '../signature.js';

export type ArithmeticOperator = '+' | '-' | '*' | '/' | '%';

export const INTEGER = anyOf('tinyint', 'smallint', 'int', 'bigint');
export const NUMBER = anyOf('tinyint', 'smallint', 'int', 'bigint', 'float', 'double', 'decimal', 'numeric');

/** Both operands become one type, except that decimals keep their own precision and scale. */
export function operandTypes(operator: ArithmeticOperator, args: readonly Argument[], dialect: Dialect): DataType[] {
  const [a, b] = args.map(({ type }) => type);
  const isSparkDivision = operator === '/' && dialect === 'spark';
  if (isFloating(a) || isFloating(b)) return a.kind === b.kind && !isSparkDivision ? [a, b] : [DOUBLE, DOUBLE];
  if (isIntegral(a) && isIntegral(b)) {
    const common = isSparkDivision ? DOUBLE : (commonType([a, b], dialect) as DataType);
    return [common, common];
  }
  if (a.kind === 'numeric' || b.kind === 'numeric') return [NUMERIC, NUMERIC];
  const [left, right] = args.map(decimalTypeOf);
  if (dialect === 'spark') return [left, right];
  const { precision, scale } = exactResult(operator, left, right);
  // Capping the precision keeps columns fast. Constants have nothing to gain from it.
  const overflows = precision > MAX_PRECISION && args.every(({ constant }) => constant !== undefined);
  const isFixed = operator !== '/' && !overflows && postgresDecimal(precision, scale).kind === 'decimal';
  return isFixed ? [left, right] : [NUMERIC, NUMERIC];
}

/** For operands that have the types above. */
export function resultType(operator: ArithmeticOperator, args: readonly Argument[], dialect: Dialect): DataType {
  const [a, b] = args.map(({ type }) => type);
  if (a.kind !== 'decimal' || b.kind !== 'decimal') return a;
  const { precision, scale } = exactResult(operator, a, b);
  if (dialect === 'postgres' || precision <= MAX_PRECISION) return postgresDecimal(precision, scale);
  // Spark gives up digits after the point to keep those before it.
  const keptScale = Math.max(MAX_PRECISION - (precision - scale), Math.min(scale, SPARK_MIN_SCALE));
  return decimalType(MAX_PRECISION, keptScale);
}

const SPARK_MIN_SCALE = 6;

/** The result if precision had no bound. */
function exactResult(operator: ArithmeticOperator, a: DecimalType, b: DecimalType): DecimalType {
  const [aWhole, bWhole] = [a.precision - a.scale, b.precision - b.scale];
  const scale = Math.max(a.scale, b.scale);
  switch (operator) {
    case '+':
    case '-':
      return decimalType(Math.max(aWhole, bWhole) + scale + 1, scale);
    case '*':
      return decimalType(a.precision + b.precision + 1, a.scale + b.scale);
    case '%':
      return decimalType(Math.min(aWhole, bWhole) + scale, scale);
    case '/': {
      const fraction = Math.max(SPARK_MIN_SCALE, a.scale + b.precision + 1);
      return decimalType(aWhole + b.scale + fraction, fraction);
    }
  }
}
