// What evaluating an expression may do besides giving a value, and what it costs. This decides where it may move.
import { type DataType, isIntegral, isText, scaleOf } from '../../../columnar/types.js';
import { argumentOf, implementationOf } from '../../plan/evaluate.js';
import type { Call, Cast, Expression } from '../../plan/expression.js';
import { operandsOf } from '../../plan/expression-tree.js';
import type { LogicalPlan } from '../../plan/logical.js';
import { memoize } from '../../plan/memoize.js';
import { childrenOf, expressionsOf } from '../../plan/plan-tree.js';

const VOLATILE = 1;
const FALLIBLE = 2;
const SUBQUERY = 4;

const effectsOfOperation = memoize((expression: Expression): number =>
  operandsOf(expression).reduce((effects, operand) => effects | effectsOf(operand), ownEffects(expression)),
);

function effectsOf(expression: Expression): number {
  return expression.kind === 'Column' || expression.kind === 'Literal' ? 0 : effectsOfOperation(expression);
}

function ownEffects(expression: Expression): number {
  switch (expression.kind) {
    case 'Call':
      return (expression.overload.volatile ? VOLATILE : 0) | (isInfallible(expression) ? 0 : FALLIBLE);
    case 'Cast':
      return expression.orNull || isWidening(expression) || isInfallible(expression) ? 0 : FALLIBLE;
    case 'Subquery':
      return SUBQUERY | FALLIBLE | (isVolatilePlan(expression.plan) ? VOLATILE : 0);
    default:
      return 0;
  }
}

function isInfallible(call: Call | Cast): boolean {
  const { infallible, infallibleWith } = implementationOf(call);
  return infallible ?? infallibleWith?.(operandsOf(call).map(argumentOf), call.type) ?? false;
}

/** It must be evaluated exactly where it stands, once for each row. */
export const isVolatile = (expression: Expression): boolean => (effectsOf(expression) & VOLATILE) !== 0;

export const hasSubquery = (expression: Expression): boolean => (effectsOf(expression) & SUBQUERY) !== 0;

/** It may be evaluated on any row, any number of times, even where the query as written would not. */
export const isSafe = (expression: Expression): boolean => effectsOf(expression) === 0;

export const isVolatilePlan: (plan: LogicalPlan) => boolean = memoize(
  (plan: LogicalPlan) => expressionsOf(plan).some(isVolatile) || childrenOf(plan).some(isVolatilePlan),
);

const INTEGER_DIGITS: Readonly<Record<string, number>> = { tinyint: 3, smallint: 5, int: 10, bigint: 19 };

/** Whether a cast between numbers keeps every value exactly. */
export function isWidening({ operand: { type: from }, type: to }: Cast): boolean {
  if (!isIntegral(from) && from.kind !== 'decimal') return false;
  if (to.kind === 'numeric') return true;
  if (to.kind === 'double') return isIntegral(from) && from.kind !== 'bigint';
  if (to.kind === 'decimal') return to.scale >= scaleOf(from) && wholeDigitsOf(to) >= wholeDigitsOf(from);
  return isIntegral(from) && isIntegral(to) && wholeDigitsOf(to) >= wholeDigitsOf(from);
}

function wholeDigitsOf(type: DataType): number {
  return type.kind === 'decimal' ? type.precision - type.scale : INTEGER_DIGITS[type.kind];
}

/** The rough work for one row, where comparing two numbers is 1. */
export function costOf(expression: Expression): number {
  if (expression.kind === 'Column' || expression.kind === 'Literal') return 0;
  const operands = operandsOf(expression);
  let own = operands.some((operand) => isText(operand.type)) ? 3 : 1;
  if (expression.kind === 'Call' && !expression.overload.inline) own *= expression.overload.unbounded ? 20 : 5;
  if (expression.kind === 'InList') own *= 2;
  if (operands.some((operand) => operand.type.kind === 'numeric')) own *= 20;
  return operands.reduce((cost, operand) => cost + costOf(operand), own);
}
