// The value of an expression that uses no column. It calls the same function bodies as generated code does.
import { comparatorOf } from '../../columnar/compare.js';
import type { Row, Value } from '../../columnar/values.js';
import { castImplementation } from '../../functions/cast/index.js';
import type { CallSite, FunctionContext, Implementation } from '../../functions/define.js';
import type { Argument } from '../../functions/signature.js';
import { type Allowance, allowanceForFolding } from './allowance.js';
import { type Call, type Cast, type Compare, type Expression, literal } from './expression.js';
import { someExpression } from './expression-tree.js';

export function implementationOf(call: Call | Cast): Implementation {
  if (call.kind === 'Call') return call.overload;
  return castImplementation(call.operand.type, call.type, call.rules, call.orNull);
}

export function argumentOf(expression: Expression): Argument {
  const { type } = expression;
  return expression.kind === 'Literal' ? { type, constant: expression.value } : { type };
}

/** Whether `evaluateConstant` can give its value at planning time. */
export function isConstant(expression: Expression): boolean {
  if (expression.kind === 'Literal') return true;
  return !someExpression(expression, (node) => {
    if (node.kind === 'Call') return node.overload.volatile === true || node.overload.load !== undefined;
    return node.kind === 'Column' || node.kind === 'Parameter' || node.kind === 'Subquery' || node.kind === 'Lambda';
  });
}

/** Throws what the expression would throw at run time, or TooCostly. */
export function evaluateConstant(expression: Expression, context: FunctionContext, allowance?: Allowance): Value {
  const evaluate = (operand: Expression): Value => evaluateConstant(operand, context, allowance);
  switch (expression.kind) {
    case 'Literal':
      return expression.value;
    case 'Call':
    case 'Cast': {
      const operands = expression.kind === 'Call' ? expression.args : [expression.operand];
      const values = operands.map(evaluate);
      const { acceptsNulls, prepare } = implementationOf(expression);
      if (!acceptsNulls && values.includes(null)) return null;
      const args = operands.map((operand, index) => argumentOf(literal(values[index], operand.type)));
      const site: CallSite = { args, type: expression.type, context };
      if (expression.kind === 'Cast') return prepare(site)(...values);
      return (allowance ?? allowanceForFolding(context)).call(expression.overload, prepare(site), values);
    }
    case 'Compare':
      return evaluateCompare(expression, evaluate(expression.left), evaluate(expression.right));
    case 'And':
    case 'Or': {
      const decisive = expression.kind === 'Or';
      let result: Value = !decisive;
      for (const operand of expression.operands) {
        const value = evaluate(operand);
        if (value === decisive) return decisive;
        if (value === null) result = null;
      }
      return result;
    }
    case 'Coalesce':
      return expression.operands.reduce<Value>((value, operand) => value ?? evaluate(operand), null);
    case 'Not': {
      const value = evaluate(expression.operand);
      return value === null ? null : !value;
    }
    case 'IsNull':
    case 'IsNotNull':
      return (evaluate(expression.operand) === null) === (expression.kind === 'IsNull');
    case 'Case':
      return evaluate(expression.branches.find(({ when }) => evaluate(when) === true)?.result ?? expression.otherwise);
    case 'InList': {
      const value = evaluate(expression.operand);
      if (value === null) return null;
      const order = comparatorOf(expression.operand.type);
      if (expression.values.some((other) => other !== null && order(value, other) === 0)) return true;
      return expression.values.includes(null) ? null : false;
    }
    case 'GetField':
      return (evaluate(expression.operand) as Row | null)?.[expression.index] ?? null;
    default:
      throw new Error(`a ${expression.kind} expression is not constant`);
  }
}

function evaluateCompare({ operator, left, nullsInside }: Compare, a: Value, b: Value): Value {
  if (a === null || b === null) return operator === '<=>' ? a === b : null;
  const order = comparatorOf(left.type, nullsInside)(a, b);
  switch (operator) {
    case '=':
    case '<=>':
      return order === 0;
    case '<>':
      return order !== 0;
    case '<':
      return order < 0;
    case '<=':
      return order <= 0;
    case '>':
      return order > 0;
    case '>=':
      return order >= 0;
  }
}
