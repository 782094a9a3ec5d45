// The share of rows that a condition keeps.
import { isNumber } from '../../columnar/types.js';
import { type Compare, conjunctsOf, type Expression } from '../plan/expression.js';
import { operandsOf } from '../plan/expression-tree.js';
import {
  type ColumnEstimate,
  type Estimate,
  positionOf,
  stepOf,
  thinned,
  unknownColumn,
  valuesBetween,
} from './column-estimate.js';

const UNKNOWN_CONDITION = 0.1;
const UNKNOWN_RANGE = 1 / 3;

/** What is guessed about an expression's values. A computed one has at most the combinations of its inputs. */
export function estimateValues(expression: Expression, input: Estimate): ColumnEstimate {
  if (expression.kind === 'Column') return input.column(expression.id) ?? unknownColumn({ rows: input.rows });
  if (expression.kind === 'Literal') {
    const nullShare = expression.value === null ? 1 : 0;
    return { distinct: 1, domain: 1, isBound: false, nullShare, origin: { rows: 1 } };
  }
  const operands = operandsOf(expression).map((operand) => estimateValues(operand, input));
  if (expression.kind === 'Cast' && isNumber(expression.type) && isNumber(expression.operand.type)) return operands[0];
  const varying = operands.filter((operand) => operand.domain > 1);
  if (varying.length === 1) return { ...varying[0], min: undefined, max: undefined };
  const combinations = varying.reduce((product, operand) => product * operand.distinct, 1);
  const most = expression.type.kind === 'boolean' ? 2 : input.rows;
  return unknownColumn({ rows: operands.length === 0 ? most : Math.min(combinations, most) });
}

/** Conditions on one column narrow it for those that follow, so that the two ends of a range combine rightly. */
export function applyCondition(input: Estimate, condition: Expression): Estimate & { readonly share: number } {
  const narrowed = new Map<number, { column: ColumnEstimate; share: number }>();
  const current: Estimate = { rows: input.rows, column: (id) => narrowed.get(id)?.column ?? input.column(id) };
  let share = 1;
  for (const conjunct of conjunctsOf(condition)) {
    const restriction = restrictionOf(conjunct, current);
    share *= restriction?.share ?? shareOf(conjunct, current);
    if (restriction?.subject.kind !== 'Column') continue;
    const { id } = restriction.subject;
    narrowed.set(id, { column: restriction.column, share: restriction.share * (narrowed.get(id)?.share ?? 1) });
  }
  return {
    share,
    rows: Math.max(1, input.rows * share),
    column(id) {
      const column = current.column(id);
      const ownShare = narrowed.get(id)?.share ?? 1;
      return column && thinned(column, Math.max(1, input.rows * ownShare), share / ownShare);
    },
  };
}

export function selectivityOf(condition: Expression, input: Estimate): number {
  return applyCondition(input, condition).share;
}

function shareOf(condition: Expression, input: Estimate): number {
  switch (condition.kind) {
    case 'Or':
      return 1 - condition.operands.reduce((missed, operand) => missed * (1 - selectivityOf(operand, input)), 1);
    case 'Not':
      return Math.max(0.05, 1 - selectivityOf(condition.operand, input));
    case 'IsNull':
      return Math.max(0.01, estimateValues(condition.operand, input).nullShare);
    case 'IsNotNull':
      return Math.max(0.01, 1 - estimateValues(condition.operand, input).nullShare);
    case 'Compare':
      if (condition.operator === '<>') return 0.9;
      if (condition.operator !== '=' && condition.operator !== '<=>') return UNKNOWN_RANGE;
      return 1 / valuesBetween([estimateValues(condition.left, input), estimateValues(condition.right, input)]);
    case 'Column':
      return 0.5;
    default:
      return UNKNOWN_CONDITION;
  }
}

/** A condition that compares `subject` with constants. */
interface Restriction {
  readonly subject: Expression;
  readonly share: number;
  /** The subject's values among the rows that pass. */
  readonly column: ColumnEstimate;
}

function restrictionOf(condition: Expression, input: Estimate): Restriction | undefined {
  if (condition.kind === 'InList') return restrictToValues(condition.operand, condition.values.length, input);
  if (condition.kind !== 'Compare' || condition.right.kind !== 'Literal') return undefined;
  const { operator, left: subject, right } = condition;
  if (operator === '=' || operator === '<=>') return restrictToValues(subject, 1, input);
  if (operator !== '<>') return restrictToRange(condition, positionOf(right.value, right.type), input);
  const { share } = restrictToValues(subject, 1, input);
  return { subject, share: Math.max(0.5, 1 - share), column: estimateValues(subject, input) };
}

function restrictToValues(subject: Expression, count: number, input: Estimate): Restriction {
  const column = estimateValues(subject, input);
  // Columns that are compared with constants tend to be categories, with far fewer values than the bound allows.
  const isUncounted = column.isBound || (subject.kind !== 'Column' && subject.kind !== 'Cast');
  const values = isUncounted ? Math.min(column.domain, Math.max(5, Math.cbrt(column.domain))) : column.domain;
  const share = isUncounted ? 1 - (1 - 1 / values) ** count : Math.min(1, count / values);
  const distinct = Math.max(1, Math.min(count, column.distinct));
  return { subject, share: Math.max(share, 1e-12), column: { ...column, distinct, domain: distinct, isBound: false } };
}

function restrictToRange({ operator, left: subject }: Compare, at: number | undefined, input: Estimate): Restriction {
  const column = estimateValues(subject, input);
  let { min, max } = column;
  let share = UNKNOWN_RANGE;
  if (at !== undefined && min !== undefined && max !== undefined) {
    const step = stepOf(subject.type);
    const width = max - min + step;
    const gap = operator === '<' || operator === '>' ? step : 0;
    if (operator === '<' || operator === '<=') max = Math.min(max, at - gap);
    else min = Math.max(min, at + gap);
    if (width > 0) share = Math.max((max - min + step) / width, 1 / Math.max(column.domain, 10));
  }
  const [distinct, domain] = [column.distinct, column.domain].map((count) => Math.max(1, count * share));
  return { subject, share, column: { ...column, distinct, domain, min, max } };
}
