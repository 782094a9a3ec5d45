// Telling when two expressions compute the same thing.
import { typeName } from '../../../columnar/types.js';
import type { Value } from '../../../columnar/values.js';
import type { AggregateCall, Expression } from '../../plan/expression.js';
import { operandsOf } from '../../plan/expression-tree.js';
import { memoize } from '../../plan/memoize.js';
import { isVolatile } from './effects.js';

let nextSerial = 0;
/** A number that stands for this very object. */
export const serialOf = memoize((_: object): number => nextSerial++);

/** Expressions with the same fingerprint give the same value on every row. */
export function fingerprintOf(expression: Expression): string {
  return expression.kind === 'Column' ? `#${expression.id}` : fingerprintOfOperation(expression);
}

const fingerprintOfOperation = memoize((expression: Expression): string => {
  if (isVolatile(expression)) return `volatile ${serialOf(expression)}`;
  return `${expression.kind} ${detailOf(expression)}(${operandsOf(expression).map(fingerprintOf)})`;
});

export function fingerprintOfAggregate(call: AggregateCall): string {
  const { overload, column, args, distinct, ignoreNulls, filter, orderBy } = call;
  if (orderBy.length > 0) return `ordered ${serialOf(call)}`;
  const operands = `(${args.map(fingerprintOf)}) ${filter && fingerprintOf(filter)}`;
  return `${serialOf(overload)} ${typeName(column.type)} ${distinct} ${ignoreNulls}${operands}`;
}

function detailOf(expression: Expression): string | number {
  switch (expression.kind) {
    case 'Literal':
      return `${typeName(expression.type)} ${spell(expression.value)}`;
    case 'Parameter':
    case 'GetField':
      return expression.index;
    case 'Call':
      return `${serialOf(expression.overload)} ${typeName(expression.type)}`;
    case 'Cast':
      return `${typeName(expression.type)} ${expression.rules} ${expression.orNull}`;
    case 'Compare':
      return expression.operator + (expression.nullsInside ?? '');
    case 'InList':
      return spell(expression.values);
    case 'Lambda':
      return expression.params.map((param) => param.id).join();
    case 'Subquery':
      return serialOf(expression);
    default:
      return '';
  }
}

/** Unlike equality in SQL, it tells 1.0 from 1.00 and 0 from -0. */
function spell(value: Value): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'object' && value !== null) return `[${Object.values(value).map(spell)}]`;
  return Object.is(value, -0) ? '-0' : String(value);
}

/** The first of each set of equal expressions. The same list if it has no repeats. */
export function withoutRepeats(expressions: readonly Expression[]): readonly Expression[] {
  const seen = new Set<string>();
  const firsts = expressions.filter((expression) => {
    const fingerprint = fingerprintOf(expression);
    if (seen.has(fingerprint) && !isVolatile(expression)) return false;
    seen.add(fingerprint);
    return true;
  });
  return firsts.length === expressions.length ? expressions : firsts;
}
