// Reads GROUP BY into its keys and grouping sets.
import { SqlState } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import type { Expression } from '../plan/expression.js';
import { isDeterministic } from '../plan/expression-tree.js';
import { columnsUsedBy } from '../plan/plan-tree.js';
import type { QueryBlock } from './block.js';
import { settle } from './coerce.js';
import { sameExpression } from './identity.js';
import { findName } from './names.js';
import { bindExpression, errorAt, type Scope } from './scope.js';
import { itemAtPosition, type SelectList } from './select-list.js';

/** Indexes into the keys. */
export type KeySet = readonly number[];

export interface Grouping {
  readonly keys: readonly Expression[];
  readonly sets: readonly KeySet[];
}

export const NO_GROUPS: Grouping = { keys: [], sets: [[]] };

/** PostgreSQL's limit. */
const MAX_SETS = 4096;

export function bindGroupBy(node: Syntax.GroupBy, list: SelectList, block: QueryBlock, outer: Scope): Grouping {
  const aliases = { find: (name: Syntax.Identifier) => list.named(name)?.expression, hides: () => false };
  const scope: Scope = { ...outer, aliases, clause: { name: 'GROUP BY', generators: true } };
  const keys: Expression[] = [];
  const indexOf = (key: Expression): number => {
    const index = keys.findIndex((other) => key === other || (sameExpression(key, other) && isDeterministic(key)));
    return index < 0 ? keys.push(key) - 1 : index;
  };
  const bindKey = (key: Syntax.Expression): number => {
    const expression = resolveKey(key, list, scope);
    if (block.usesAggregate(expression)) {
      throw errorAt(key, SqlState.groupingError, 'aggregate functions are not allowed in GROUP BY');
    }
    if (block.usesWindow(expression)) {
      throw errorAt(key, SqlState.windowingError, 'window functions are not allowed in GROUP BY');
    }
    return indexOf(expression);
  };
  if (node.all) {
    const set = list.items.flatMap(({ expression }) => (isImpliedKey(expression, block) ? indexOf(expression) : []));
    return { keys, sets: [set] };
  }
  node.columns?.forEach(bindKey);
  let sets: KeySet[] = [[]];
  for (const element of node.elements) {
    const choices = setsOf(element, bindKey);
    if (sets.length * choices.length > MAX_SETS) throw tooManySets(node);
    sets = sets.flatMap((set) => choices.map((choice) => [...new Set([...set, ...choice])].sort((a, b) => a - b)));
  }
  return { keys, sets: node.distinct ? [...new Map(sets.map((set) => [set.join(), set])).values()] : sets };
}

/** A bare name means an input column before an output column, and either before an outer one. */
function resolveKey(node: Syntax.Expression, list: SelectList, scope: Scope): Expression {
  const item = itemAtPosition(node, list.items, 'GROUP BY', scope);
  const local = node.kind === 'Name' ? findName(node.parts, { ...scope, parent: undefined }) : undefined;
  return (item ?? local)?.expression ?? settle(bindExpression(node, scope), scope);
}

/** GROUP BY ALL takes the items that have no aggregate. */
function isImpliedKey(expression: Expression, block: QueryBlock): boolean {
  if (block.usesAggregate(expression) || block.usesWindow(expression)) return false;
  return columnsUsedBy(expression).size > 0 || !isDeterministic(expression) || block.aggregates.length === 0;
}

function setsOf(element: Syntax.GroupingElement, bindKey: (key: Syntax.Expression) => number): KeySet[] {
  if (element.kind === 'GroupingSet') return [element.expressions.map(bindKey)];
  if (element.kind === 'GroupingSets') return element.elements.flatMap((inner) => setsOf(inner, bindKey));
  const parts = element.sets.map((set) => set.expressions.map(bindKey));
  if (element.kind === 'Rollup') return [...parts.map((_, index) => parts.slice(0, parts.length - index).flat()), []];
  if (2 ** parts.length > MAX_SETS) throw tooManySets(element);
  return parts.reduce<KeySet[]>((sets, part) => sets.flatMap((set) => [[...set, ...part], set]), [[]]);
}

function tooManySets(at: { position: number }): Error {
  return errorAt(at, SqlState.statementTooComplex, `too many grouping sets present (maximum ${MAX_SETS})`);
}
