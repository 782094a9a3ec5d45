import { integerRangeOf } from '../../../columnar/number/integers.js';
import { divideNumerics, divideToScale, numericOf } from '../../../columnar/number/numeric.js';
import { absWide, remainderWide } from '../../../columnar/number/scaled.js';
import { type DataType, decimalType, isIntegral, NUMERIC } from '../../../columnar/types.js';
import type { Numeric } from '../../../columnar/values.js';
import { powerOfTen } from '../../../columnar/wide.js';
import { type AggregateCall, type ColumnIds, compare, type Expression, literal } from '../../plan/expression.js';
import { outputOf } from '../../plan/logical.js';
import { isVolatile } from '../properties/effects.js';
import { caseWhen, project } from '../rewrite/build.js';
import { aggregateCall, cast, scalarCall } from '../rewrite/calls.js';
import { defineRule } from '../rule.js';

/** Past this, no quotient is sure to keep all its digits anyway. */
const MOST_ADDED_DIGITS = 16;
/** No sum of decimals this narrow can overflow. */
const SUMMABLE_DIGITS = 28;

interface Rewritten {
  readonly calls: readonly AggregateCall[];
  readonly result: Expression;
}

/**
 * In PostgreSQL `sum(price / 2)` adds up numerics of 16 digits or more. If no quotient can have been rounded, the decimals
 * are summed instead, which needs no bigints, and divided once.
 */
export const divideAfterSum = defineRule('divideAfterSum', 'bottomUp', (plan, { ids }) => {
  if (plan.kind !== 'Aggregate') return plan;
  const rewritten = plan.aggregates.map((call) => rewrite(call, ids));
  if (!rewritten.some(Boolean)) return plan;
  const aggregates = plan.aggregates.flatMap((call, index) => rewritten[index]?.calls ?? call);
  const items = outputOf(plan).map((column, index) => ({
    column,
    expression: rewritten[index - plan.groups.length]?.result ?? column,
  }));
  return project({ ...plan, aggregates }, items);
});

function rewrite({ name, args: [quotient], distinct, filter }: AggregateCall, ids: ColumnIds): Rewritten | undefined {
  if (name !== 'sum' || distinct || quotient.kind !== 'Call' || quotient.name !== '/') return undefined;
  const [dividend, divisor] = quotient.args;
  if (quotient.type.kind !== 'numeric' || dividend.kind !== 'Cast' || divisor.kind !== 'Literal') return undefined;
  const value = dividend.operand;
  const added = divisor.value === null ? undefined : digitsAddedBy(divisor.value as Numeric);
  const largest = largestOf(value.type);
  if (added === undefined || !largest || isVolatile(value) || (filter && isVolatile(filter))) return undefined;
  if (divideNumerics(largest, divisor.value as Numeric).scale < largest.scale + added) return undefined;

  // A sum has the largest scale of its terms: that of the quotient nearest to 0, where 0 itself counts as 1.
  const widened = cast(value, decimalType(SUMMABLE_DIGITS, largest.scale));
  const [zero, one] = [0, powerOfTen(largest.scale)].map((unscaled) => literal(unscaled, widened.type));
  const size = caseWhen(compare('=', widened, zero), one, scalarCall('abs', [widened]));
  const calls = [aggregateCall('sum', [value], 'postgres', ids), aggregateCall('min', [size], 'postgres', ids)];
  const [total, least] = calls.map(({ column }) => cast(column, NUMERIC));
  const zeroAtScale = scalarCall('*', [scalarCall('/', [least, divisor]), literal(numericOf(0), NUMERIC)]);
  const product = scalarCall('*', [total, literal(inverseOf(divisor.value as Numeric, added), NUMERIC)]);
  return { calls: calls.map((call) => ({ ...call, filter })), result: scalarCall('+', [product, zeroAtScale]) };
}

/** How many places the divisor's inverse has, if it ends. */
function digitsAddedBy({ unscaled, scale }: Numeric): number | undefined {
  for (let places = 0; places <= MOST_ADDED_DIGITS && unscaled !== 0; places++) {
    if (remainderWide(powerOfTen(scale + places), unscaled) === 0) return places;
  }
  return undefined;
}

function inverseOf(divisor: Numeric, places: number): Numeric {
  return numericOf(divideToScale(numericOf(1), divisor, places), places);
}

/** The value whose quotient has the fewest places. */
function largestOf(type: DataType): Numeric | undefined {
  if (isIntegral(type)) return numericOf(absWide(integerRangeOf(type).min));
  const isSummable = type.kind === 'decimal' && type.precision < SUMMABLE_DIGITS;
  return isSummable ? numericOf(powerOfTen(type.precision), type.scale) : undefined;
}
