// Chooses a join's build side, and splits its condition into hash keys and the rest.

import { keyPairOf, outputIdsOf } from '../plan/columns.js';
import { and, conjunctsOf, type Expression } from '../plan/expression.js';
import { isDeterministic } from '../plan/expression-tree.js';
import type { Join, LogicalPlan } from '../plan/logical.js';
import { estimateRows } from '../statistics/estimate.js';
import type { JoinKey, Join as PhysicalJoin } from './physical.js';

export interface JoinStrategy
  extends Pick<PhysicalJoin, 'type' | 'buildSide' | 'keys' | 'residual' | 'mark' | 'nullAware'> {
  readonly build: LogicalPlan;
  readonly probe: LogicalPlan;
}

export function chooseJoinStrategy(join: Join): JoinStrategy {
  const buildSide = chooseBuildSide(join);
  const [build, probe] = buildSide === 'left' ? [join.left, join.right] : [join.right, join.left];
  const toKey = keyFinder(probe, build);
  const keys: JoinKey[] = [];
  const rest: Expression[] = [];
  for (const conjunct of conjunctsOf(join.condition)) {
    const key = toKey(conjunct);
    if (key) keys.push(key);
    else rest.push(conjunct);
  }
  const strategy = { type: join.type, buildSide, build, probe, keys, residual: and(rest), mark: join.mark };
  const inKey = join.mark?.test && keys.length + rest.length === 0 ? toKey(join.mark.test) : undefined;
  if (!join.mark || !inKey) return { ...strategy, nullAware: false };
  return { ...strategy, keys: [inKey], mark: { column: join.mark.column }, nullAware: !inKey.nullSafe };
}

function chooseBuildSide(join: Join): 'left' | 'right' {
  if (join.type === 'single' || join.type === 'mark') return 'right';
  // To hold a semi join's left side is to hold all its columns, mark them and read them again. The right needs only keys.
  const leftWeight = join.type === 'semi' || join.type === 'anti' ? 2 : 1;
  return join.buildHint ?? (leftWeight * estimateRows(join.left) < estimateRows(join.right) ? 'left' : 'right');
}

function keyFinder(probe: LogicalPlan, build: LogicalPlan): (condition: Expression) => JoinKey | undefined {
  return (condition) => {
    const pair = isDeterministic(condition) ? keyPairOf(condition, outputIdsOf(probe), outputIdsOf(build)) : undefined;
    return pair && { probe: pair.left, build: pair.right, nullSafe: pair.nullSafe };
  };
}
