// Writes a plan as one SELECT. Nodes are merged into the same SELECT while SQL's order of clauses allows it.
import { SCAN_ALIAS } from '../../connectors/remote.js';
import { isSorted } from '../optimizer/properties/order.js';
import { type ColumnRef, conjunctsOf, type Expression } from '../plan/expression.js';
import type * as logical from '../plan/logical.js';
import { type LogicalPlan, outputOf } from '../plan/logical.js';
import { ExpressionWriter } from './expression.js';
import { decline, type SqlTarget, type Term } from './target.js';

export interface Select {
  readonly from: string;
  readonly where: readonly string[];
  /** By column id. */
  readonly terms: ReadonlyMap<number, Term>;
  /** GROUP BY, ORDER BY and LIMIT. */
  readonly tail: readonly string[];
  /** The last clause that it has. Only `table` and `join` can take another condition, join or grouping. */
  readonly stage: 'table' | 'join' | 'computed' | 'sorted' | 'limited';
}

/** What the statement calls its column at this position. */
export const outputName = (index: number): string => `c${index}`;

/** Throws `Declined` unless the target's rows, and their order if they have one, are sure to be the engine's. */
export function writeQuery(plan: LogicalPlan, target: SqlTarget): string {
  const select = new QueryWriter(target).write(plan);
  if (isSorted(plan) && !hasOrder(select)) decline('an order that passes through a subquery');
  return render(select, outputOf(plan));
}

/** A condition on one table, which it calls `SCAN_ALIAS`. */
export function writeCondition(condition: Expression, relation: logical.Relation, target: SqlTarget): string {
  return new ExpressionWriter(target, tableSelect(relation, SCAN_ALIAS, target).terms).operand(condition).sql;
}

export const hasOrder = (select: Select): boolean => select.tail.some((clause) => clause.startsWith('ORDER BY'));

function tableSelect(relation: logical.Relation, alias: string, target: SqlTarget): Select {
  const { from, columns } = target.table(relation);
  const terms = relation.output.map(({ id, type }, index): [number, Term] => {
    const column = columns[relation.sourceColumns[index]];
    return [id, { ...column, sql: column.sql(alias), type }];
  });
  return { from: `${from} AS ${alias}`, where: [], terms: new Map(terms), tail: [], stage: 'table' };
}

export function render({ from, where, terms, tail }: Select, output: readonly ColumnRef[]): string {
  const items = output.map(({ id }, index) => `${(terms.get(id) as Term).sql} AS ${outputName(index)}`);
  const conditions = where.length > 0 ? [`WHERE ${where.join(' AND ')}`] : [];
  return [`SELECT ${items.join(', ') || `1 AS ${outputName(0)}`} FROM ${from}`, ...conditions, ...tail].join(' ');
}

export class QueryWriter {
  private aliases = 0;

  constructor(private readonly target: SqlTarget) {}

  write(plan: LogicalPlan): Select {
    switch (plan.kind) {
      case 'Relation':
        return tableSelect(plan, this.nextAlias(), this.target);
      case 'Filter': {
        const input = this.writeAtMost(plan.child, ['table', 'join']);
        return { ...input, where: [...input.where, ...this.conditions(plan.condition, input.terms)] };
      }
      case 'Project':
        return this.writeProject(plan);
      case 'Join':
        return this.writeJoin(plan);
      case 'Aggregate':
        return this.writeAggregate(plan);
      case 'Sort':
        return this.writeSort(plan);
      case 'Limit':
        return this.writeLimit(plan);
      default:
        return decline(plan.kind);
    }
  }

  /** The plan's SELECT if it is at one of these stages, and otherwise a new one that reads it as a subquery. */
  protected writeAtMost(plan: LogicalPlan, stages: readonly Select['stage'][]): Select {
    const select = this.write(plan);
    if (stages.includes(select.stage)) return select;
    const alias = this.nextAlias();
    const output = outputOf(plan);
    const terms = output.map(({ id }, index): [number, Term] => [
      id,
      { ...(select.terms.get(id) as Term), sql: `${alias}.${outputName(index)}`, constant: undefined },
    ]);
    return {
      from: `(${render(select, output)}) AS ${alias}`,
      where: [],
      terms: new Map(terms),
      tail: [],
      stage: 'table',
    };
  }

  private writeProject({ child, items }: logical.Project): Select {
    const onlyPicks = items.every(({ expression }) => expression.kind === 'Column');
    // Without any of its aggregates, a SELECT that has no GROUP BY would give a row for each row of its input.
    const input = onlyPicks && items.length > 0 ? this.write(child) : this.writeAtMost(child, ['table', 'join']);
    const writer = new ExpressionWriter(this.target, input.terms);
    const terms = new Map(items.map(({ column, expression }) => [column.id, writer.value(expression)]));
    return { ...input, terms, stage: onlyPicks ? input.stage : 'computed' };
  }

  private writeJoin(join: logical.Join): Select {
    const { type, condition } = join;
    if (!this.target.joinTypes.includes(type)) decline(`a ${type} join`);
    if (type === 'right') return this.writeJoin({ ...join, type: 'left', left: join.right, right: join.left });
    if (type !== 'inner' && type !== 'left' && type !== 'semi' && type !== 'anti') decline(`a ${type} join`);
    const left = this.writeAtMost(join.left, ['table', 'join']);
    const right = this.writeAtMost(join.right, ['table']);
    const terms = new Map([...left.terms, ...right.terms]);
    const on = [...this.conditions(condition, terms), ...right.where].join(' AND ') || 'TRUE';
    if (type === 'semi' || type === 'anti') {
      const test = `${type === 'anti' ? 'NOT ' : ''}EXISTS (SELECT 1 FROM ${right.from} WHERE ${on})`;
      return { ...left, where: [...left.where, test] };
    }
    const from = `${left.from} ${type === 'left' ? 'LEFT JOIN' : 'JOIN'} ${right.from} ON ${on}`;
    return { ...left, from, terms, stage: 'join' };
  }

  private writeAggregate({ child, groups, aggregates }: logical.Aggregate): Select {
    if (groups.length + aggregates.length === 0) decline('an aggregation without columns');
    const input = this.writeAtMost(child, ['table', 'join']);
    const writer = new ExpressionWriter(this.target, input.terms);
    const terms = new Map(aggregates.map((call) => [call.column.id, writer.aggregate(call)]));
    const keys = groups.map(({ column, expression }) => {
      const term = keyTerm(writer, expression);
      const { key, value } = this.target.groupKey(term);
      terms.set(column.id, { ...term, sql: value });
      return key;
    });
    return { ...input, terms, tail: keys.length > 0 ? [`GROUP BY ${keys.join(', ')}`] : [], stage: 'computed' };
  }

  private writeSort({ child, keys }: logical.Sort): Select {
    const input = this.writeAtMost(child, ['table', 'join']);
    const writer = new ExpressionWriter(this.target, input.terms);
    const order = keys.map((key) => this.target.sortKey(keyTerm(writer, key.expression), key));
    return { ...input, tail: [`ORDER BY ${order.join(', ')}`], stage: 'sorted' };
  }

  private writeLimit({ child, count, offset }: logical.Limit): Select {
    if (!Number.isSafeInteger(count) || !Number.isSafeInteger(offset)) decline('an OFFSET without a LIMIT');
    const input = this.writeAtMost(child, ['table', 'join', 'computed', 'sorted']);
    if (isSorted(child) && !hasOrder(input)) decline('an order that passes through a subquery');
    const limit = `LIMIT ${count}${offset > 0 ? ` OFFSET ${offset}` : ''}`;
    return { ...input, tail: [...input.tail, limit], stage: 'limited' };
  }

  protected conditions(condition: Expression, scope: Select['terms']): string[] {
    const writer = new ExpressionWriter(this.target, scope);
    return conjunctsOf(condition).map((conjunct) => writer.operand(conjunct).sql);
  }

  protected nextAlias(): string {
    return `t${++this.aliases}`;
  }
}

/** In GROUP BY and ORDER BY, a number would be taken for a position. */
function keyTerm(writer: ExpressionWriter, expression: Expression): Term {
  const term = writer.operand(expression);
  return term.constant === undefined ? term : decline('a constant key');
}
