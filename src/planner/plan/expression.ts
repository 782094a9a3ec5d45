// Resolved expressions: every name is a column id or a function overload, and every cast is explicit.
import { BOOLEAN, type DataType } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import type { Dialect } from '../../common/dialect.js';
import type { ComparisonOperator } from '../../connectors/source.js';
import type { AggregateOverload, GeneratorOverload, ScalarOverload, WindowOverload } from '../../functions/define.js';
import type { LogicalPlan } from './logical.js';

interface Node<Kind extends string> {
  readonly kind: Kind;
  readonly type: DataType;
}

export interface Literal extends Node<'Literal'> {
  readonly value: Value;
  /** It stands for a cast or a calculation, which Spark types otherwise than a number that was written out. */
  readonly computed?: boolean;
}

/** One node of a plan makes each id, and it keeps its meaning wherever it flows. The name is only for show. */
export interface ColumnRef extends Node<'Column'> {
  readonly id: number;
  readonly name: string;
}

/** Only in plans that are described, or kept for many runs. In any other, a parameter is a literal. */
export interface Parameter extends Node<'Parameter'> {
  readonly index: number;
}

/** A function or an operator. */
export interface Call extends Node<'Call'> {
  readonly name: string;
  readonly overload: ScalarOverload;
  readonly args: readonly Expression[];
}

export interface Cast extends Node<'Cast'> {
  readonly operand: Expression;
  /** Whose conversion this is: 2.7 rounds to 3 in PostgreSQL's, and truncates to 2 in Spark's. */
  readonly rules: Dialect;
  /** TRY_CAST: NULL in place of an error. */
  readonly orNull: boolean;
}

/** Both sides hold values alike (decimals have one scale), and compare as columnar/compare.ts says. */
export interface Compare extends Node<'Compare'> {
  /** `<=>` is IS NOT DISTINCT FROM. */
  readonly operator: ComparisonOperator | '<=>';
  readonly left: Expression;
  readonly right: Expression;
  /** Where a NULL inside an array or struct sorts. Last if absent. */
  readonly nullsInside?: 'first' | 'last';
}

/** Operands are evaluated from the left, and no further than needed. */
export interface Variadic extends Node<'And' | 'Or' | 'Coalesce'> {
  readonly operands: readonly Expression[];
}

export interface Unary extends Node<'Not' | 'IsNull' | 'IsNotNull'> {
  readonly operand: Expression;
}

export interface Case extends Node<'Case'> {
  readonly branches: readonly { readonly when: Expression; readonly result: Expression }[];
  readonly otherwise: Expression;
}

/** IN over constants of the operand's type, which may include NULL. Other lists become ORs. */
export interface InList extends Node<'InList'> {
  readonly operand: Expression;
  readonly values: readonly Value[];
}

export interface GetField extends Node<'GetField'> {
  readonly operand: Expression;
  readonly index: number;
}

/** An argument of a higher-order function. Its type is its body's. */
export interface Lambda extends Node<'Lambda'> {
  readonly params: readonly ColumnRef[];
  readonly body: Expression;
}

/**
 * It is correlated if its plan uses columns that it does not make. The optimizer turns every one into a join.
 * scalar: the plan's one column, from at most one row. exists: whether there is a row. any: the three-valued OR of
 * `condition`, which uses the plan's columns and outer ones, over all rows: IN, ANY, and ALL with two NOTs.
 */
export interface Subquery extends Node<'Subquery'> {
  readonly mode: 'scalar' | 'exists' | 'any';
  readonly plan: LogicalPlan;
  readonly condition?: Expression;
}

export type Expression =
  | Literal
  | ColumnRef
  | Parameter
  | Call
  | Cast
  | Compare
  | Variadic
  | Unary
  | Case
  | InList
  | GetField
  | Lambda
  | Subquery;

/** Gives an expression a column. If the expression is that very column, it just passes through. */
export interface NamedExpression {
  readonly column: ColumnRef;
  readonly expression: Expression;
}

export interface SortKey {
  readonly expression: Expression;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
  /** As in Compare. */
  readonly nullsInside?: 'first' | 'last';
}

export interface AggregateCall {
  readonly kind: 'aggregate';
  readonly column: ColumnRef;
  readonly name: string;
  readonly overload: AggregateOverload;
  /** count(*) has none. */
  readonly args: readonly Expression[];
  readonly distinct: boolean;
  readonly ignoreNulls: boolean;
  readonly filter?: Expression;
  readonly orderBy: readonly SortKey[];
}

export interface WindowFunctionCall {
  readonly kind: 'window';
  readonly column: ColumnRef;
  readonly name: string;
  readonly overload: WindowOverload;
  readonly args: readonly Expression[];
  readonly ignoreNulls: boolean;
}

/**
 * In ROWS and GROUPS frames, `offset` is a count. In RANGE frames it is the sort key moved by the offset, such as
 * `day - interval '7 days'`, and `key` is the sort key cast to that same type.
 */
export type FrameBound =
  | { readonly kind: 'unbounded' | 'current' }
  | { readonly kind: 'preceding' | 'following'; readonly offset: Expression; readonly key?: Expression };

export interface WindowFrame {
  readonly unit: 'rows' | 'range' | 'groups';
  readonly start: FrameBound;
  readonly end: FrameBound;
  readonly exclude?: 'currentRow' | 'group' | 'ties';
}

export interface WindowCall {
  readonly call: AggregateCall | WindowFunctionCall;
  readonly frame: WindowFrame;
}

export interface GeneratorCall {
  readonly name: string;
  readonly overload: GeneratorOverload;
  readonly args: readonly Expression[];
  readonly columns: readonly ColumnRef[];
}

/** Hands out the column ids of one statement. */
export class ColumnIds {
  private next = 0;

  column(name: string, type: DataType): ColumnRef {
    return { kind: 'Column', id: this.next++, name, type };
  }

  /** For things other than columns that need telling apart, such as common table expressions. */
  id(): number {
    return this.next++;
  }
}

export const literal = (value: Value, type: DataType): Literal => ({ kind: 'Literal', value, type });
export const TRUE = literal(true, BOOLEAN);
export const FALSE = literal(false, BOOLEAN);

export const not = (operand: Expression): Expression => ({ kind: 'Not', operand, type: BOOLEAN });
export const isNull = (operand: Expression): Expression => ({ kind: 'IsNull', operand, type: BOOLEAN });
export const isNotNull = (operand: Expression): Expression => ({ kind: 'IsNotNull', operand, type: BOOLEAN });
export const passThrough = (column: ColumnRef): NamedExpression => ({ column, expression: column });

export function compare(operator: Compare['operator'], left: Expression, right: Expression): Compare {
  return { kind: 'Compare', operator, left, right, type: BOOLEAN };
}

export function and(operands: readonly Expression[]): Expression {
  const flat = operands.flatMap(conjunctsOf);
  return flat.length > 1 ? { kind: 'And', operands: flat, type: BOOLEAN } : (flat[0] ?? TRUE);
}

export function or(operands: readonly Expression[]): Expression {
  const flat = operands.flatMap((operand) => (operand.kind === 'Or' ? operand.operands : [operand]));
  return flat.length > 1 ? { kind: 'Or', operands: flat, type: BOOLEAN } : (flat[0] ?? FALSE);
}

/** The conditions that must all hold. TRUE has none. */
export function conjunctsOf(condition: Expression): readonly Expression[] {
  if (condition.kind === 'And') return condition.operands.flatMap(conjunctsOf);
  return condition.kind === 'Literal' && condition.value === true ? [] : [condition];
}
