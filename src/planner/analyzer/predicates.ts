// Comparisons of values and of rows, IS and BETWEEN.
import type { DataType } from '../../columnar/types.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { comparisonTypes } from '../../functions/coercion.js';
import { displayTypeName } from '../../functions/type-names.js';
import type * as Syntax from '../../sql/syntax/index.js';
import {
  and,
  type Compare,
  compare,
  type Expression,
  FALSE,
  isNotNull,
  isNull,
  not,
  or,
  TRUE,
} from '../plan/expression.js';
import { outputOf } from '../plan/logical.js';
import { structOf } from './builtins.js';
import { bindCondition, castTo, settle } from './coerce.js';
import { fieldsOf } from './fields.js';
import { namesTable } from './names.js';
import { evaluatingOnce } from './reuse.js';
import { bindExpression, bindQuery, newColumn, type Scope, scopeColumns } from './scope.js';
import { expandStar } from './star.js';
import { operandOf } from './untyped.js';

type Operator = Syntax.ComparisonOperator;

export function compareValues(operator: Operator, left: Expression, right: Expression, scope: Scope): Compare {
  const types = comparisonTypes(operandOf(left), operandOf(right), scope.dialect);
  if (!types) {
    const [a, b] = [left, right].map(({ type }) => displayTypeName(type, scope.dialect));
    throw new SqlError(SqlState.undefinedFunction, `operator does not exist: ${a} ${operator} ${b}`, {
      hint: 'You might need to add explicit type casts.',
    });
  }
  const comparison = compare(operator, castTo(left, types[0], scope), castTo(right, types[1], scope));
  return { ...comparison, ...nullsInside(types[0], scope) };
}

/** Spark sorts a NULL inside an array or struct first, and PostgreSQL last. */
export function nullsInside({ kind }: DataType, scope: Scope): { nullsInside?: 'first' } {
  return scope.dialect === 'spark' && (kind === 'array' || kind === 'struct') ? { nullsInside: 'first' } : {};
}

/** Compares field by field, with SQL's three-valued logic. A row of one field is just a value. */
export function compareRows(
  operator: Operator,
  left: readonly Expression[],
  right: readonly Expression[],
  scope: Scope,
): Expression {
  if (left.length !== right.length) return compareUnequalRows(operator, left, right, scope);
  const field = (how: Operator, index: number): Expression => compareValues(how, left[index], right[index], scope);
  if (operator === '=' || operator === '<=>') return and(left.map((_, index) => field(operator, index)));
  if (operator === '<>') return or(left.map((_, index) => field(operator, index)));
  const strictly = operator.startsWith('<') ? '<' : '>';
  let result = field(operator, left.length - 1);
  for (let index = left.length - 2; index >= 0; index--) {
    result = or([field(strictly, index), and([field('=', index), result])]);
  }
  return result;
}

/** A struct may stand for the row on the other side. */
function compareUnequalRows(
  operator: Operator,
  left: readonly Expression[],
  right: readonly Expression[],
  scope: Scope,
): Expression {
  const [a, b] = [left, right].map((row) => (row.length === 1 && fieldsOf(row[0])?.map((f) => f.expression)) || row);
  if (a.length === b.length) return compareRows(operator, a, b, scope);
  throw new SqlError(SqlState.syntaxError, 'unequal number of entries in row expressions');
}

/** The fields of (a, b) or of t.*, or else the one value. */
export function bindRow(node: Syntax.Expression, scope: Scope): Expression[] {
  if (node.kind === 'Star') return expandStar(node, scope).map((column) => column.expression);
  if (node.kind !== 'Call' || node.name !== 'row' || node.args.length === 0) return [bindExpression(node, scope)];
  return node.args.flatMap((arg) =>
    arg.kind === 'Star' ? bindRow(arg, scope) : bindExpression(arg.kind === 'Aliased' ? arg.value : arg, scope),
  );
}

/** To Spark, (a, b) is a struct, in which NULL equals NULL. */
export function bindSide(node: Syntax.Expression, scope: Scope): Expression[] {
  return scope.dialect === 'spark' ? [bindExpression(node, scope)] : bindRow(node, scope);
}

export function bindCompare(node: Syntax.Compare, scope: Scope): Expression {
  const left = bindSide(node.left, scope);
  const { right } = node;
  const isRowQuery = left.length > 1 && right.kind === 'Subquery' && right.mode === 'scalar';
  return compareRows(
    node.operator,
    left,
    isRowQuery ? bindRowQuery(right.query, scope) : bindSide(right, scope),
    scope,
  );
}

/** The fields of a subquery's only row. */
function bindRowQuery(query: Syntax.Query, scope: Scope): Expression[] {
  const { plan } = bindQuery(query, scope);
  const expression = structOf(scopeColumns(outputOf(plan)), scope);
  const items = [{ column: newColumn('row', expression.type, scope), expression }];
  return [{ kind: 'Subquery', mode: 'scalar', plan: { kind: 'Project', child: plan, items }, type: expression.type }];
}

export function bindIs(node: Syntax.Is, scope: Scope): Expression {
  const nullTest = node.negated ? isNotNull : isNull;
  if (node.test === 'null') {
    const fields = bindSide(asTableRow(node.operand, scope), scope);
    return and(fields.map((field) => nullTest(settle(field, scope))));
  }
  const operand = bindCondition(node.operand, `IS ${node.test.toUpperCase()}`, scope);
  if (node.test === 'unknown') return nullTest(operand);
  const test = compare('<=>', operand, node.test === 'true' ? TRUE : FALSE);
  return node.negated ? not(test) : test;
}

/** To PostgreSQL, `t IS NULL` asks about all the columns of table t. */
function asTableRow(node: Syntax.Expression, scope: Scope): Syntax.Expression {
  if (scope.dialect !== 'postgres' || node.kind !== 'Name' || !namesTable(node.parts, scope)) return node;
  return { kind: 'Star', qualifier: node.parts, except: [], position: node.position };
}

export function bindBetween(node: Syntax.Between, scope: Scope): Expression {
  const [operand, low, high] = [node.operand, node.low, node.high].map((side) => bindSide(side, scope));
  return evaluatingOnce(operand, scope, (value) => {
    const within = (from: Expression[], to: Expression[]): Expression =>
      and([compareRows('>=', value, from, scope), compareRows('<=', value, to, scope)]);
    return node.symmetric ? or([within(low, high), within(high, low)]) : within(low, high);
  });
}
