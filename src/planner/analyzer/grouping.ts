// Plans the aggregation of a SELECT, and restates what comes after it in terms of its groups.
import { INT } from '../../columnar/types.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { isConstant } from '../plan/evaluate.js';
import { type ColumnRef, compare, type Expression, literal } from '../plan/expression.js';
import type { Rewrite } from '../plan/expression-tree.js';
import { type LogicalPlan, outputOf } from '../plan/logical.js';
import type { GroupingCall, QueryBlock } from './block.js';
import { substitute } from './copies.js';
import { type Grouping, NO_GROUPS } from './group-by.js';
import { aggregateBySets } from './grouping-sets.js';
import { Lookalikes, sameExpression, sameKey } from './identity.js';
import { nameOutputs } from './plans.js';
import { errorAt, type Scope } from './scope.js';

interface Aggregation {
  readonly plan: LogicalPlan;
  /** Throws if the expression uses a column that is neither grouped nor aggregated. */
  readonly rewrite: Rewrite<Expression>;
}

export function planAggregation(child: LogicalPlan, grouping: Grouping, block: QueryBlock, scope: Scope): Aggregation {
  const { keys, sets } = grouping;
  const named = keys.map((expression) => ({
    name: expression.kind === 'Column' ? expression.name : 'key',
    expression,
  }));
  const groups = nameOutputs(child, named, scope);
  const isPlain = sets.length === 1 && sets[0].length === keys.length;
  const plan: LogicalPlan = isPlain
    ? { kind: 'Aggregate', child, groups, aggregates: block.aggregates }
    : aggregateBySets(child, groups, sets, block.aggregates, scope);
  const output = outputOf(plan);
  const setNumber = isPlain ? undefined : output[keys.length];
  const groupingValues = new Map(
    block.groupingCalls.map((call) => [call.column.id, groupingValue(call, grouping, setNumber)]),
  );
  const inputIds = new Set(outputOf(child).map((column) => column.id));
  const indexes = new Lookalikes<number>();
  for (const [index, key] of keys.entries()) indexes.of([key]).push(index);
  const replacement = (part: Expression): Expression | undefined => {
    const similar = indexes.of([part]);
    // Two volatile keys may look alike, so the very same one comes first. A constant key stands only for the very
    // item that it was taken from, and not for every equal constant.
    const index =
      similar.find((at) => keys[at] === part) ??
      similar.find((at) => !isConstant(keys[at]) && sameKey(part, keys[at], scope.dialect));
    if (index !== undefined) return output[index];
    if (part.kind !== 'Column') return undefined;
    if (inputIds.has(part.id)) throw notGrouped(part, block, scope);
    return groupingValues.get(part.id);
  };
  return { plan, rewrite: (expression) => substitute(expression, replacement) };
}

/** A bit for each argument, the last one lowest, that is set where the grouping set lacks that key. */
function groupingValue(call: GroupingCall, grouping: Grouping, setNumber: ColumnRef | undefined): Expression {
  const { keys, sets } = grouping;
  const { type } = call.column;
  const args = call.args.length > 0 ? call.args : keys;
  const indexes = args.map((arg) => keys.findIndex((key) => sameExpression(key, arg)));
  if (indexes.includes(-1) || grouping === NO_GROUPS) {
    const message = 'arguments to GROUPING must be grouping expressions of the associated query level';
    throw errorAt(call, SqlState.groupingError, message);
  }
  if (indexes.length > (type.kind === 'bigint' ? 53 : 31)) {
    throw errorAt(call, SqlState.programLimitExceeded, 'GROUPING has too many arguments');
  }
  const masks = sets.map((set) => indexes.reduce((mask, index) => mask * 2 + (set.includes(index) ? 0 : 1), 0));
  const otherwise = literal(0, type);
  const branches = masks.flatMap((mask, number) =>
    mask === 0 || !setNumber
      ? []
      : { when: compare('=', setNumber, literal(number, INT)), result: literal(mask, type) },
  );
  return branches.length === 0 ? otherwise : { kind: 'Case', branches, otherwise, type };
}

function notGrouped(column: ColumnRef, block: QueryBlock, scope: Scope): SqlError {
  const visible = scope.columns.find(({ expression }) => sameExpression(expression, column));
  const name = visible ? [...visible.table.slice(-1), visible.name].join('.') : column.name;
  const message = `column "${name}" must appear in the GROUP BY clause or be used in an aggregate function`;
  return new SqlError(SqlState.groupingError, message, { position: block.mentions.get(column.id) });
}
