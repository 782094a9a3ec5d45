// rank(x) WITHIN GROUP (ORDER BY key) and its kin: where one more row would stand. Each comes down to counting rows.
import { SqlState, unsupported } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { type Expression, type SortKey, TRUE } from '../plan/expression.js';
import { columnsUsedBy } from '../plan/plan-tree.js';
import { bindCondition } from './coerce.js';
import { expandMacro } from './macros.js';
import { bindExpression, errorAt, type Scope } from './scope.js';
import { bindSortKeys } from './sort-keys.js';

/** SQL over the keys k0, k1 and so on of a row, and the values v0, v1 and so on that the call gives for them. */
interface Terms {
  readonly before: string;
  readonly beforeOrTied: string;
  readonly keys: string;
}

const countOf = (condition: string): string => `count(*) FILTER (WHERE wanted AND (${condition}))`;

const FORMULAS = new Map<string, (terms: Terms) => string>([
  ['rank', ({ before }) => `1 + ${countOf(before)}`],
  ['dense_rank', ({ before, keys }) => `1 + count(DISTINCT row(${keys})) FILTER (WHERE wanted AND (${before}))`],
  ['percent_rank', ({ before }) => `${countOf(before)}::float8 / greatest(${countOf('true')}, 1)`],
  ['cume_dist', ({ beforeOrTied }) => `(1 + ${countOf(beforeOrTied)})::float8 / (1 + ${countOf('true')})`],
]);

export function isHypothetical(node: Syntax.Call): boolean {
  return node.withinGroup !== undefined && FORMULAS.has(node.name);
}

export function bindHypothetical(node: Syntax.Call, scope: Scope): Expression {
  const keys = bindSortKeys(node.withinGroup ?? [], scope);
  const formula = FORMULAS.get(node.name);
  if (!formula || node.distinct || keys.length !== node.args.length) {
    throw errorAt(node, SqlState.undefinedFunction, `${node.name} takes one value for each key of WITHIN GROUP`);
  }
  const values = node.args.map((arg) => bindExpression(arg, scope));
  if (values.some((value) => columnsUsedBy(value).size > 0)) {
    throw unsupported(`a column among the direct arguments of ${node.name}`, { position: node.position });
  }
  const keyNames = keys.map((_, index) => `k${index}`);
  const sql = formula({
    before: comesFirst(keys, 'false'),
    beforeOrTied: comesFirst(keys, 'true'),
    keys: keyNames.join(', '),
  });
  const params = [...keyNames, ...keys.map((_, index) => `v${index}`), 'wanted'];
  const args = [
    ...keys.map((key) => key.expression),
    ...values,
    node.filter ? bindCondition(node.filter, 'FILTER', scope) : TRUE,
  ];
  return expandMacro({ dialect: 'postgres' }, { params, sql }, args, node, scope);
}

function comesFirst(keys: readonly SortKey[], ifTied: string): string {
  return keys.reduceRight((later, { descending, nullsFirst }, index) => {
    const [key, value] = [`k${index}`, `v${index}`];
    const byValue = `${key} ${descending ? '>' : '<'} ${value}`;
    const byNull = nullsFirst ? `${key} IS NULL AND ${value} IS NOT NULL` : `${key} IS NOT NULL AND ${value} IS NULL`;
    return `${byValue} OR ${byNull} OR ${key} IS NOT DISTINCT FROM ${value} AND (${later})`;
  }, ifTied);
}
