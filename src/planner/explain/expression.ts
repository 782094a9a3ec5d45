// Expressions as text, in the notation of Spark's plans.
import { formatterOf } from '../../columnar/text/format.js';
import { type DataType, typeName } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import type {
  AggregateCall,
  Call,
  Expression,
  FrameBound,
  GeneratorCall,
  NamedExpression,
  SortKey,
  Subquery,
  WindowCall,
} from '../plan/expression.js';

export function showExpression(expression: Expression): string {
  switch (expression.kind) {
    case 'Literal':
      return showValue(expression.value, expression.type);
    case 'Column':
      return `${expression.name}#${expression.id}${expression.type.kind === 'bigint' ? 'L' : ''}`;
    case 'Parameter':
      return `$${expression.index}`;
    case 'Call':
      return showCall(expression);
    case 'Cast': {
      const name = expression.orNull ? 'try_cast' : 'cast';
      return `${name}(${showExpression(expression.operand)} as ${typeName(expression.type)})`;
    }
    case 'Compare':
      return `(${showExpression(expression.left)} ${expression.operator} ${showExpression(expression.right)})`;
    case 'And':
    case 'Or':
      return `(${expression.operands.map(showExpression).join(` ${expression.kind.toUpperCase()} `)})`;
    case 'Coalesce':
      return `coalesce(${showExpressions(expression.operands)})`;
    case 'Not':
      return `NOT ${showExpression(expression.operand)}`;
    case 'IsNull':
    case 'IsNotNull':
      return `${expression.kind.toLowerCase()}(${showExpression(expression.operand)})`;
    case 'Case': {
      const { branches, otherwise } = expression;
      const whens = branches.map(({ when, result }) => `WHEN ${showExpression(when)} THEN ${showExpression(result)}`);
      const isImplied = otherwise.kind === 'Literal' && otherwise.value === null;
      return `CASE ${whens.join(' ')}${isImplied ? '' : ` ELSE ${showExpression(otherwise)}`} END`;
    }
    case 'InList': {
      const { operand, values } = expression;
      return `${showExpression(operand)} IN (${values.map((value) => showValue(value, operand.type)).join(',')})`;
    }
    case 'GetField': {
      const { operand, index } = expression;
      return `${showExpression(operand)}.${operand.type.kind === 'struct' ? operand.type.fields[index].name : index}`;
    }
    case 'Lambda':
      return `lambdafunction(${showExpressions([expression.body, ...expression.params])})`;
    case 'Subquery':
      return showSubquery(expression);
  }
}

export function showExpressions(expressions: readonly Expression[]): string {
  return expressions.map(showExpression).join(', ');
}

export function showNamed({ column, expression }: NamedExpression): string {
  if (expression.kind === 'Column' && expression.id === column.id) return showExpression(column);
  return `${showExpression(expression)} AS ${showExpression(column)}`;
}

export function showSortKey({ expression, descending, nullsFirst }: SortKey): string {
  return `${showExpression(expression)} ${descending ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;
}

/** The call alone, without the column that it makes: `sum(x#1) FILTER (WHERE ...)`. */
export function showAggregateCall(call: AggregateCall): string {
  const args = call.args.length > 0 ? showExpressions(call.args) : '1';
  const order = call.orderBy.length > 0 ? ` ORDER BY ${call.orderBy.map(showSortKey).join(', ')}` : '';
  const filter = call.filter ? ` FILTER (WHERE ${showExpression(call.filter)})` : '';
  return `${call.name}(${call.distinct ? 'distinct ' : ''}${args}${order})${showNulls(call)}${filter}`;
}

/** The call, its frame and the column that it makes. */
export function showWindowCall({ call, frame }: WindowCall): string {
  const shown =
    call.kind === 'aggregate'
      ? showAggregateCall(call)
      : `${call.name}(${showExpressions(call.args)})${showNulls(call)}`;
  const bounds = `${showBound(frame.start, 'PRECEDING')} AND ${showBound(frame.end, 'FOLLOWING')}`;
  const exclusion = frame.exclude ? ` EXCLUDE ${frame.exclude.replace('Row', ' row').toUpperCase()}` : '';
  return `${shown} OVER (${frame.unit.toUpperCase()} BETWEEN ${bounds}${exclusion}) AS ${showExpression(call.column)}`;
}

export function showGeneratorCall({ name, args }: GeneratorCall): string {
  return `${name}(${showExpressions(args)})`;
}

function showValue(value: Value, type: DataType): string {
  if (value === null || typeof value === 'boolean') return String(value);
  return formatterOf(type, 'UTC')(value);
}

function showCall({ name, args }: Call): string {
  if (/^\w/.test(name) || args.length > 2) return `${name}(${showExpressions(args)})`;
  const [first, second] = args.map(showExpression);
  return args.length === 1 ? `${name}${first}` : `(${first} ${name} ${second})`;
}

function showSubquery({ mode, condition }: Subquery): string {
  if (condition) return `any-subquery(${showExpression(condition)})`;
  return mode === 'scalar' ? 'scalar-subquery' : 'exists';
}

function showNulls({ ignoreNulls }: { readonly ignoreNulls: boolean }): string {
  return ignoreNulls ? ' IGNORE NULLS' : '';
}

function showBound(bound: FrameBound, direction: string): string {
  if ('offset' in bound) return `${showExpression(bound.offset)} ${bound.kind.toUpperCase()}`;
  return bound.kind === 'current' ? 'CURRENT ROW' : `UNBOUNDED ${direction}`;
}
