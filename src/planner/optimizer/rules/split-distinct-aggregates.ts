import { BIGINT } from '../../../columnar/types.js';
import {
  type AggregateCall,
  and,
  compare,
  type Expression,
  literal,
  type NamedExpression,
  passThrough,
  TRUE,
} from '../../plan/expression.js';
import { mapAggregateCall, mapList, withFields } from '../../plan/expression-tree.js';
import { type Aggregate, type Expand, type LogicalPlan, outputOf } from '../../plan/logical.js';
import { expressionsOf } from '../../plan/plan-tree.js';
import { isSafe, isVolatile } from '../properties/effects.js';
import { fingerprintOf } from '../properties/identity.js';
import { isExactlyComparable } from '../properties/values.js';
import { anyValueOf, valueOverNoRows } from '../rewrite/aggregates.js';
import { caseWhen, coalesce, named, partition, project } from '../rewrite/build.js';
import { aggregateCall } from '../rewrite/calls.js';
import { substitute } from '../rewrite/substitute.js';
import { splitCalls } from '../rewrite/two-stage.js';
import { defineRule, type RuleContext } from '../rule.js';

/**
 * `count(DISTINCT x) GROUP BY k` becomes a grouping by `k, x` below a plain count. Other aggregates go through both
 * stages if they can. If not, or with several sets of DISTINCT arguments, an Expand first gives each its own copy of
 * every row.
 */
export const splitDistinctAggregates = defineRule('splitDistinctAggregates', 'bottomUp', (original, rule) => {
  if (original.kind !== 'Aggregate' || !original.aggregates.some((call) => call.distinct)) return original;
  const plan = withFields(original, { aggregates: mapList(original.aggregates, withoutNeedlessDistinct) });
  if (!plan.aggregates.some((call) => call.distinct) || expressionsOf(plan).some(isVolatile)) return plan;
  // The copies that are meant for others hold NULLs, which a DISTINCT aggregate must skip.
  const isInTheWay = ({ overload, distinct, orderBy, args }: AggregateCall): boolean =>
    overload.orderSensitive === true ||
    (distinct && (overload.acceptsNulls === true || orderBy.length > 0 || args.slice(1).some(isLiteral)));
  return plan.aggregates.some(isInTheWay) ? plan : (splitWithoutCopies(plan, rule) ?? split(plan, rule));
});

const isLiteral = (expression: Expression): boolean => expression.kind === 'Literal';

function withoutNeedlessDistinct(call: AggregateCall): AggregateCall {
  const ignoresRepeats = call.overload.folds?.of.every((fold) => fold === 'min' || fold === 'max');
  return call.distinct && ignoresRepeats ? { ...call, distinct: false } : call;
}

function splitWithoutCopies(plan: Aggregate, { ids }: RuleContext): LogicalPlan | undefined {
  const [distinct, plain] = partition(plan.aggregates, (call) => call.distinct);
  const { args } = distinct[0];
  if (new Set(distinct.map((call) => call.args.map(fingerprintOf).join())).size > 1) return undefined;
  // The arguments come to be computed for rows that a filter leaves out. Of 1.0 and 1.00, such a row might give the one.
  const mayIgnoreFilters = args.every((arg) => isSafe(arg) && isExactlyComparable(arg.type));
  const others = splitCalls(plain, ids, 'first');
  if (!others || (distinct.some((call) => call.filter) && !mayIgnoreFilters)) return undefined;

  const values = args.map((arg) => named(arg, 'value', ids));
  const tallies = distinct.map(({ filter }) => filter && { ...aggregateCall('count', [], 'postgres', ids), filter });
  const overValues = distinct.map((call, index): AggregateCall => {
    const filter = tallies[index] && compare('>', tallies[index].column, literal(0, BIGINT));
    return { ...call, distinct: false, filter, args: values.map((value) => value.column) };
  });
  const lower: Aggregate = {
    ...plan,
    groups: [...plan.groups, ...values],
    aggregates: [...tallies.filter((tally) => tally !== undefined), ...others.partials],
  };
  const groups = plan.groups.map((key) => passThrough(key.column));
  const aggregates = [...overValues, ...others.combiners(others.partials.map((call) => call.column))];
  const items = outputOf(plan).map((column) => ({ column, expression: substitute(column, others.results) }));
  return project({ ...plan, child: lower, groups, aggregates }, items);
}

function split(plan: Aggregate, rule: RuleContext): LogicalPlan {
  const { ids } = rule;
  const [distinct, plain] = partition(plan.aggregates, (call) => call.distinct);
  const argumentSets = new Map<string, NamedExpression[]>();
  const overValues = distinct.map((call): AggregateCall => {
    const args = call.args.map((arg) => (call.filter ? caseWhen(call.filter, arg) : arg));
    const fingerprint = args.map(fingerprintOf).join();
    const items = argumentSets.get(fingerprint) ?? args.map((arg) => named(arg, 'value', ids));
    argumentSets.set(fingerprint, items);
    return { ...call, distinct: false, filter: undefined, args: items.map((item) => item.column) };
  });
  const sets = [...argumentSets.values()];
  const keys = plan.groups;
  const groups = keys.map((key) => passThrough(key.column));
  if (sets.length === 1 && plain.length === 0) {
    return {
      ...plan,
      child: { ...plan, groups: [...keys, ...sets[0]], aggregates: [] },
      groups,
      aggregates: overValues,
    };
  }

  const carried = outputOf(plan.child).map((column) => named(column, column.name, ids));
  const renaming = new Map(carried.map(({ column }, index) => [outputOf(plan.child)[index].id, column]));
  const isPlainCopy = named(TRUE, 'plain', ids);
  const copies = [...sets, ...(plain.length > 0 ? [[isPlainCopy, ...carried]] : [])];
  const partial = plain.map((call): AggregateCall => {
    const moved = mapAggregateCall(call, (expression) => substitute(expression, renaming));
    return {
      ...moved,
      column: named(call.column, '', ids).column,
      filter: and([isPlainCopy.column, moved.filter ?? TRUE]),
    };
  });
  const grouping = [...keys, ...sets.flat(), ...(plain.length > 0 ? [isPlainCopy] : [])];
  const lower: Aggregate = {
    kind: 'Aggregate',
    child: expand(plan.child, keys, copies),
    groups: grouping.map((item) => passThrough(item.column)),
    aggregates: partial,
  };
  const picked = partial.map((call) => ({ ...anyValueOf(call.column, ids), filter: isPlainCopy.column }));
  const results = new Map(
    plain.map((call, index) => {
      const otherwise = valueOverNoRows(call, rule);
      const isPadded = groups.length === 0 && otherwise.value !== null;
      return [call.column.id, isPadded ? coalesce(picked[index].column, otherwise) : picked[index].column];
    }),
  );
  return project(
    { kind: 'Aggregate', child: lower, groups, aggregates: [...overValues, ...picked] },
    outputOf(plan).map((column) => ({ column, expression: substitute(column, results) })),
  );
}

/** Each copy of a row has the keys and its own items, and NULL for the items of the others. */
function expand(child: LogicalPlan, keys: readonly NamedExpression[], copies: readonly NamedExpression[][]): Expand {
  const projections = copies.map((own) => [
    ...keys.map((key) => key.expression),
    ...copies.flatMap((items) =>
      items.map(({ expression }) => (items === own ? expression : literal(null, expression.type))),
    ),
  ]);
  return { kind: 'Expand', child, projections, output: [...keys, ...copies.flat()].map((item) => item.column) };
}
