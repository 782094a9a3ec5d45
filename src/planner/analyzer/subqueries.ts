// Subqueries in expressions, and ANY and ALL over subqueries and arrays.

import { arrayType, BOOLEAN } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { SqlState, unsupported } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { type ColumnRef, type Expression, literal, not, or } from '../plan/expression.js';
import { isDeterministic } from '../plan/expression-tree.js';
import { type LogicalPlan, outputOf } from '../plan/logical.js';
import { callAggregate, callScalar } from './builtins.js';
import { castTo, fold, settle } from './coerce.js';
import { isAmong } from './in-lists.js';
import { withoutModifiers } from './parameters.js';
import { bindRow, compareRows } from './predicates.js';
import { evaluatingOnce } from './reuse.js';
import { bindExpression, bindQuery, errorAt, type Scope } from './scope.js';
import { isUntyped } from './untyped.js';

const OPPOSITES: Readonly<Record<string, Syntax.ComparisonOperator>> = {
  '=': '<>',
  '<>': '=',
  '<': '>=',
  '<=': '>',
  '>': '<=',
  '>=': '<',
};

export function bindSubquery(node: Syntax.Subquery, scope: Scope): Expression {
  const { plan } = bindQuery(node.query, scope);
  if (node.mode === 'exists') return { kind: 'Subquery', mode: 'exists', plan, type: BOOLEAN };
  const output = outputOf(plan);
  if (output.length !== 1) throw errorAt(node, SqlState.syntaxError, 'subquery must return only one column');
  return node.mode === 'scalar' ? scalarOf(plan) : arrayOf(plan, scope);
}

function arrayOf(plan: LogicalPlan, scope: Scope): Expression {
  const aggregates = [callAggregate('array_agg', outputOf(plan), scope)];
  const array = scalarOf({ kind: 'Aggregate', child: plan, groups: [], aggregates });
  return { kind: 'Coalesce', operands: [array, literal([], array.type)], type: array.type };
}

function scalarOf(plan: LogicalPlan): Expression {
  return { kind: 'Subquery', mode: 'scalar', plan, type: outputOf(plan)[0].type };
}

/** One test of ANY, between the left side and a row or element of the right. */
interface Test {
  readonly isEquality: boolean;
  apply(left: readonly Expression[], right: readonly Expression[]): Expression;
}

/** ALL holds unless the opposite holds for any. */
export function bindQuantified(node: Syntax.Quantified, scope: Scope): Expression {
  const isAll = node.quantifier === 'all';
  const test = testOf(node, isAll !== node.negated, scope);
  const any =
    'query' in node.right
      ? anyRow(bindRow(node.left, scope), node.right.query, test, scope)
      : anyElement(bindExpression(node.left, scope), node.right.array, test, scope);
  return isAll ? not(any) : any;
}

function testOf(node: Syntax.Quantified, negated: boolean, scope: Scope): Test {
  if (Object.hasOwn(OPPOSITES, node.operator)) {
    const operator = negated ? OPPOSITES[node.operator] : (node.operator as Syntax.ComparisonOperator);
    return { isEquality: operator === '=', apply: (left, right) => compareRows(operator, left, right, scope) };
  }
  const apply = (left: readonly Expression[], right: readonly Expression[]): Expression => {
    const call = callScalar(node.operator, [...left, ...right], scope);
    if (call.type.kind === 'boolean') return negated ? not(call) : call;
    throw errorAt(node, SqlState.wrongObjectType, 'ANY and ALL need an operator that gives a boolean');
  };
  return { isEquality: false, apply };
}

function anyRow(left: readonly Expression[], query: Syntax.Query, test: Test, scope: Scope): Expression {
  const { plan } = bindQuery(query, scope);
  const output = outputOf(plan);
  const hasStruct = [left, output].some((row) => row.length === 1 && row[0].type.kind === 'struct');
  if (output.length !== left.length && !hasStruct) {
    const amount = output.length > left.length ? 'many' : 'few';
    throw errorAt(query, SqlState.syntaxError, `subquery has too ${amount} columns`);
  }
  if (left.every(isDeterministic)) {
    return { kind: 'Subquery', mode: 'any', plan, condition: test.apply(left, output), type: BOOLEAN };
  }
  // As a join condition, a volatile value would be evaluated anew for each row of the subquery.
  if (output.length > 1) throw unsupported('comparing a volatile row with a subquery');
  return evaluatingOnce(left, scope, (values) => someElement(values, arrayOf(plan, scope), test, scope));
}

function anyElement(left: Expression, node: Syntax.Expression, test: Test, scope: Scope): Expression {
  let array = bindExpression(node, scope);
  if (isUntyped(array) || array.type.kind === 'null') {
    array = castTo(array, arrayType(withoutModifiers(settle(left, scope).type)), scope);
  }
  if (array.type.kind !== 'array') {
    throw errorAt(node, SqlState.wrongObjectType, 'ANY and ALL need an array or a subquery on their right');
  }
  const elements = elementsOf(fold(array, scope));
  return evaluatingOnce([left], scope, ([value]) => {
    if (elements && test.isEquality) return isAmong(value, elements, scope);
    if (elements) return or(elements.map((element) => test.apply([value], [element])));
    return someElement([value], array, test, scope);
  });
}

function someElement(left: readonly Expression[], array: Expression, test: Test, scope: Scope): Expression {
  const body = (element: readonly ColumnRef[]): Expression => test.apply(left, element);
  return callScalar('exists', [array, { params: ['element'], body }], scope, 'spark');
}

/** The elements of a constant array. Arrays inside it count by their own elements, as in PostgreSQL. */
function elementsOf(array: Expression): Expression[] | undefined {
  if (array.kind !== 'Literal' || array.type.kind !== 'array' || array.value === null) return undefined;
  const { element } = array.type;
  return (array.value as readonly Value[]).flatMap((value) => {
    const item = literal(value, element);
    return elementsOf(item) ?? item;
  });
}
