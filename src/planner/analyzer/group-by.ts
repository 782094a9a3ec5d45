// Reads GROUP BY into its keys and grouping sets.

import { SqlState } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { idsOf, usesAny } from '../plan/columns.js';
import { isConstant } from '../plan/evaluate.js';
import type { Expression } from '../plan/expression.js';
import { isDeterministic } from '../plan/expression-tree.js';
import { columnsUsedBy } from '../plan/plan-tree.js';
import type { QueryBlock } from './block.js';
import { settle } from './coerce.js';
import { Lookalikes, sameExpression, sameKey } from './identity.js';
import { findName } from './names.js';
import { type At, bindExpression, errorAt, type Scope } from './scope.js';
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
  const indexes = new Lookalikes<number>();
  const indexOf = (key: Expression): number => {
    const similar = indexes.of([key]);
    const known = similar.find(
      (at) => key === keys[at] || (sameKey(key, keys[at], outer.dialect) && isDeterministic(key)),
    );
    if (known !== undefined) return known;
    similar.push(keys.length);
    return keys.push(key) - 1;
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
    const all = { name: 'all', text: 'all', quoted: false, position: node.position };
    const column = outer.dialect === 'spark' && findName([all], { ...outer, parent: undefined });
    const implied = column
      ? [column.expression]
      : list.items.flatMap(({ expression }) => impliedKeys(expression, block));
    return { keys, sets: [[...new Set(implied.map(indexOf))]] };
  }
  node.columns?.forEach(bindKey);
  let sets: KeySet[] = [[]];
  for (const element of node.elements) {
    const choices = setsOf(element, bindKey);
    if (sets.length * choices.length > MAX_SETS) throw tooManySets(node);
    sets = sets.flatMap((set) => choices.map((choice) => set.concat(choice)));
  }
  sets = sets.map((set) => [...new Set(set)].sort((a, b) => a - b));
  return { keys, sets: node.distinct ? [...new Map(sets.map((set) => [set.join(), set])).values()] : sets };
}

/** A bare name means an input column before an output column, and either before an outer one. */
function resolveKey(node: Syntax.Expression, list: SelectList, scope: Scope): Expression {
  const item = itemAtPosition(node, list.items, 'GROUP BY', scope);
  const local = node.kind === 'Name' ? findName(node.parts, { ...scope, parent: undefined }) : undefined;
  const key = (item ?? local)?.expression ?? settle(bindExpression(node, scope), scope);
  if (item || !isConstant(key)) return key;
  // A constant key stands for the item that is written like it, which is then NULL in the rows of totals.
  return list.items.find(({ expression }) => sameExpression(expression, key))?.expression ?? key;
}

/** GROUP BY ALL takes the items that have no aggregate. A generator runs on the groups, so its arguments count instead. */
function impliedKeys(expression: Expression, block: QueryBlock): Expression[] {
  const generators = block.generatorStages.flat().filter(({ columns }) => usesAny(expression, idsOf(columns)));
  if (generators.length > 0) return generators.flatMap(({ args }) => args.flatMap((arg) => impliedKeys(arg, block)));
  if (block.usesAggregate(expression) || block.usesWindow(expression)) return [];
  const varies = columnsUsedBy(expression).size > 0 || !isDeterministic(expression);
  return varies || block.aggregates.length === 0 ? [expression] : [];
}

function setsOf(element: Syntax.GroupingElement, bindKey: (key: Syntax.Expression) => number): KeySet[] {
  if (element.kind === 'GroupingSet') return [element.expressions.map(bindKey)];
  if (element.kind === 'GroupingSets') return element.elements.flatMap((inner) => setsOf(inner, bindKey));
  const parts = element.sets.map((set) => set.expressions.map(bindKey));
  if (element.kind === 'Rollup') return [...parts.map((_, index) => parts.slice(0, parts.length - index).flat()), []];
  if (2 ** parts.length > MAX_SETS) throw tooManySets(element);
  return parts.reduce<KeySet[]>((sets, part) => sets.flatMap((set) => [[...set, ...part], set]), [[]]);
}

function tooManySets(at: At): Error {
  return errorAt(at, SqlState.statementTooComplex, `too many grouping sets present (maximum ${MAX_SETS})`);
}
