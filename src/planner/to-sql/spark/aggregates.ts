import { DOUBLE, decimalType, isFloating, isIntegral } from '../../../columnar/types.js';
import type { AggregateCall } from '../../plan/expression.js';
import { decline, type Term } from '../target.js';
import { builtInNameOf } from './functions.js';
import { castTo } from './terms.js';

const ANY_BIGINT = decimalType(20, 0);
/** Spark takes the mean of narrower decimals in doubles, which rounds some halves the wrong way. */
const LEAST_EXACT_PRECISION = 12;

/** `over` is the OVER clause of a window, or empty. */
export function writeAggregate(call: AggregateCall, args: readonly Term[], over: string): string {
  const { type } = call.column;
  const name = builtInNameOf(call);
  if (args.length > 1 || (call.distinct && over !== '')) decline(`this ${call.name}`);
  if (args.length === 0) return name === 'count' ? `count(*)${over}` : decline(`the aggregate ${call.name}`);
  const [{ sql, type: from }] = args;
  const apply = (aggregate: string, argument = sql): string =>
    `${aggregate}(${call.distinct ? 'DISTINCT ' : ''}${argument})${over}`;
  // Spark sums bigints in a bigint, which may overflow on the way to a total that fits.
  const exactSum = (): string => apply('sum', from.kind === 'bigint' ? castTo(sql, ANY_BIGINT) : sql);
  switch (name) {
    case 'count':
    case 'min':
    case 'max':
    case 'bool_and':
    case 'bool_or':
      return apply(name);
    case 'first':
    case 'last':
      // Only a window says which row that is.
      if (over === '' || call.filter) return decline(`this ${name}`);
      return `${name}(${sql}, ${call.ignoreNulls})${over}`;
    case 'any_value':
      return call.overload.folds ? apply('min') : decline('an any_value that may be NULL');
    case 'sum':
      return castTo(type.kind === 'decimal' ? exactSum() : apply('sum'), type);
    case 'avg':
      if (isFloating(from)) return apply('avg');
      if (isIntegral(from)) return `(${castTo(exactSum(), DOUBLE)} / nullif(${apply('count')}, 0))`;
      if (from.kind !== 'decimal') return decline('this mean');
      return castTo(
        apply('avg', castTo(sql, { ...from, precision: Math.max(from.precision, LEAST_EXACT_PRECISION) })),
        type,
      );
    case 'stddev_samp':
    case 'stddev_pop':
    case 'var_samp':
    case 'var_pop':
      return from.kind === 'double' ? apply(name) : decline(`an exact ${name}`);
    default:
      return decline(`the aggregate ${call.name}`);
  }
}
