// The checks that every rule's result must pass. A failure is a fault in that rule.
import { sameType } from '../../columnar/types.js';
import { sameColumns, usesOnly } from '../plan/columns.js';
import type { Expression } from '../plan/expression.js';
import { type LogicalPlan, outputOf } from '../plan/logical.js';
import { childrenOf, expressionsOf } from '../plan/plan-tree.js';
import { hasSubquery } from './properties/effects.js';
import { columnsMadeBy } from './rewrite/copy.js';

/** What is wrong with a plan that should be ready to run and give the same columns as `original`. */
export function findFault(plan: LogicalPlan, original: LogicalPlan): string | undefined {
  if (!sameColumns(outputOf(plan), outputOf(original))) return 'the output columns changed';
  const made = new Set<number>();
  const visit = (node: LogicalPlan, ctes: ReadonlyMap<number, readonly Expression[]>): string | undefined => {
    const fault = faultOfNode(node, ctes);
    if (fault) return `${node.kind} ${fault}`;
    // An Expand may hand a column of its input on under the same id.
    for (const { id } of node.kind === 'Expand' ? [] : columnsMadeBy(node)) {
      if (made.has(id)) return `column #${id} is made twice`;
      made.add(id);
    }
    let visible = ctes;
    if (node.kind === 'WithCte') visible = new Map(ctes).set(node.cteId, outputOf(node.definition));
    if (node.kind === 'RecursiveUnion') visible = new Map(ctes).set(node.cteId, node.output);
    return childrenOf(node).reduce((found: string | undefined, child) => found ?? visit(child, visible), undefined);
  };
  return visit(plan, new Map());
}

function faultOfNode(node: LogicalPlan, ctes: ReadonlyMap<number, readonly Expression[]>): string | undefined {
  const output = outputOf(node);
  if (new Set(output.map(({ id }) => id)).size < output.length) return 'gives a column twice';
  const inputs = node.kind === 'WithCte' ? [] : childrenOf(node).flatMap(outputOf);
  const available = new Set(inputs.map(({ id }) => id));
  const expressions = expressionsOf(node);
  if (expressions.some(hasSubquery)) return 'still has a subquery';
  if (!expressions.every((expression) => usesOnly(expression, available))) return 'uses a column that its input lacks';

  const fitsOutput = (row: readonly (Expression | undefined)[]): boolean =>
    row.length === output.length && row.every((item, index) => item?.type.kind === output[index].type.kind);
  switch (node.kind) {
    case 'Join':
      if (node.lateral) return 'is still lateral';
      return (node.type === 'mark') === (node.mark !== undefined) ? undefined : 'and its mark disagree';
    case 'Project':
      return node.items.every((item) => sameType(item.column.type, item.expression.type))
        ? undefined
        : 'changes a type';
    case 'Union':
    case 'RecursiveUnion':
      return childrenOf(node).map(outputOf).every(fitsOutput) ? undefined : 'has inputs that do not line up';
    case 'Expand':
      return node.projections.every(fitsOutput) ? undefined : 'has projections that do not line up';
    case 'CteRef':
      return fitsOutput(node.sourceColumns.map((at) => ctes.get(node.cteId)?.[at])) ? undefined : 'lost its definition';
    default:
      return undefined;
  }
}
