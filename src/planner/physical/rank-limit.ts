// `WHERE rank <= 10` above a window asks for the first rows of each partition, and the others need not be sorted.
import { conjunctsOf, type Expression } from '../plan/expression.js';
import { isDeterministic } from '../plan/expression-tree.js';
import type { Window } from '../plan/logical.js';

/** The highest rank that passes the condition, if the window's results do not depend on rows of higher ranks. */
export function maxRankOf({ calls, orderBy }: Window, condition: Expression): number | undefined {
  const areRanks = calls.every(({ call }) => call.kind === 'window' && call.overload.countsEarlierRows);
  if (!areRanks || orderBy.length === 0 || !isDeterministic(condition)) return undefined;
  const bounds = conjunctsOf(condition).flatMap((conjunct) => {
    if (conjunct.kind !== 'Compare' || !['<', '<=', '='].includes(conjunct.operator)) return [];
    const { operator, left, right } = conjunct;
    const isRank = left.kind === 'Column' && calls.some(({ call }) => call.column.id === left.id);
    if (!isRank || right.kind !== 'Literal' || typeof right.value !== 'number') return [];
    return [operator === '<' ? right.value - 1 : right.value];
  });
  return bounds.length > 0 ? Math.max(1, Math.min(...bounds)) : undefined;
}
