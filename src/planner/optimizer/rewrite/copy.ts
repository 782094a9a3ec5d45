// Using a plan twice. One node makes each column id, so the second use is a copy with ids of its own.
import { unsupported } from '../../../common/errors.js';
import type { ColumnIds, ColumnRef, NamedExpression } from '../../plan/expression.js';
import { type CteRef, type LogicalPlan, outputOf, type WithCte } from '../../plan/logical.js';
import { isVolatilePlan } from '../properties/effects.js';
import { project } from './build.js';
import { isPassThrough, substituteInNode, transformWithSubqueries } from './substitute.js';

/** The columns that first appear at this node. */
export function columnsMadeBy(plan: LogicalPlan): readonly ColumnRef[] {
  const made = (items: readonly NamedExpression[]): ColumnRef[] =>
    items.filter((item) => !isPassThrough(item)).map((item) => item.column);
  switch (plan.kind) {
    case 'Project':
      return made(plan.items);
    case 'Aggregate':
      return [...made(plan.groups), ...plan.aggregates.map((call) => call.column)];
    case 'Join':
      return plan.mark ? [plan.mark.column] : [];
    case 'Window':
    case 'Generate':
      return outputOf(plan).slice(outputOf(plan.child).length);
    case 'Filter':
    case 'Sort':
    case 'Limit':
    case 'SubqueryAlias':
    case 'WithCte':
      return [];
    default:
      return outputOf(plan);
  }
}

/** Its output lines up with the original's by position. */
export function copyPlan(plan: LogicalPlan, ids: ColumnIds): LogicalPlan {
  const columns = new Map<number, ColumnRef>();
  const cteIds = new Map<number, number>();
  transformWithSubqueries(plan, (node) => {
    for (const { id, name, type } of columnsMadeBy(node)) columns.set(id, ids.column(name, type));
    if (node.kind === 'WithCte' || node.kind === 'RecursiveUnion') cteIds.set(node.cteId, ids.id());
    return node;
  });
  return transformWithSubqueries(plan, (node) => {
    const copy = renameOutput(substituteInNode(node, columns), (column) => columns.get(column.id) ?? column);
    return 'cteId' in copy ? { ...copy, cteId: cteIds.get(copy.cteId) ?? copy.cteId } : copy;
  });
}

function renameOutput(plan: LogicalPlan, rename: (column: ColumnRef) => ColumnRef): LogicalPlan {
  const renamed = <T extends { readonly column: ColumnRef }>(item: T): T => ({ ...item, column: rename(item.column) });
  switch (plan.kind) {
    case 'Range':
      return renamed(plan);
    case 'Project':
      return { ...plan, items: plan.items.map(renamed) };
    case 'Aggregate':
      return { ...plan, groups: plan.groups.map(renamed), aggregates: plan.aggregates.map(renamed) };
    case 'Join':
      return plan.mark ? { ...plan, mark: renamed(plan.mark) } : plan;
    case 'Window':
      return { ...plan, calls: plan.calls.map((window) => ({ ...window, call: renamed(window.call) })) };
    case 'Generate': {
      const generators = plan.generators.map((call) => ({ ...call, columns: call.columns.map(rename) }));
      return { ...plan, generators, ordinality: plan.ordinality && rename(plan.ordinality) };
    }
    default:
      return 'output' in plan ? { ...plan, output: plan.output.map(rename) } : plan;
  }
}

export function referencesTo(cteId: number, plan: LogicalPlan): CteRef[] {
  const references: CteRef[] = [];
  transformWithSubqueries(plan, (node) => {
    if (node.kind === 'CteRef' && node.cteId === cteId) references.push(node);
    return node;
  });
  return references;
}

/** The CTE's child, with the definition in the place of each reference. */
export function inlineCte({ cteId, definition, child }: WithCte, ids: ColumnIds): LogicalPlan {
  let uses = 0;
  return transformWithSubqueries(child, (node) => {
    if (node.kind !== 'CteRef' || node.cteId !== cteId) return node;
    if (uses > 0 && isVolatilePlan(definition)) {
      throw unsupported('reading a correlated WITH query that calls a volatile function more than once');
    }
    const source = uses++ === 0 ? definition : copyPlan(definition, ids);
    const columns = outputOf(source);
    const items = node.output.map((column, index) => ({ column, expression: columns[node.sourceColumns[index]] }));
    return project(source, items);
  });
}
