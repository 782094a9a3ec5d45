// The nodes that Spark can run beyond those that databases are sent: every kind of join, unions, windows and Expand.
import { BOOLEAN } from '../../../columnar/types.js';
import { SqlState } from '../../../common/errors.js';
import { MAX_INT, raise } from '../../../connectors/spark/sql.js';
import { isSorted } from '../../optimizer/properties/order.js';
import { keyPairOf, outputIdsOf, usesAny } from '../../plan/columns.js';
import { type ColumnRef, conjunctsOf, type Expression, isNull } from '../../plan/expression.js';
import { someExpression } from '../../plan/expression-tree.js';
import type * as logical from '../../plan/logical.js';
import { type LogicalPlan, outputOf } from '../../plan/logical.js';
import { ExpressionWriter } from '../expression.js';
import { hasOrder, outputName, QueryWriter, render, type Select } from '../query.js';
import { decline, type Term } from '../target.js';
import { isRepeatable } from './repeatable.js';
import { sideToBroadcast } from './sizes.js';
import type { SparkTarget } from './target.js';
import { castTo } from './terms.js';
import { writeWindowCall } from './windows.js';

const JOINS = { inner: 'JOIN', left: 'LEFT JOIN', full: 'FULL JOIN', semi: 'LEFT SEMI JOIN', anti: 'LEFT ANTI JOIN' };

/** Spark takes this for volatile, and so evaluates it only where it stands. */
const pinned = (sql: string): string => `IF(spark_partition_id() >= 0, ${sql}, NULL)`;

/** A division is often safe only for the rows that a join or a condition has left, and Spark would move it past those. */
function needsGuard(expression: Expression): boolean {
  return someExpression(
    expression,
    (node) => node.kind === 'Call' && ['/', '%', 'mod', 'div'].includes(node.name) && node.args[1]?.kind !== 'Literal',
  );
}

export class SparkQueryWriter extends QueryWriter {
  /** The planner tries ever larger plans over the same children. */
  private readonly written = new Map<LogicalPlan, Select>();

  constructor(
    private readonly spark: SparkTarget,
    private readonly maxBroadcastBytes: number,
  ) {
    super(spark);
  }

  /** Throws `Declined` unless Spark's rows, and their order if they have one, are sure to be the engine's. */
  statement(plan: LogicalPlan): string {
    const select = this.write(plan);
    if (isSorted(plan) && !hasOrder(select)) decline('an order that passes through a subquery');
    return render(select, outputOf(plan));
  }

  override write(plan: LogicalPlan): Select {
    const select = this.written.get(plan) ?? this.writeNode(plan);
    this.written.set(plan, select);
    return select;
  }

  private writeNode(plan: LogicalPlan): Select {
    switch (plan.kind) {
      case 'Filter':
        return needsGuard(plan.condition) ? this.writeGuardedFilter(plan) : super.write(plan);
      case 'Project':
        return this.writeGuardedProject(plan);
      case 'Join':
        return this.writeAnyJoin(plan);
      case 'Limit':
        return (plan.count ?? 0) + plan.offset > MAX_INT ? decline('so large a limit') : super.write(plan);
      case 'Union':
        return this.subquery(plan.inputs.map((input) => `(${this.unordered(input)})`).join(' UNION ALL '), plan.output);
      case 'Expand':
        return this.writeExpand(plan);
      case 'Window':
        return this.writeWindow(plan);
      default:
        return super.write(plan);
    }
  }

  private writeGuardedFilter({ child, condition }: logical.Filter): Select {
    const input = this.writeAtMost(child, ['table', 'join']);
    const conjuncts = conjunctsOf(condition);
    const written = this.conditions(condition, input.terms);
    const firstGuarded = conjuncts.findIndex(needsGuard);
    const where = [
      ...input.where,
      ...written.slice(0, firstGuarded),
      pinned(written.slice(firstGuarded).join(' AND ')),
    ];
    // At this stage it cannot end up in the condition of a join, where Spark allows nothing volatile.
    return { ...input, where, stage: 'computed' };
  }

  private writeGuardedProject(plan: logical.Project): Select {
    const select = super.write(plan);
    const terms = new Map(select.terms);
    for (const { column } of plan.items.filter(({ expression }) => needsGuard(expression))) {
      const term = terms.get(column.id) as Term;
      terms.set(column.id, { ...term, sql: pinned(term.sql) });
    }
    return { ...select, terms };
  }

  private writeAnyJoin(join: logical.Join): Select {
    const { type } = join;
    if (type === 'right') return this.writeAnyJoin({ ...join, type: 'left', left: join.right, right: join.left });
    if (type === 'single') return this.writeSingleJoin(join);
    if (type === 'mark') return this.writeMarkJoin(join);
    // A side's own conditions can wait for WHERE or ON only if the other side is never padded for its sake.
    const broadcast = sideToBroadcast(join, this.maxBroadcastBytes);
    const side = (plan: LogicalPlan, stages: Select['stage'][]): Select =>
      plan === broadcast ? this.writeBroadcast(plan) : this.writeAtMost(plan, type === 'full' ? [] : stages);
    const left = side(join.left, ['table', 'join']);
    const right = side(join.right, ['table']);
    const terms = new Map([...left.terms, ...right.terms]);
    const on = [...right.where, ...this.joinConditions(join, terms)].join(' AND ') || 'TRUE';
    return { ...left, from: `${left.from} ${JOINS[type]} ${right.from} ON ${on}`, terms, stage: 'join' };
  }

  private writeBroadcast(plan: LogicalPlan): Select {
    return this.subquery(this.unordered(plan).replace('SELECT', 'SELECT /*+ BROADCAST */'), outputOf(plan));
  }

  /** Spark would test a conjunct that reads one side on all the rows of that side, and not only on those that match. */
  private joinConditions({ condition, left, right }: logical.Join, scope: Select['terms']): string[] {
    const readsBoth = (conjunct: Expression): boolean =>
      [left, right].every((side) => usesAny(conjunct, outputIdsOf(side)));
    if (conjunctsOf(condition).some((conjunct) => needsGuard(conjunct) && !readsBoth(conjunct))) {
      decline('a division over one side of a join');
    }
    return this.conditions(condition, scope);
  }

  /** The right side counts the rows of each key, so that a left row can tell that it has a second match. */
  private writeSingleJoin(join: logical.Join): Select {
    const left = this.writeAtMost(join.left, ['table', 'join']);
    const input = this.writeAtMost(join.right, ['table', 'join']);
    const writer = new ExpressionWriter(this.spark, input.terms);
    const keys = conjunctsOf(join.condition).map((conjunct) => {
      const pair = keyPairOf(conjunct, outputIdsOf(join.left), outputIdsOf(join.right));
      return writer.operand(pair?.right ?? decline('a scalar subquery that is not correlated by equalities')).sql;
    });
    const repeats: ColumnRef = { kind: 'Column', id: -1, name: 'repeats', type: BOOLEAN };
    const sql = `count(*) OVER (${keys.length > 0 ? `PARTITION BY ${keys.join(', ')}` : ''}) > 1`;
    const output = [...outputOf(join.right), repeats];
    const counted = { ...input, terms: new Map(input.terms).set(repeats.id, { sql, type: BOOLEAN }) };
    const right = this.subquery(render(counted, output), output);
    const terms = new Map([...left.terms, ...right.terms]);
    const on = this.conditions(join.condition, terms).join(' AND ') || 'TRUE';
    const failure = raise(
      SqlState.cardinalityViolation,
      'more than one row returned by a subquery used as an expression',
    );
    const check = pinned(`IF(${terms.get(repeats.id)?.sql}, ${failure}, TRUE)`);
    const from = `${left.from} LEFT JOIN ${right.from} ON ${on}`;
    return { from, where: [...left.where, check], terms, tail: [], stage: 'computed' };
  }

  /** Spark's own IN gives FALSE for some unknowns, so the three values are spelled out by EXISTS. */
  private writeMarkJoin(join: logical.Join): Select {
    const { column, test } = join.mark as logical.JoinMark;
    const left = this.writeAtMost(join.left, ['table', 'join']);
    const right = this.writeAtMost(join.right, ['table']);
    const scope = new Map([...left.terms, ...right.terms]);
    const sqlOf = (condition: Expression): string => new ExpressionWriter(this.spark, scope).operand(condition).sql;
    const matches = [...right.where, ...this.joinConditions(join, scope)];
    const exists = (...more: Expression[]): string =>
      `EXISTS (SELECT 1 FROM ${right.from} WHERE ${[...matches, ...more.map(sqlOf)].join(' AND ') || 'TRUE'})`;
    let sql = `(${exists()})`;
    if (test) {
      if (!isRepeatable(join.right) || needsGuard(test)) decline('this IN or ANY');
      // For an equality, finding the unknowns needs no loop over both sides.
      const pair = keyPairOf(test, outputIdsOf(join.left), outputIdsOf(join.right));
      const unknown =
        pair && !pair.nullSafe
          ? `${exists(isNull(pair.right))} OR ${sqlOf(isNull(pair.left))} AND ${exists()}`
          : exists(isNull(test));
      sql = `(CASE WHEN ${exists(test)} THEN TRUE WHEN ${unknown} THEN NULL ELSE FALSE END)`;
    }
    return { ...left, terms: new Map(left.terms).set(column.id, { sql, type: BOOLEAN }), stage: 'computed' };
  }

  private writeExpand({ child, projections, output }: logical.Expand): Select {
    if (output.length === 0) decline('an Expand without columns');
    const { from, where, terms } = this.writeAtMost(child, ['table', 'join']);
    const writer = new ExpressionWriter(this.spark, terms);
    // stack() wants the very same type in each row, down to a decimal's precision.
    const values = projections.flatMap((row) =>
      row.map((value, index) => castTo(writer.operand(value).sql, output[index].type)),
    );
    const names = output.map((_, index) => outputName(index)).join(', ');
    const rows = `stack(${projections.length}, ${values.join(', ')}) AS (${names})`;
    return this.subquery(`SELECT ${rows} FROM ${from} WHERE ${where.join(' AND ') || 'TRUE'}`, output);
  }

  private writeWindow(window: logical.Window): Select {
    if (isSorted(window.child)) decline('a window over sorted rows');
    const input = this.writeAtMost(window.child, ['table', 'join']);
    const terms = new Map(input.terms);
    for (const item of window.calls)
      terms.set(item.call.column.id, writeWindowCall(window, item, this.spark, input.terms));
    return { ...input, terms, stage: 'computed' };
  }

  private unordered(plan: LogicalPlan): string {
    return render(this.write(plan), outputOf(plan));
  }

  private subquery(sql: string, output: readonly ColumnRef[]): Select {
    const alias = this.nextAlias();
    const terms = output.map(({ id, type }, index): [number, Term] => [
      id,
      { sql: `${alias}.${outputName(index)}`, type },
    ]);
    return { from: `(${sql}) AS ${alias}`, where: [], terms: new Map(terms), tail: [], stage: 'table' };
  }
}
