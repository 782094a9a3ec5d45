// How many rows a join gives.
import { keyPairOf, outputIdsOf } from '../plan/columns.js';
import { and, conjunctsOf, type Expression } from '../plan/expression.js';
import type { Join } from '../plan/logical.js';
import {
  type ColumnEstimate,
  commonValues,
  type Estimate,
  type KeyEstimates,
  shareOfPairs,
} from './column-estimate.js';
import { estimateValues, selectivityOf } from './selectivity.js';

interface Matching {
  /** The average number of right rows that a left row matches. */
  readonly matches: number;
  /** The share of left rows that match any. */
  readonly matched: number;
  /** The key columns, with the values that both sides have. */
  readonly shared: ReadonlyMap<number, ColumnEstimate>;
}

function matchingOf(join: Join, left: Estimate, right: Estimate): Matching {
  const keys: KeyEstimates[] = [];
  const residual: Expression[] = [];
  const shared = new Map<number, ColumnEstimate>();
  let rightKeys = 1;
  for (const conjunct of conjunctsOf(join.condition)) {
    const pair = keyPairOf(conjunct, outputIdsOf(join.left), outputIdsOf(join.right));
    if (!pair) {
      residual.push(conjunct);
      continue;
    }
    const [a, b] = [estimateValues(pair.left, left), estimateValues(pair.right, right)];
    keys.push([a, b]);
    rightKeys *= b.distinct;
    if (pair.left.kind === 'Column') shared.set(pair.left.id, commonValues(a, b));
    if (pair.right.kind === 'Column') shared.set(pair.right.id, commonValues(b, a));
  }
  const both: Estimate = { rows: left.rows * right.rows, column: (id) => left.column(id) ?? right.column(id) };
  const keyShare = shareOfPairs(keys);
  const residualShare = selectivityOf(and(residual), both);
  const matched = Math.min(1, Math.min(right.rows, rightKeys) * keyShare) * Math.sqrt(residualShare);
  return { matches: right.rows * keyShare * residualShare, matched, shared };
}

/** The rows that come out for each left row, leaving aside unmatched right rows. */
export function fanOutOf(join: Join, left: Estimate, right: Estimate): number {
  return fanOut(join, matchingOf(join, left, right));
}

function fanOut({ type }: Join, { matches, matched }: Matching): number {
  switch (type) {
    case 'inner':
    case 'right':
      return matches;
    case 'left':
    case 'full':
      return Math.max(1, matches);
    case 'semi':
      return matched;
    case 'anti':
      return Math.max(0.2, 1 - matched);
    default:
      return 1;
  }
}

/** Products of dozens of tables must stay finite. */
export const MOST_ROWS = 1e100;

export function estimateJoin(join: Join, left: Estimate, right: Estimate): Estimate {
  const matching = matchingOf(join, left, right);
  const least = join.type === 'right' || join.type === 'full' ? right.rows : 1;
  const rows = Math.min(MOST_ROWS, Math.max(least, left.rows * fanOut(join, matching)));
  const keepsOnlyMatches = join.type === 'inner' || join.type === 'semi';
  return {
    rows,
    column(id) {
      const side = outputIdsOf(join.right).has(id) ? right : left;
      const column = (keepsOnlyMatches ? matching.shared.get(id) : undefined) ?? side.column(id);
      return column && column.distinct > rows ? { ...column, distinct: rows } : column;
    },
  };
}
