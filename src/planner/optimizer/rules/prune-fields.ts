import type { UsedFields } from '../../../connectors/source.js';
import type { Expression } from '../../plan/expression.js';
import { operandsOf } from '../../plan/expression-tree.js';
import { type LogicalPlan, outputOf } from '../../plan/logical.js';
import { childrenOf, columnsUsedBy, expressionsOf, mapChildren } from '../../plan/plan-tree.js';
import { defineRule } from '../rule.js';

/** By column id. */
type Uses = Map<number, UsedFields>;

/** These use their input only through their expressions. Any other node is taken to use all of it. */
const TRANSPARENT = new Set<LogicalPlan['kind']>([
  'Project',
  'Filter',
  'Sort',
  'Limit',
  'Join',
  'Aggregate',
  'Window',
  'Generate',
]);

/**
 * Tells each source which fields of its structs the query uses. The others may come back NULL, so no type changes.
 * It must run last, since what it notes would not follow later changes of the plan.
 */
export const pruneFields = defineRule('pruneFields', 'root', (plan) => (hasStructs(plan) ? pruneWithin(plan) : plan));

function hasStructs(plan: LogicalPlan): boolean {
  if (plan.kind !== 'Relation') return childrenOf(plan).some(hasStructs);
  return plan.source.prunesFields === true && plan.output.some(({ type }) => type.kind === 'struct');
}

/** For a plan whose whole output is used. */
function pruneWithin(plan: LogicalPlan): LogicalPlan {
  return prune(plan, new Map(outputOf(plan).map(({ id }) => [id, 'all'])));
}

function prune(plan: LogicalPlan, above: Uses): LogicalPlan {
  if (plan.kind === 'Relation' && hasStructs(plan) && !plan.usedFields) {
    const usedFields = plan.output.map(({ id }) => above.get(id) ?? 'all');
    return usedFields.every((used) => used === 'all') ? plan : { ...plan, usedFields };
  }
  if (!TRANSPARENT.has(plan.kind)) return mapChildren(plan, pruneWithin);
  const uses = new Map(above);
  if (plan.kind === 'Project') {
    for (const { column, expression } of plan.items) noteUses(expression, above.get(column.id) ?? 'all', uses);
  } else {
    for (const expression of expressionsOf(plan)) noteUses(expression, 'all', uses);
  }
  return mapChildren(plan, (child) => prune(child, uses));
}

/** `used` is what is needed of the expression's own value. */
function noteUses(expression: Expression, used: UsedFields, uses: Uses): void {
  switch (expression.kind) {
    case 'Column':
      uses.set(expression.id, united(uses.get(expression.id), used));
      break;
    case 'GetField':
      noteUses(expression.operand, { [expression.index]: used }, uses);
      break;
    case 'IsNull':
    case 'IsNotNull':
      noteUses(expression.operand, expression.operand.type.kind === 'struct' ? {} : 'all', uses);
      break;
    case 'Subquery':
      for (const id of columnsUsedBy(expression)) uses.set(id, 'all');
      break;
    default:
      for (const operand of operandsOf(expression)) noteUses(operand, 'all', uses);
  }
}

function united(known: UsedFields | undefined, added: UsedFields): UsedFields {
  if (known === undefined) return added;
  if (known === 'all' || added === 'all') return 'all';
  const fields: Record<string, UsedFields | undefined> = { ...known };
  for (const [index, used] of Object.entries(added)) fields[index] = used && united(fields[index], used);
  return fields;
}
