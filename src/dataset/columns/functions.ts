// Where Columns come from. Only the functions whose types the compiler should know are written out here.
import { SqlError, SqlState } from '../../common/errors.js';
import { parseQuery } from '../../sql/parse.js';
import type * as Syntax from '../../sql/syntax/index.js';
import type { Literal } from '../values.js';
import {
  Column,
  type ColumnOrName,
  columnNode,
  type Operand,
  type OperandTerm,
  operandNode,
  type TermOf,
  type Unnamed,
} from './column.js';
import type { NameOf } from './rows.js';
import { call, columnNamed, identifier, literalOf, position, STAR } from './syntax.js';
import type { Apply, Fixed, LiteralTerm, Ref } from './terms.js';

/** `a.b` is a field or a qualified column. A name that holds a dot goes between backquotes. */
export function col<Name extends string>(name: Name): Column<Ref<Name>, NameOf<Name>> {
  return new Column(columnNamed(name));
}

/** A number is an int if it can be, and otherwise a double. */
export function lit<const Value extends Literal>(value: Value): Unnamed<LiteralTerm<Value>> {
  return new Column(literalOf(value));
}

/** An expression in Spark's SQL, with an alias or without. */
export function expr(text: string): Column {
  const { body, ...clauses } = parseQuery(`SELECT ${text}`, 'spark');
  const hasOnly = (node: object, ...keys: string[]): boolean =>
    Object.entries(node).every(([key, value]) => !value || ['kind', 'position', ...keys].includes(key));
  const isBare = body.kind === 'Select' && body.from.length === 0 && hasOnly(body, 'items', 'from') && hasOnly(clauses);
  if (!isBare || body.items.length !== 1 || body.items[0].aliases) {
    throw new SqlError(SqlState.syntaxError, `"${text}" is not one expression with at most one alias`);
  }
  return new Column(body.items[0].expression, body.items[0].alias?.name);
}

type Aggregated<Rule, C> = Unnamed<Apply<Rule, TermOf<C>>>;

/** Without a column, it counts rows. */
export function count<C extends ColumnOrName = '*'>(column?: C): Aggregated<Fixed<bigint>, C> {
  return new Column(call('count', column === undefined ? STAR : columnNode(column)));
}

export function countDistinct<const C extends readonly ColumnOrName[]>(
  ...columns: C
): Aggregated<Fixed<bigint>, C[number]> {
  return new Column({ ...call('count', ...columns.map(columnNode)), distinct: true });
}

/** Ints add up to a bigint, and doubles to a number. */
export function sum<C extends ColumnOrName>(column: C): Aggregated<'sum', C> {
  return new Column(call('sum', columnNode(column)));
}

export function avg<C extends ColumnOrName>(column: C): Aggregated<'average', C> {
  return new Column(call('avg', columnNode(column)));
}

export function min<C extends ColumnOrName>(column: C): Aggregated<'orNull', C> {
  return new Column(call('min', columnNode(column)));
}

export function max<C extends ColumnOrName>(column: C): Aggregated<'orNull', C> {
  return new Column(call('max', columnNode(column)));
}

type Branch<Before, C, O> = Apply<'either', Before, Apply<'first', OperandTerm<O>, Apply<'logic', OperandTerm<C>>>>;

/** A CASE that may yet get more branches. */
export class When<Branches> extends Column<Apply<'orNull', Branches>, never> {
  /** @internal */
  constructor(private readonly branches: Syntax.Case['branches']) {
    super({ kind: 'Case', branches, position });
  }

  when<C extends Column, O extends Operand>(condition: C, value: O): When<Branch<Branches, C, O>> {
    return new When([...this.branches, { when: condition.node, result: operandNode(value) }]);
  }

  otherwise<O extends Operand>(value: O): Unnamed<Apply<'either', Branches, OperandTerm<O>>> {
    return new Column({ kind: 'Case', branches: this.branches, otherwise: operandNode(value), position });
  }
}

export function when<C extends Column, O extends Operand>(condition: C, value: O): When<Branch<Fixed<never>, C, O>> {
  return new When<Fixed<never>>([]).when(condition, value);
}

type Argument = Operand | readonly Literal[] | ((...params: Column[]) => Operand);
type SqlFunction = <A extends readonly Argument[]>(
  ...args: A
) => Unnamed<Apply<Fixed<unknown>, OperandTerm<A[number]>>>;

/**
 * Every SQL function by its SQL name, users' too: `fn.regexp_replace(col('phone'), '\\D', '')`. A string is a value
 * here, and an arrow function over Columns is a lambda.
 */
export const fn: { readonly [name: string]: SqlFunction } = new Proxy(
  {},
  {
    get(_target, name) {
      if (typeof name !== 'string' || name === 'then') return undefined;
      const lower = name.toLowerCase();
      return (...args: Argument[]) => new Column(call(lower, ...args.map((arg) => argumentNode(arg, lower))));
    },
  },
);

let lambdaDepth = 0;

function argumentNode(argument: Argument, functionName: string): Syntax.Expression {
  if (functionName === 'struct' && argument instanceof Column && argument.alias !== undefined) {
    return { kind: 'Aliased', value: argument.node, name: identifier(argument.alias), position };
  }
  if (typeof argument !== 'function') return operandNode(argument);
  // The names must hide neither a column nor the parameters of a lambda around this one.
  const params = Array.from({ length: argument.length }, (_, index) => identifier(`lambda ${lambdaDepth}_${index}`));
  lambdaDepth++;
  try {
    const body = argument(...params.map((param) => new Column({ kind: 'Name', parts: [param], position })));
    return { kind: 'Lambda', params, body: operandNode(body), position };
  } finally {
    lambdaDepth--;
  }
}
