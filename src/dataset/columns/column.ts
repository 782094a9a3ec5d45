// An expression over the columns of a Dataset. It means what it means in Spark, whatever the session's dialect.
import { SqlError, SqlState } from '../../common/errors.js';
import type { SelfBinding } from '../../planner/analyzer/dataset.js';
import { bindExpression } from '../../planner/analyzer/scope.js';
import { ParsedExpressionPrinter } from '../../planner/explain/parsed-expression.js';
import { parseTypeName } from '../../sql/parse.js';
import type * as Syntax from '../../sql/syntax/index.js';
import type { Encoder } from '../encoders/encoder.js';
import type { Literal } from '../values.js';
import * as syntax from './syntax.js';
import type { Apply, Fixed, LiteralTerm, Ref } from './terms.js';
import type { WindowSpec } from './window.js';

const { position } = syntax;

/** Here a string is a value. */
export type Operand = Column | Literal;
/** Here a string is the name of a column. */
export type ColumnOrName = Column | string;

export type OperandTerm<O> = O extends Column<infer Term> ? Term : LiteralTerm<O>;
export type TermOf<C> = C extends string ? Ref<C> : C extends Column<infer Term> | SortOrder<infer Term> ? Term : never;

/** A column that has no name of its own is left out of a row's type. */
export type Unnamed<Term> = Column<Term, never>;
type Binary<Rule, Term, O> = Unnamed<Apply<Rule, Term, OperandTerm<O>>>;

export class SortOrder<Term = unknown> {
  /** Only for the compiler. */
  declare readonly '~order': { readonly term: Term };

  /** @internal */
  constructor(/** @internal */ readonly item: Syntax.SortItem) {}

  nullsFirst(): SortOrder<Term> {
    return new SortOrder({ ...this.item, nulls: 'first' });
  }

  nullsLast(): SortOrder<Term> {
    return new SortOrder({ ...this.item, nulls: 'last' });
  }
}

export class Column<Term = unknown, Name extends string = string> {
  /** Only for the compiler. */
  declare readonly '~column': { readonly term: Term; readonly name: Name };

  /** @internal */
  constructor(
    /** @internal */ readonly node: Syntax.Expression,
    /** @internal */ readonly alias?: string,
  ) {}

  as<Alias extends string>(name: Alias): Column<Term, Alias> {
    return new Column(this.node, name);
  }

  plus<const O extends Operand>(other: O): Binary<'arithmetic', Term, O> {
    return this.operator('+', other);
  }

  minus<const O extends Operand>(other: O): Binary<'arithmetic', Term, O> {
    return this.operator('-', other);
  }

  multiply<const O extends Operand>(other: O): Binary<'arithmetic', Term, O> {
    return this.operator('*', other);
  }

  /** Integers give a double. */
  divide<const O extends Operand>(other: O): Binary<'division', Term, O> {
    return this.operator('/', other);
  }

  mod<const O extends Operand>(other: O): Binary<'arithmetic', Term, O> {
    return this.operator('%', other);
  }

  equalTo<O extends Operand>(other: O): Binary<'comparison', Term, O> {
    return this.compare('=', other);
  }

  notEqual<O extends Operand>(other: O): Binary<'comparison', Term, O> {
    return this.compare('<>', other);
  }

  /** NULL equals NULL. */
  eqNullSafe<O extends Operand>(other: O): Binary<'comparison', Term, O> {
    return this.compare('<=>', other);
  }

  lt<O extends Operand>(other: O): Binary<'comparison', Term, O> {
    return this.compare('<', other);
  }

  leq<O extends Operand>(other: O): Binary<'comparison', Term, O> {
    return this.compare('<=', other);
  }

  gt<O extends Operand>(other: O): Binary<'comparison', Term, O> {
    return this.compare('>', other);
  }

  geq<O extends Operand>(other: O): Binary<'comparison', Term, O> {
    return this.compare('>=', other);
  }

  between<L extends Operand, H extends Operand>(low: L, high: H): Binary<'comparison', Term, L | H> {
    const bounds = { low: this.comparand(low), high: this.comparand(high) };
    return new Column({ kind: 'Between', operand: this.node, ...bounds, symmetric: false, position });
  }

  isin<O extends readonly Operand[]>(...values: O): Binary<'comparison', Term, O[number]> {
    if (values.length === 0) return new Column(syntax.literalOf(false));
    return new Column({
      kind: 'InList',
      operand: this.node,
      values: values.map((value) => this.comparand(value)),
      position,
    });
  }

  isNull(): Unnamed<Apply<Fixed<boolean>, Term>> {
    return new Column(syntax.isNull(this.node));
  }

  isNotNull(): Unnamed<Apply<Fixed<boolean>, Term>> {
    return new Column(syntax.isNull(this.node, true));
  }

  and<O extends Operand>(other: O): Binary<'logic', Term, O> {
    return new Column(syntax.logical('And', this.node, operandNode(other)));
  }

  or<O extends Operand>(other: O): Binary<'logic', Term, O> {
    return new Column(syntax.logical('Or', this.node, operandNode(other)));
  }

  not(): Unnamed<Apply<'logic', Term>> {
    return new Column(syntax.not(this.node));
  }

  like<O extends Operand>(pattern: O): Binary<'text', Term, O> {
    return this.call('like', pattern);
  }

  rlike<O extends Operand>(pattern: O): Binary<'text', Term, O> {
    return this.call('rlike', pattern);
  }

  startsWith<O extends Operand>(prefix: O): Binary<'text', Term, O> {
    return this.call('startswith', prefix);
  }

  endsWith<O extends Operand>(suffix: O): Binary<'text', Term, O> {
    return this.call('endswith', suffix);
  }

  contains<O extends Operand>(part: O): Binary<'text', Term, O> {
    return this.call('contains', part);
  }

  /** An array's element, counted from 0, or a map's value. */
  getItem<O extends Operand>(key: O): Binary<Fixed<unknown>, Term, O> {
    return this.call('subscript', key);
  }

  getField<Field extends string>(name: Field): Column<Apply<Fixed<unknown>, Term>, Field> {
    return new Column({ kind: 'Field', operand: this.node, name: syntax.identifier(name), position }, name);
  }

  /** To an encoder's type, or to one written in SQL. A cast column keeps its name. */
  cast<T = unknown>(type: Encoder<T> | string): Column<Apply<'cast', Term, Fixed<T>>, Name> {
    const target = typeof type === 'string' ? parseTypeName(type, 'spark') : syntax.typeSyntaxOf(type.codec.type);
    return new Column({ kind: 'Cast', operand: this.node, type: target, orNull: false, position }, this.alias);
  }

  over<Keys>(window: WindowSpec<Keys>): Column<Apply<'first', Term, Keys>, never> {
    if (this.node.kind === 'Call') return new Column({ ...this.node, over: window.spec }, this.alias);
    throw new SqlError(SqlState.wrongObjectType, `${this} is neither a built-in aggregate nor a window function`);
  }

  /** NULLs come first. */
  asc(): SortOrder<Term> {
    return new SortOrder({ expression: this.node, descending: false });
  }

  /** NULLs come last. */
  desc(): SortOrder<Term> {
    return new SortOrder({ expression: this.node, descending: true });
  }

  toString(): string {
    return new ParsedExpressionPrinter().show(this.node) + (this.alias === undefined ? '' : ` AS ${this.alias}`);
  }

  private operator<Result>(operator: string, other: Operand): Unnamed<Result> {
    return new Column({ kind: 'Operator', operator, args: [this.node, operandNode(other)], position });
  }

  private compare<Result>(operator: Syntax.ComparisonOperator, other: Operand): Unnamed<Result> {
    return new Column(syntax.compare(operator, this.node, this.comparand(other)));
  }

  /** As an instant, a Date would meet a date in the session's zone, and not equal the date that it came from. */
  private comparand(other: Operand): Syntax.Expression {
    if (!(other instanceof Date)) return operandNode(other);
    const date = new Date(other);
    const node: SelfBinding = {
      kind: 'DatasetExpression',
      label: date.toISOString(),
      bind: (scope) => bindExpression(syntax.literalBeside(date, bindExpression(this.node, scope).type), scope),
      position,
    };
    return node;
  }

  private call<Result>(name: string, other: Operand): Unnamed<Result> {
    return new Column(syntax.call(name, this.node, operandNode(other)));
  }
}

/** @internal */
export function operandNode(operand: unknown): Syntax.Expression {
  return operand instanceof Column ? operand.node : syntax.literalOf(operand);
}

/** @internal */
export function columnNode(column: ColumnOrName): Syntax.Expression {
  if (typeof column === 'string') return syntax.columnNamed(column);
  if (column instanceof Column) return column.node;
  throw new SqlError(SqlState.datatypeMismatch, `a Column or a name is wanted, not a value of type ${typeof column}`);
}

/** @internal */
export function selectItem(column: ColumnOrName): Syntax.SelectItem {
  const alias = typeof column === 'string' ? undefined : column.alias;
  return { expression: columnNode(column), alias: alias === undefined ? undefined : syntax.identifier(alias) };
}

/** @internal */
export function sortItem(key: ColumnOrName | SortOrder): Syntax.SortItem {
  return key instanceof SortOrder ? key.item : { expression: columnNode(key), descending: false };
}
