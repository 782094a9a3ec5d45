// Turns an optimized logical plan into a physical one.
import { sameColumns } from '../plan/columns.js';
import { type ColumnRef, type Expression, type NamedExpression, passThrough, TRUE } from '../plan/expression.js';
import { mapWindowCall, operandsOf } from '../plan/expression-tree.js';
import type * as logical from '../plan/logical.js';
import { type LogicalPlan, outputOf } from '../plan/logical.js';
import { childrenOf, columnsUsedBy, expressionsOf } from '../plan/plan-tree.js';
import { chooseJoinStrategy } from './join.js';
import { keyFiltersOf, throughItems, throughJoin, throughWindow } from './key-filters.js';
import type { KeyFilter, PartialAggregate, PhysicalPlan, Sort } from './physical.js';
import { maxRankOf } from './rank-limit.js';
import { planScan } from './scan.js';

/** What the nodes above ask of a subtree. */
interface Demand {
  readonly keyFilters: readonly KeyFilter[];
  /** No more rows than this will be read. */
  readonly limit?: number;
}

const ALL_ROWS: Demand = { keyFilters: [] };

export function planPhysical(plan: LogicalPlan): PhysicalPlan {
  return new Planner(highestColumnId(plan) + 1).plan(plan, ALL_ROWS);
}

class Planner {
  private readonly definitions = new Map<number, PhysicalPlan>();
  private nextJoinId = 0;
  private recursionDepth = 0;

  constructor(private nextColumnId: number) {}

  plan(node: LogicalPlan, demand: Demand): PhysicalPlan {
    const output = outputOf(node);
    const { keyFilters, limit } = demand;
    switch (node.kind) {
      case 'Relation':
        return planScan(node, TRUE, keyFilters, limit);
      case 'LocalRelation':
        return { kind: 'LocalTableScan', output, rows: node.rows };
      case 'Range':
        return { kind: 'Range', output, start: node.start, end: node.end, step: node.step };
      case 'Project':
        return project(this.plan(node.child, { keyFilters: throughItems(keyFilters, node.items), limit }), node.items);
      case 'Filter':
        if (node.child.kind === 'Relation') return planScan(node.child, node.condition, keyFilters, limit);
        if (node.child.kind === 'Window') {
          return {
            ...node,
            output,
            child: this.planWindow(node.child, keyFilters, maxRankOf(node.child, node.condition)),
          };
        }
        return { ...node, output, child: this.plan(node.child, { keyFilters }) };
      case 'Expand':
      case 'Generate':
        return { ...node, output, child: this.plan(node.child, ALL_ROWS) };
      case 'Join':
        return this.planJoin(node, keyFilters);
      case 'Aggregate':
        return this.planAggregate(node, keyFilters);
      case 'Window':
        return this.planWindow(node, keyFilters);
      case 'Sort':
        return this.planSort(node, limit);
      case 'Limit': {
        const rowsRead = node.count === undefined ? undefined : node.count + node.offset;
        return { ...node, output, child: this.plan(node.child, { keyFilters: [], limit: rowsRead }) };
      }
      case 'MapBatches':
        return this.planMapBatches(node);
      case 'Union':
        return { kind: 'Union', output, inputs: node.inputs.map((input) => this.planArm(input, output, demand)) };
      case 'SubqueryAlias':
        return this.plan(node.child, demand);
      case 'WithCte':
        this.definitions.set(node.cteId, this.plan(node.definition, ALL_ROWS));
        return this.plan(node.child, demand);
      case 'CteRef': {
        const definition = this.definitions.get(node.cteId);
        return definition ? { ...node, kind: 'CteScan', definition } : { ...node, kind: 'WorkTableScan' };
      }
      case 'RecursiveUnion':
        return this.planRecursion(node);
    }
  }

  private planArm(arm: LogicalPlan, output: readonly ColumnRef[], { keyFilters, limit }: Demand): PhysicalPlan {
    const renames = outputOf(arm).map((expression, index) => ({ column: output[index], expression }));
    return this.plan(arm, { keyFilters: throughItems(keyFilters, renames), limit });
  }

  private planJoin(node: logical.Join, keyFilters: readonly KeyFilter[]): PhysicalPlan {
    const id = this.nextJoinId++;
    const strategy = chooseJoinStrategy(node);
    // Tables that are kept from one round of a recursion to the next must not be filtered by one round's keys.
    const own = this.recursionDepth === 0 ? keyFiltersOf(strategy, id) : [];
    const build = this.plan(strategy.build, { keyFilters: throughJoin(keyFilters, strategy, 'build') });
    const probe = this.plan(strategy.probe, { keyFilters: [...own, ...throughJoin(keyFilters, strategy, 'probe')] });
    const mustFit = strategy.nullAware || node.buildHint === 'right';
    return { ...strategy, kind: 'Join', id, output: outputOf(node), build, probe, mustFit };
  }

  private planAggregate(node: logical.Aggregate, keyFilters: readonly KeyFilter[]): PhysicalPlan {
    const output = outputOf(node);
    const child = this.plan(node.child, { keyFilters: throughItems(keyFilters, node.groups) });
    const partial: PartialAggregate = { ...node, kind: 'PartialAggregate', output, child };
    const keys = node.groups.map((group) => group.column);
    return { kind: 'FinalAggregate', output, child: { kind: 'Exchange', output, keys, child: partial } };
  }

  private planSort(node: logical.Sort, limit: number | undefined): PhysicalPlan {
    const inputs = this.computedColumns(node.child);
    const keys = node.keys.map((key) => ({ ...key, expression: inputs.columnFor(key.expression) }));
    const child = inputs.finish();
    return keepOnly({ kind: 'Sort', output: child.output, child, keys, limit }, outputOf(node));
  }

  private planMapBatches({ child, args, ...node }: logical.MapBatches): PhysicalPlan {
    const inputs = this.computedColumns(child);
    const columns = args.map(inputs.columnFor);
    const planned = inputs.finish();
    return {
      ...node,
      child: sameColumns(planned.output, columns) ? planned : project(planned, columns.map(passThrough)),
    };
  }

  private planWindow(node: logical.Window, keyFilters: readonly KeyFilter[], maxRank?: number): PhysicalPlan {
    const inputs = this.computedColumns(node.child, throughWindow(keyFilters, node));
    const partitionBy = node.partitionBy.map(inputs.columnFor);
    const orderBy = node.orderBy.map((key) => ({ ...key, expression: inputs.columnFor(key.expression) }));
    const calls = node.calls.map((call) =>
      mapWindowCall(call, (operand) => (operand.kind === 'Literal' ? operand : inputs.columnFor(operand))),
    );
    const child = inputs.finish();
    const exchange = { kind: 'Exchange', output: child.output, keys: partitionBy, child } as const;
    const output = [...child.output, ...calls.map(({ call }) => call.column)];
    return keepOnly({ kind: 'Window', output, child: exchange, partitionBy, orderBy, calls, maxRank }, outputOf(node));
  }

  private planRecursion(node: logical.RecursiveUnion): PhysicalPlan {
    const anchor = this.plan(node.anchor, ALL_ROWS);
    // Inside the step, this id means the last round, even if it also names the whole table outside.
    this.definitions.delete(node.cteId);
    this.recursionDepth++;
    const step = this.plan(node.step, ALL_ROWS);
    this.recursionDepth--;
    return { ...node, anchor, step };
  }

  /** Sorts and windows work on whole columns, so their expressions are computed by a projection beneath them. */
  private computedColumns(
    child: LogicalPlan,
    keyFilters: readonly KeyFilter[] = [],
  ): {
    columnFor(expression: Expression): ColumnRef;
    finish(): PhysicalPlan;
  } {
    const planned = this.plan(child, { keyFilters });
    const added: NamedExpression[] = [];
    return {
      columnFor: (expression) => {
        if (expression.kind === 'Column') return expression;
        const name = `_w${added.length}`;
        const column: ColumnRef = { kind: 'Column', id: this.nextColumnId++, name, type: expression.type };
        added.push({ column, expression });
        return column;
      },
      finish: () => (added.length === 0 ? planned : project(planned, [...planned.output.map(passThrough), ...added])),
    };
  }
}

function project(child: PhysicalPlan, items: readonly NamedExpression[]): PhysicalPlan {
  const output = items.map((item) => item.column);
  return { kind: 'Project', child: child.kind === 'Sort' ? sortFor(child, items) : child, items, output };
}

function sortFor(sort: Sort, items: readonly NamedExpression[]): Sort {
  if (sort.limit !== undefined) return sort;
  const used = new Set(items.flatMap(({ expression }) => [...columnsUsedBy(expression)]));
  return { ...sort, output: sort.output.filter(({ id }) => used.has(id)) };
}

function keepOnly(plan: PhysicalPlan, columns: readonly ColumnRef[]): PhysicalPlan {
  return plan.output.length === columns.length ? plan : project(plan, columns.map(passThrough));
}

function highestColumnId(plan: LogicalPlan): number {
  const inLambdas = expressionsOf(plan).flatMap(lambdaParameters);
  const own = [...outputOf(plan), ...inLambdas].reduce((highest, column) => Math.max(highest, column.id), 0);
  return childrenOf(plan).reduce((highest, child) => Math.max(highest, highestColumnId(child)), own);
}

function lambdaParameters(expression: Expression): ColumnRef[] {
  const inner = operandsOf(expression).flatMap(lambdaParameters);
  return expression.kind === 'Lambda' ? [...expression.params, ...inner] : inner;
}
