import { comparesAsBytes, identityOf } from '../../columnar/compare.js';
import { BOOLEAN, type DataType, isFloating, isText } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import type { ComparisonOperator } from '../../connectors/source.js';
import type { Compare } from '../../planner/plan/expression.js';
import { allOf, anyOf, type Code, negated } from './code.js';
import { bytesArguments, isPrimitive, literalTerm, type Term, typeResource, unlessNull, valueOfTerm } from './term.js';

const OPERATORS = { '=': '===', '<>': '!==', '<': '<', '<=': '<=', '>': '>', '>=': '>=' } as const;
/** A longer IN list becomes a set. */
const SHORT_LIST = 8;

const comparesAsText = (type: DataType): boolean => isText(type) && comparesAsBytes(type);

/** The condition for two terms that are not NULL. */
export function compareValues(
  code: Code,
  operator: ComparisonOperator,
  left: Term,
  right: Term,
  nullsInside?: Compare['nullsInside'],
): string {
  const symbol = OPERATORS[operator];
  const isEquality = operator === '=' || operator === '<>';
  if (left.bytes && right.bytes && comparesAsBytes(left.type)) {
    const operands = `${bytesArguments(left.bytes)}, ${bytesArguments(right.bytes)}`;
    return isEquality ? `(sameBytes(${operands}) ${symbol} true)` : `(compareBytes(${operands}) ${symbol} 0)`;
  }
  const [a, b] = [valueOfTerm(code, left), valueOfTerm(code, right)];
  if (isFloating(left.type))
    return `(${a} === ${a} && ${b} === ${b} ? ${a} ${symbol} ${b} : compareDoubles(${a}, ${b}) ${symbol} 0)`;
  if (isPrimitive(left.type) || (comparesAsText(left.type) && isEquality)) return `(${a} ${symbol} ${b})`;
  return `(${code.resource('compare', { kind: 'comparator', type: left.type, nullsInside })}(${a}, ${b}) ${symbol} 0)`;
}

export function notDistinct(code: Code, left: Term, right: Term): string {
  const bothNull = allOf([left.isNull, right.isNull]);
  const equal = allOf([negated(left.isNull), negated(right.isNull), compareValues(code, '=', left, right)]);
  return anyOf([equal, bothNull]);
}

export function emitCompare(code: Code, { operator, nullsInside }: Compare, left: Term, right: Term): Term {
  if (operator === '<=>') return booleanTerm(code, 'false', notDistinct(code, left, right));
  const isNull = nullIfAny(code, [left, right]);
  return booleanTerm(
    code,
    isNull,
    unlessNull({ isNull }, compareValues(code, operator, left, right, nullsInside), 'false'),
  );
}

export function emitInList(code: Code, operand: Term, list: readonly Value[]): Term {
  const values = list.filter((value) => value !== null);
  const found = code.constant('found', unlessNull(operand, membership(code, operand, values), 'false'));
  const isNull = values.length < list.length ? code.constant('isNull', `!${found}`) : operand.isNull;
  return { type: BOOLEAN, isNull, value: found };
}

function membership(code: Code, operand: Term, values: readonly Value[]): string {
  const { type } = operand;
  if (values.length <= SHORT_LIST) {
    return anyOf(values.map((value) => compareValues(code, '=', operand, literalTerm(code, value, type))));
  }
  const value = valueOfTerm(code, operand);
  if (isPrimitive(type) || comparesAsText(type)) {
    return `${code.resource('set', { kind: 'constant', value: new Set(values) })}.has(${value})`;
  }
  const identities = new Set(values.map((item) => identityOf(item, type)));
  return `${code.resource('set', { kind: 'constant', value: identities })}.has(identityOf(${value}, ${typeResource(code, type)}))`;
}

export function nullIfAny(code: Code, terms: readonly Term[]): string {
  const condition = anyOf(terms.map((term) => term.isNull));
  return condition.startsWith('(') ? code.constant('isNull', condition) : condition;
}

export function booleanTerm(code: Code, isNull: string, condition: string): Term {
  return { type: BOOLEAN, isNull, value: code.constant('holds', condition) };
}
