// Takes a tree of joins apart into tables and conditions, which can be put together again in any order.
import { keyPairOf, outputIdsOf } from '../../plan/columns.js';
import { conjunctsOf, type Expression } from '../../plan/expression.js';
import { type Join, type LogicalPlan, outputOf } from '../../plan/logical.js';
import { columnsUsedBy, expressionsOf } from '../../plan/plan-tree.js';
import { isSafe, isVolatile } from '../properties/effects.js';
import { definitionsOf, substitute, substituteInNode } from '../rewrite/substitute.js';

/** A bit for each table, by its index. */
export type TableSet = bigint;

export interface Table {
  readonly plan: LogicalPlan;
  /**
   * The left, semi, anti, single or mark join whose right side it is. Such a join treats each left row by itself, so
   * it can be made as soon as, or at any time after, the tables that it `needs` are there.
   */
  readonly attachment?: { readonly join: Join; readonly needs: TableSet };
}

export interface Condition {
  readonly expression: Expression;
  /** The tables that must be joined before it is evaluated. */
  readonly needs: TableSet;
}

export interface FlatJoins {
  readonly tables: readonly Table[];
  /** Those that may fail come after those that they followed in the query. */
  readonly conditions: readonly Condition[];
  /** The columns that were only other names for the tables' own. */
  readonly aliases: ReadonlyMap<number, Expression>;
  tablesOf(expression: Expression): TableSet;
}

export function isReorderable(plan: LogicalPlan): boolean {
  switch (plan.kind) {
    case 'Project':
      return plan.items.every((item) => item.expression.kind === 'Column') && isReorderable(plan.child);
    case 'Filter':
      return !isVolatile(plan.condition) && isReorderable(plan.child);
    case 'Join':
      return plan.type !== 'right' && plan.type !== 'full' && !plan.buildHint && !expressionsOf(plan).some(isVolatile);
    default:
      return false;
  }
}

export function flattenJoins(root: LogicalPlan): FlatJoins {
  const tables: Table[] = [];
  const conditions: Condition[] = [];
  const aliases = new Map<number, Expression>();
  const owners = new Map<number, TableSet>();

  const tablesOf = (expression: Expression): TableSet =>
    [...columnsUsedBy(expression)].reduce((set, id) => set | (owners.get(id) ?? 0n), 0n);

  const addTable = (table: Table): TableSet => {
    const set = 1n << BigInt(tables.push(table) - 1);
    const mark = table.attachment?.join.mark;
    for (const { id } of [...outputOf(table.plan), ...(mark ? [mark.column] : [])]) owners.set(id, set);
    return set;
  };

  // What may fail waits for all the tables that were below it, so it sees no row that it did not see before.
  const addConditions = (condition: Expression, below: TableSet, node?: Join): void => {
    for (const conjunct of conjunctsOf(condition)) {
      const expression = substitute(conjunct, aliases);
      const isFree = isSafe(conjunct) || (node !== undefined && isKeyOf(node, conjunct));
      conditions.push({ expression, needs: (isFree && tablesOf(expression)) || below });
    }
  };

  const visit = (plan: LogicalPlan): TableSet => {
    if (!isReorderable(plan)) return addTable({ plan });
    if (plan.kind === 'Project') {
      const below = visit(plan.child);
      for (const [id, column] of definitionsOf(plan.items)) aliases.set(id, substitute(column, aliases));
      return below;
    }
    if (plan.kind === 'Filter') {
      const below = visit(plan.child);
      addConditions(plan.condition, below);
      return below;
    }
    const node = plan as Join;
    const left = visit(node.left);
    if (node.type === 'inner') {
      const below = left | visit(node.right);
      addConditions(node.condition, below, node);
      return below;
    }
    const join = substituteInNode(node, aliases) as Join;
    const used = expressionsOf(join).reduce((set, expression) => set | tablesOf(expression), 0n);
    return left | addTable({ plan: node.right, attachment: { join, needs: mayFail(node) ? left : used } });
  };

  visit(root);
  return { tables, conditions, aliases, tablesOf };
}

function isKeyOf(node: Join, conjunct: Expression): boolean {
  return keyPairOf(conjunct, outputIdsOf(node.left), outputIdsOf(node.right)) !== undefined;
}

/** An uncorrelated scalar subquery with several rows is at fault whichever rows meet it, so it is free to move. */
function mayFail(node: Join): boolean {
  const conjuncts = expressionsOf(node).flatMap(conjunctsOf);
  return node.type === 'single' ? conjuncts.length > 0 : !conjuncts.every(isSafe);
}
