// A stage's join tables are built one after another, since an upper join's keys may filter the scans under a lower one.
// A small table keeps only one thread busy, so those that wait for no keys are all started at once.
import type { Join, PhysicalPlan } from '../../planner/physical/physical.js';
import { type MemoryBudget, mayKeepRows } from '../memory/budget.js';

/** A build that turns out not to be needed must not have cost much. */
const MOST_SCANNED_ROWS = 300_000;
const MOST_BUILDS = 8;
/** Under a tight memory limit, they keep to their turns. */
const ROOM_BYTES = 64 * 2 ** 20;

export function earlyBuildsOf(joins: readonly Join[], budget: MemoryBudget): Join[] {
  if (joins.length < 2 || !mayKeepRows(budget, ROOM_BYTES)) return [];
  const ids = new Set(joins.map((join) => join.id));
  return joins.filter((join) => scannedRows(join.build, ids) <= MOST_SCANNED_ROWS).slice(0, MOST_BUILDS);
}

/** Infinity if it does more than scan, filter and look up, or waits for the keys of one of these joins. */
function scannedRows(plan: PhysicalPlan, joinIds: ReadonlySet<number>): number {
  switch (plan.kind) {
    case 'Project':
    case 'Filter':
      return scannedRows(plan.child, joinIds);
    case 'Join':
      return plan.keys.length === 0 ? Infinity : scannedRows(plan.build, joinIds) + scannedRows(plan.probe, joinIds);
    case 'Scan': {
      const { source, keyFilters } = plan;
      const isLocal = source.isFiles || source.format === 'memory';
      return isLocal && !keyFilters.some(({ joinId }) => joinIds.has(joinId)) ? source.statistics.rows : Infinity;
    }
    default:
      return Infinity;
  }
}
