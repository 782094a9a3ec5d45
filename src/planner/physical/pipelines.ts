// Cuts a physical plan into pipelines: runs of operators that pass rows on without holding them.
import type { ColumnRef } from '../plan/expression.js';
import {
  type Expand,
  emitsBuildRows,
  type Filter,
  type Generate,
  type Join,
  type PhysicalPlan,
  type Project,
  type Union,
} from './physical.js';

export type Operator = Project | Filter | Expand | Generate | Join;

/** The second pass of a join that emits build rows: it reads them, with their marks. */
export interface BuildRows {
  readonly kind: 'BuildRows';
  readonly join: Join;
  readonly output: readonly ColumnRef[];
}

/** The result of a join that did not fit in memory, and so was not fused with what follows it. */
export interface JoinedRows {
  readonly kind: 'JoinedRows';
  readonly join: Join;
  readonly output: readonly ColumnRef[];
}

export type PipelineSource = Exclude<PhysicalPlan, Operator | Union> | BuildRows | JoinedRows;

export interface Pipeline {
  readonly source: PipelineSource;
  /** From the source up. */
  readonly operators: readonly Operator[];
}

/** The pipelines that, run one after another, give the plan's rows. */
export function pipelinesOf(plan: PhysicalPlan, above: readonly Operator[] = []): Pipeline[] {
  switch (plan.kind) {
    case 'Project':
    case 'Filter':
    case 'Expand':
    case 'Generate':
      return pipelinesOf(plan.child, [plan, ...above]);
    case 'Join': {
      const probes = pipelinesOf(plan.probe, [plan, ...above]);
      if (!emitsBuildRows(plan)) return probes;
      return [...probes, { source: { kind: 'BuildRows', join: plan, output: plan.build.output }, operators: above }];
    }
    case 'Union':
      return plan.inputs.flatMap((child) => {
        const items = plan.output.map((column, index) => ({ column, expression: child.output[index] }));
        return pipelinesOf(child, [{ kind: 'Project', child, items, output: plan.output }, ...above]);
      });
    default:
      return [{ source: plan, operators: above }];
  }
}
