// Which sets of tables can be joined, what that costs, and the plan that does it.
import { outputIdsOf } from '../../plan/columns.js';
import { compare, type Expression } from '../../plan/expression.js';
import type { LogicalPlan } from '../../plan/logical.js';
import {
  type ColumnEstimate,
  commonValues,
  type Estimate,
  type KeyEstimates,
  shareOfPairs,
} from '../../statistics/column-estimate.js';
import { estimateOf } from '../../statistics/estimate.js';
import { fanOutOf, MOST_ROWS } from '../../statistics/join-estimate.js';
import { estimateValues, selectivityOf } from '../../statistics/selectivity.js';
import { isSafe } from '../properties/effects.js';
import { filter, join, partition } from '../rewrite/build.js';
import type { Condition, FlatJoins, Table, TableSet } from './flatten.js';
import { findKeyClasses, type Key } from './key-classes.js';

/** A way to join some of the tables. */
export type JoinTree = {
  readonly tables: TableSet;
  /** The tables that share a key with one of its own. */
  readonly neighbours: TableSet;
  readonly rows: number;
  readonly cost: number;
} & ({ readonly table: Table } | { readonly table?: undefined; readonly left: JoinTree; readonly right: JoinTree });

type EstimatedKey = Key & { readonly values: ColumnEstimate; readonly tableRows: number };

/** Putting a row in a hash table, and looking one up, as multiples of passing one on. */
const BUILD_COST = 2;
const PROBE_COST = 0.25;

const overlaps = (a: TableSet, b: TableSet): boolean => (a & b) !== 0n;
const contains = (whole: TableSet, part: TableSet): boolean => (whole & part) === part;

export class JoinGraph {
  readonly leaves: readonly JoinTree[];
  /** In each class, the key of the largest table comes first. */
  private readonly classes: readonly (readonly EstimatedKey[])[];
  private readonly conditions: readonly (Condition & { readonly share: number })[];
  /** What each table multiplies the rows by, before keys and conditions. */
  private readonly factors: readonly number[];

  constructor(joins: FlatJoins) {
    const { tables } = joins;
    const estimates = tables.map(({ plan }) => estimateOf(plan));
    const setOf = (index: number): TableSet => 1n << BigInt(index);
    const all: Estimate = {
      rows: Math.max(...estimates.map(({ rows }) => rows)),
      column: (id) => estimates[tables.findIndex(({ plan }) => outputIdsOf(plan).has(id))]?.column(id),
    };
    const innerTables = tables.reduce((set, table, index) => (table.attachment ? set : set | setOf(index)), 0n);
    const { classes, others } = findKeyClasses(joins, innerTables);
    const estimated = (key: Key): EstimatedKey => {
      const table = estimates[key.table.toString(2).length - 1];
      return { ...key, values: estimateValues(key.expression, table), tableRows: table.rows };
    };
    this.classes = classes.map((keys) => keys.map(estimated).sort((a, b) => b.tableRows - a.tableRows));
    this.conditions = others.map((condition) => ({ ...condition, share: selectivityOf(condition.expression, all) }));
    this.factors = tables.map(({ attachment }, index) =>
      attachment ? fanOutOf(attachment.join, all, estimates[index]) : estimates[index].rows,
    );
    this.leaves = tables.map((table, index) => {
      const own = classes.filter((keys) => keys.some((key) => key.table === setOf(index)));
      const neighbours = own.flat().reduce((set, key) => set | key.table, 0n);
      return { table, tables: setOf(index), neighbours, rows: estimates[index].rows, cost: 0 };
    });
  }

  /** Whether the two can be joined at all, be it as a cross product. */
  canJoin(a: JoinTree, b: JoinTree): boolean {
    const [ofA, ofB] = [a.table?.attachment, b.table?.attachment];
    if (ofA) return !ofB && contains(b.tables, ofA.needs);
    return !ofB || contains(a.tables, ofB.needs);
  }

  /** Whether they can be joined, and a condition relates them. */
  areLinked(a: JoinTree, b: JoinTree): boolean {
    if (overlaps(a.neighbours, b.tables)) return true;
    if (!this.canJoin(a, b)) return false;
    return a.table?.attachment !== undefined || b.table?.attachment !== undefined || this.between(a, b).length > 0;
  }

  /** `rows` spares estimating again what another tree over the same tables has. */
  join(a: JoinTree, b: JoinTree, rows = this.rowsOf(a.tables | b.tables)): JoinTree {
    const swaps = a.table?.attachment ? true : !b.table?.attachment && a.rows < b.rows;
    const [left, right] = swaps ? [b, a] : [a, b];
    const type = right.table?.attachment?.join.type;
    const built = type === 'single' || type === 'mark' ? right.rows : Math.min(a.rows, b.rows);
    const isHashed = type !== undefined || overlaps(a.neighbours, b.tables) || this.between(a, b).some(isEquality);
    const probes = isHashed ? a.rows + b.rows - built : a.rows * b.rows;
    const cost = a.cost + b.cost + built * BUILD_COST + probes * PROBE_COST + rows;
    return { left, right, tables: a.tables | b.tables, neighbours: a.neighbours | b.neighbours, rows, cost };
  }

  private rowsOf(tables: TableSet): number {
    let rows = 1;
    this.leaves.forEach((leaf, index) => {
      if (overlaps(tables, leaf.tables)) rows *= this.factors[index];
    });
    const keys: KeyEstimates[] = [];
    for (const keyClass of this.classes) {
      const present = keyClass.filter((key) => overlaps(tables, key.table));
      // Each further table is matched with the values that all before it have in common.
      let common = present[0]?.values;
      for (const { values } of present.slice(1)) {
        keys.push([common, values]);
        common = commonValues(common, values);
      }
    }
    for (const { needs, share } of this.conditions) {
      if (contains(tables, needs)) rows *= share;
    }
    return Math.max(1, Math.min(rows * shareOfPairs(keys) || MOST_ROWS, MOST_ROWS));
  }

  /** The conditions that can first be evaluated when the two are joined. */
  private between(a: JoinTree, b: JoinTree): Condition[] {
    const both = a.tables | b.tables;
    const isDone = (side: JoinTree, needs: TableSet): boolean =>
      !side.table?.attachment && contains(side.tables, needs);
    return this.conditions.filter(({ needs }) => contains(both, needs) && !isDone(a, needs) && !isDone(b, needs));
  }

  toPlan(tree: JoinTree): LogicalPlan {
    if (tree.table) return tree.table.attachment ? tree.table.plan : filter(tree.table.plan, this.within(tree.tables));
    const [left, right] = [this.toPlan(tree.left), this.toPlan(tree.right)];
    const conditions = this.between(tree.left, tree.right).map(({ expression }) => expression);
    const ordered = partition(conditions, isSafe).flat();
    const attachment = tree.right.table?.attachment;
    if (attachment) return filter({ ...attachment.join, left, right }, ordered);
    const keys = this.classes.flatMap((keyClass) => {
      const [a, b] = [tree.left, tree.right].map((side) => keyClass.find((key) => overlaps(side.tables, key.table)));
      return a && b ? [compare('=', a.expression, b.expression)] : [];
    });
    return join('inner', left, right, [...keys, ...ordered]);
  }

  /** The conditions on one table alone, with the equalities between its own keys. */
  private within(table: TableSet): Expression[] {
    const equalities = this.classes.flatMap((keyClass) => {
      const [first, ...others] = keyClass.filter((key) => key.table === table);
      return others.map((key) => compare('=', first.expression, key.expression));
    });
    return [
      ...equalities,
      ...this.conditions.filter(({ needs }) => needs === table).map(({ expression }) => expression),
    ];
  }
}

function isEquality({ expression }: Condition): boolean {
  return expression.kind === 'Compare' && (expression.operator === '=' || expression.operator === '<=>');
}
