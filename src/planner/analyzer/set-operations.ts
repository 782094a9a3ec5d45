// UNION, and INTERSECT and EXCEPT as joins.
import { type DataType, sameType } from '../../columnar/types.js';
import { SqlState } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { and, compare } from '../plan/expression.js';
import { type LogicalPlan, outputOf } from '../plan/logical.js';
import { castTo, commonTypeFor } from './coerce.js';
import { distinct, keepFirst, project, ranked } from './plans.js';
import { type BoundQuery, bindQuery, errorAt, newColumn, type Scope } from './scope.js';

export function bindSetOperation(node: Syntax.SetOperation, scope: Scope): LogicalPlan {
  const inputs = node.inputs.map((input) => bindQuery(input, scope));
  return combine(node, inputs, scope);
}

export function combine(node: Syntax.SetOperation, queries: readonly BoundQuery[], scope: Scope): LogicalPlan {
  const types = commonTypes(node, queries, scope);
  const inputs = queries.map(({ plan }) => castColumns(plan, types, scope));
  if (node.operator === 'union') {
    const output = outputOf(inputs[0]).map(({ name, type }) => newColumn(name, type, scope));
    const union: LogicalPlan = { kind: 'Union', inputs, output };
    return node.all ? union : distinct(union);
  }
  const type = node.operator === 'intersect' ? 'semi' : 'anti';
  if (!node.all) return distinct(inputs.reduce((left, right) => joinOnAllColumns(type, left, right)));
  // Numbering the copies of each row makes them distinct, so the n-th copy on the left meets the n-th on the right.
  const numbered = (plan: LogicalPlan): LogicalPlan => ranked(plan, 'row_number', outputOf(plan), [], scope).plan;
  return inputs.reduce((left, right) =>
    keepFirst(joinOnAllColumns(type, numbered(left), numbered(right)), types.length),
  );
}

export function commonTypes(node: Syntax.SetOperation, queries: readonly BoundQuery[], scope: Scope): DataType[] {
  const construct = node.operator.toUpperCase();
  const first = outputOf(queries[0].plan);
  if (queries.some(({ plan }) => outputOf(plan).length !== first.length)) {
    throw errorAt(node, SqlState.syntaxError, `each ${construct} query must have the same number of columns`);
  }
  return first.map((_, index) => {
    const values = queries.map(({ plan, literals }) => literals?.[index] ?? outputOf(plan)[index]);
    const type = commonTypeFor(values, construct, node, scope);
    for (const value of values) scope.statement.parameters.infer(value, type);
    return type;
  });
}

export function castColumns(plan: LogicalPlan, types: readonly DataType[], scope: Scope): LogicalPlan {
  const output = outputOf(plan);
  if (output.every((column, index) => sameType(column.type, types[index]))) return plan;
  const outputs = output.map((column, index) => ({
    name: column.name,
    expression: castTo(column, types[index], scope),
  }));
  return project(plan, outputs, scope);
}

function joinOnAllColumns(type: 'semi' | 'anti', left: LogicalPlan, right: LogicalPlan): LogicalPlan {
  const others = outputOf(right);
  const condition = and(outputOf(left).map((column, index) => compare('<=>', column, others[index])));
  return { kind: 'Join', type, left, right, condition };
}
