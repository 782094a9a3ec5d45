import type { DatasetExpression } from './dataset.js';
import type { Identifier, Node, QualifiedName } from './name.js';
import type { Query } from './query.js';
import type { IntervalUnits, TypeName } from './type-name.js';

export type NullLiteral = Node<'Null'>;

export interface BooleanLiteral extends Node<'Boolean'> {
  readonly value: boolean;
}

export interface NumberLiteral extends Node<'Number'> {
  /** Such as 12, -1.5, .5 or 1e10. A minus sign in front of a number is part of it. */
  readonly text: string;
  /** Spark's tinyint, smallint, bigint, float, double and decimal. */
  readonly suffix?: 'Y' | 'S' | 'L' | 'F' | 'D' | 'BD';
}

export interface StringLiteral extends Node<'String'> {
  readonly value: string;
}

/** x'1F' */
export interface BinaryLiteral extends Node<'Binary'> {
  readonly value: Uint8Array;
}

/** DATE '2020-01-01', and any other type but an interval before a string. */
export interface TypedLiteral extends Node<'TypedLiteral'> {
  readonly type: TypeName;
  readonly value: string;
}

/**
 * INTERVAL '1 day' has no `units`. INTERVAL '1-2' YEAR TO MONTH and INTERVAL '3' DAY have them, with a sign in front
 * of the string moved into it. Spark's INTERVAL 1 DAY 2 HOURS is read as INTERVAL '1 day 2 hour'.
 */
export interface IntervalLiteral extends Node<'Interval'> {
  readonly value: string;
  readonly units?: IntervalUnits;
  readonly precision?: number;
}

/** $1 has index 1. */
export interface Parameter extends Node<'Parameter'> {
  readonly index: number;
}

/** A column, perhaps with its table in front and struct fields behind. */
export interface Name extends Node<'Name'> {
  readonly parts: QualifiedName;
}

/** `*`, `t.*` or `(expression).*`, in a select list or among arguments: count(*) has it as its only one. */
export interface Star extends Node<'Star'> {
  readonly qualifier: readonly Identifier[];
  readonly operand?: Expression;
  readonly except: readonly QualifiedName[];
}

/** A field of what is not a plain name: (x).f, f(x).f, a[1].f */
export interface Field extends Node<'Field'> {
  readonly operand: Expression;
  readonly name: Identifier;
}

/** An operator that is a function of its symbol: + - * / % div || ~ -> and so on. Prefix ones have one argument. */
export interface Operator extends Node<'Operator'> {
  readonly operator: string;
  readonly args: readonly Expression[];
}

/** `<=>` is also IS NOT DISTINCT FROM. */
export type ComparisonOperator = '=' | '<>' | '<' | '<=' | '>' | '>=' | '<=>';

/** Rows are compared as calls of `row`. */
export interface Compare extends Node<'Compare'> {
  readonly operator: ComparisonOperator;
  readonly left: Expression;
  readonly right: Expression;
}

export interface Logical extends Node<'And' | 'Or'> {
  readonly operands: readonly Expression[];
}

/** NOT IN, NOT LIKE, NOT BETWEEN and IS DISTINCT FROM are a Not around the plain form. */
export interface Not extends Node<'Not'> {
  readonly operand: Expression;
}

export interface Is extends Node<'Is'> {
  readonly operand: Expression;
  readonly test: 'null' | 'true' | 'false' | 'unknown';
  readonly negated: boolean;
}

export interface Between extends Node<'Between'> {
  readonly operand: Expression;
  readonly low: Expression;
  readonly high: Expression;
  readonly symmetric: boolean;
}

export interface InList extends Node<'InList'> {
  readonly operand: Expression;
  readonly values: readonly Expression[];
}

/**
 * `left operator ANY | ALL (right)`, over a subquery or an array. IN (subquery) is = ANY. Spark's LIKE ANY (a, b)
 * becomes an Or of calls.
 */
export interface Quantified extends Node<'Quantified'> {
  /** A comparison, another operator's symbol, or the function like or ilike. */
  readonly operator: string;
  /** Each single test is negated, as in NOT LIKE ALL. */
  readonly negated: boolean;
  readonly quantifier: 'any' | 'all';
  readonly left: Expression;
  readonly right: { readonly query: Query } | { readonly array: Expression };
}

/** (query), EXISTS (query) or ARRAY (query). */
export interface Subquery extends Node<'Subquery'> {
  readonly mode: 'scalar' | 'exists' | 'array';
  readonly query: Query;
}

export interface Case extends Node<'Case'> {
  readonly operand?: Expression;
  readonly branches: readonly { readonly when: Expression; readonly result: Expression }[];
  readonly otherwise?: Expression;
}

export interface Cast extends Node<'Cast'> {
  readonly operand: Expression;
  readonly type: TypeName;
  /** TRY_CAST */
  readonly orNull: boolean;
}

export interface Collate extends Node<'Collate'> {
  readonly operand: Expression;
  readonly collation: QualifiedName;
}

/** Special syntax is a call too: LIKE, EXTRACT, ARRAY[...], (a, b) as row, a[i] as subscript, COALESCE, GROUPING. */
export interface Call extends Node<'Call'> {
  /** In lower case. */
  readonly name: string;
  /** What stands before the name, such as pg_catalog. */
  readonly qualifier?: QualifiedName;
  readonly args: readonly Expression[];
  /** It was not written with its name: it is LIKE, a subscript, (a, b) or the like. Its column is not named after it. */
  readonly implicit?: boolean;
  /** The name that it was written with, if the parser gave it another. */
  readonly writtenName?: string;
  /** It was written without parentheses, like current_date. */
  readonly bare?: boolean;
  readonly distinct?: boolean;
  /** ORDER BY among the arguments. */
  readonly orderBy?: readonly SortItem[];
  readonly withinGroup?: readonly SortItem[];
  readonly filter?: Expression;
  readonly nulls?: 'ignore' | 'respect';
  readonly over?: WindowSpec;
}

/** Only as an argument: `name => value`. */
export interface NamedArgument extends Node<'NamedArgument'> {
  readonly name: Identifier;
  readonly value: Expression;
}

/** Only as an argument of struct or row: `value AS name`. */
export interface Aliased extends Node<'Aliased'> {
  readonly value: Expression;
  readonly name: Identifier;
}

/** Only as an argument. */
export interface Lambda extends Node<'Lambda'> {
  readonly params: readonly Identifier[];
  readonly body: Expression;
  /** `x -> 'a'` is also PostgreSQL's JSON operator. This is that reading, for a function that takes no lambda. */
  readonly otherwise?: Expression;
}

/** Only in the VALUES of an INSERT, and as the new value in an UPDATE. */
export type Default = Node<'Default'>;

export type Expression =
  | NullLiteral
  | BooleanLiteral
  | NumberLiteral
  | StringLiteral
  | BinaryLiteral
  | TypedLiteral
  | IntervalLiteral
  | Parameter
  | Name
  | Star
  | Field
  | Operator
  | Compare
  | Logical
  | Not
  | Is
  | Between
  | InList
  | Quantified
  | Subquery
  | Case
  | Cast
  | Collate
  | Call
  | NamedArgument
  | Aliased
  | Lambda
  | Default
  | DatasetExpression;

export interface SortItem {
  readonly expression: Expression;
  readonly descending: boolean;
  /** Absent when it is left to the dialect. */
  readonly nulls?: 'first' | 'last';
}

export interface WindowSpec {
  /** The named window that this one is, or extends. */
  readonly base?: Identifier;
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly SortItem[];
  readonly frame?: WindowFrame;
  readonly position: number;
}

/** An unbounded start is UNBOUNDED PRECEDING and an unbounded end UNBOUNDED FOLLOWING: the parser refuses others. */
export type FrameBound =
  | { readonly kind: 'unbounded' | 'current' }
  | { readonly kind: 'preceding' | 'following'; readonly offset: Expression };

export interface WindowFrame {
  readonly unit: 'rows' | 'range' | 'groups';
  readonly start: FrameBound;
  readonly end: FrameBound;
  readonly exclude?: 'currentRow' | 'group' | 'ties';
}
