// Binds one expression: the switch over its kinds, and the kinds that need no file of their own.

import { intervalLiteral } from '../../columnar/time/interval-literal.js';
import { BINARY, BOOLEAN, NULL } from '../../columnar/types.js';
import { SqlState, unsupported } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { and, type Expression, literal, not, or } from '../plan/expression.js';
import { bindCall, bindOperator } from './calls.js';
import { bindCast, roundSeconds } from './casts.js';
import { bindCondition, settle, unify } from './coerce.js';
import type { SelfBinding } from './dataset.js';
import { fieldNamed } from './fields.js';
import { bindInList } from './in-lists.js';
import { isLiteral } from './named.js';
import { bindName, wholeRow } from './names.js';
import { bindNumber } from './numbers.js';
import { bindBetween, bindCompare, bindIs, compareValues } from './predicates.js';
import { evaluatingOnce } from './reuse.js';
import { bindExpression, conditionalScope, errorAt, locating, type Scope } from './scope.js';
import { expandStar } from './star.js';
import { bindQuantified, bindSubquery } from './subqueries.js';
import { UNTYPED } from './untyped.js';

/** All strings compare by code point, which is what these mean. */
const COLLATIONS = new Set(['default', 'c', 'posix', 'ucs_basic', 'utf8_binary', 'c.utf8', 'c.utf-8']);

export function bindAnyExpression(node: Syntax.Expression, scope: Scope): Expression {
  if (!isLiteral(node)) scope.statement.size.add('expressions', 1);
  return locating(node.position, 'unplaced', () => bindByKind(node, scope));
}

function bindByKind(node: Syntax.Expression, scope: Scope): Expression {
  switch (node.kind) {
    case 'Null':
      return literal(null, NULL);
    case 'Boolean':
      return literal(node.value, BOOLEAN);
    case 'Number':
      return bindNumber(node, scope.dialect);
    case 'String':
      return literal(node.value, UNTYPED);
    case 'Binary':
      return literal(node.value, BINARY);
    case 'Interval': {
      const { value, type } = intervalLiteral(node.value, node.units, scope.dialect);
      return roundSeconds(literal(value, type), node.precision, scope);
    }
    case 'TypedLiteral':
      return bindCast({ kind: 'String', value: node.value, position: node.position }, node.type, false, scope);
    case 'Parameter':
      return bindParameter(node, scope);
    case 'Name':
      return bindName(node, scope).expression;
    case 'Star':
      return wholeRow(expandStar(node, scope), scope);
    case 'Field':
      return fieldNamed(bindExpression(node.operand, scope), node.name, scope);
    case 'Operator':
      return bindOperator(node, scope);
    case 'Compare':
      return bindCompare(node, scope);
    case 'And':
      return and(node.operands.map((operand) => bindCondition(operand, 'AND', scope)));
    case 'Or':
      return or(node.operands.map((operand) => bindCondition(operand, 'OR', scope)));
    case 'Not':
      return not(bindCondition(node.operand, 'NOT', scope));
    case 'Is':
      return bindIs(node, scope);
    case 'Between':
      return bindBetween(node, scope);
    case 'InList':
      return bindInList(node, scope);
    case 'Quantified':
      return bindQuantified(node, scope);
    case 'Subquery':
      return bindSubquery(node, scope);
    case 'Case':
      return bindCase(node, scope);
    case 'Cast':
      return bindCast(node.operand, node.type, node.orNull, scope);
    case 'Collate':
      return bindCollate(node, scope);
    case 'Call':
      return bindCall(node, scope);
    case 'Lambda':
      if (node.otherwise) return bindExpression(node.otherwise, scope);
      throw errorAt(node, SqlState.syntaxError, 'a lambda is allowed only as the argument of a higher-order function');
    case 'NamedArgument':
    case 'Aliased':
      throw errorAt(node, SqlState.syntaxError, `the name "${node.name.name}" is not allowed here`);
    case 'DatasetExpression':
      return (node as SelfBinding).bind(scope);
    case 'Default':
      throw errorAt(node, SqlState.syntaxError, 'DEFAULT is not allowed in this context');
  }
}

function bindParameter(node: Syntax.Parameter, scope: Scope): Expression {
  if (!scope.functionArguments) return scope.statement.parameters.bind(node);
  const argument = scope.functionArguments[node.index - 1];
  if (!argument) throw errorAt(node, SqlState.undefinedParameter, `there is no parameter $${node.index}`);
  return argument;
}

function bindCase(node: Syntax.Case, outer: Scope): Expression {
  const scope = conditionalScope(outer, 'CASE');
  const operands = node.operand ? [settle(bindExpression(node.operand, scope), scope)] : [];
  return evaluatingOnce(operands, scope, ([operand]) => {
    const conditions = node.branches.map(({ when }) =>
      operand
        ? compareValues('=', operand, bindExpression(when, scope), scope)
        : bindCondition(when, 'CASE/WHEN', scope),
    );
    const bound = node.branches.map(({ result }) => bindExpression(result, scope));
    const fallback = node.otherwise ? bindExpression(node.otherwise, scope) : literal(null, NULL);
    const [otherwise, ...results] = unify([fallback, ...bound], 'CASE', node, scope);
    const branches = conditions.map((when, index) => ({ when, result: results[index] }));
    return { kind: 'Case', branches, otherwise, type: otherwise.type };
  });
}

function bindCollate(node: Syntax.Collate, scope: Scope): Expression {
  const { name, position } = node.collation[node.collation.length - 1];
  if (!COLLATIONS.has(name.toLowerCase())) throw unsupported(`collation "${name}"`, { position });
  return bindExpression(node.operand, scope);
}
