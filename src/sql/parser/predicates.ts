// What follows an infix operator: comparisons, IS, IN, BETWEEN, LIKE, and ANY or ALL after any of them.

import { NORMAL_FORMS } from '../keywords.js';
import type { ComparisonOperator, Expression, Quantified } from '../syntax/index.js';
import { atParenthesizedQuery } from './lookahead.js';
import { call, implicitCall, negateIf, stringLiteral } from './nodes.js';
import type { Parser } from './parser.js';
import { Precedence } from './precedence.js';

const COMPARISONS = new Map<string, ComparisonOperator>([
  ['=', '='],
  ['==', '='],
  ['<>', '<>'],
  ['!=', '<>'],
  ['<', '<'],
  ['<=', '<='],
  ['>', '>'],
  ['>=', '>='],
  ['<=>', '<=>'],
]);

/** An operator or a function of two operands, and whether NOT applies to it. */
interface Test {
  readonly operator: string;
  readonly negated: boolean;
  readonly position: number;
}

export function parseBinary(p: Parser, left: Expression, symbol: string, level: number, position: number): Expression {
  // PostgreSQL's symbols for [NOT] LIKE and ILIKE, which it uses when it prints a view.
  const likeSymbol = /^(!?)~~(\*?)$/.exec(symbol);
  const comparison = COMPARISONS.get(symbol);
  const operator = likeSymbol ? (likeSymbol[2] ? 'ilike' : 'like') : (comparison ?? symbol);
  const negated = Boolean(likeSymbol?.[1]);
  if (atQuantifier(p)) return parseQuantified(p, left, { operator, negated, position });
  const right = p.expression(level);
  if (likeSymbol) return negateIf(negated, implicitCall(operator, [left, right], position));
  if (comparison) return { kind: 'Compare', operator: comparison, left, right, position };
  return { kind: 'Operator', operator, args: [left, right], position };
}

export function parseIs(p: Parser, operand: Expression): Expression {
  const { key, position } = p.next();
  if (key !== 'is') return { kind: 'Is', operand, test: 'null', negated: key === 'notnull', position };
  const negated = p.accept('not');
  if (p.accept('distinct')) {
    p.expect('from');
    const right = p.expression(Precedence.is);
    return negateIf(!negated, { kind: 'Compare', operator: '<=>', left: operand, right, position });
  }
  if (p.atOneOf('normalized', ...NORMAL_FORMS)) {
    const form = stringLiteral(p.acceptOneOf(...NORMAL_FORMS) ?? 'nfc', position);
    p.expect('normalized');
    return negateIf(negated, call('is_normalized', [operand, form], position));
  }
  if (p.atOneOf('document', 'json')) {
    throw p.unsupported(`IS ${p.token.key.toUpperCase()}`);
  }
  return { kind: 'Is', operand, test: p.expectOneOf('null', 'true', 'false', 'unknown'), negated, position };
}

export function parsePredicate(p: Parser, operand: Expression): Expression {
  const { position } = p;
  const negated = p.accept('not');
  const { key } = p.next();
  switch (key) {
    case 'in':
      return negateIf(negated, parseIn(p, operand, position));
    case 'between': {
      const symmetric = p.acceptOneOf('symmetric', 'asymmetric') === 'symmetric';
      const low = p.expression(Precedence.is);
      p.expect('and');
      const high = p.expression(Precedence.predicate);
      return negateIf(negated, { kind: 'Between', operand, low, high, symmetric, position });
    }
    case 'similar':
      p.expect('to');
      return parseMatch(p, operand, { operator: 'similar_to', negated, position });
    case 'like':
    case 'ilike': {
      const test = { operator: key, negated, position };
      return atQuantifier(p) ? parseQuantified(p, operand, test) : parseMatch(p, operand, test);
    }
    default:
      return negateIf(negated, implicitCall('rlike', [operand, p.expression(Precedence.predicate)], position));
  }
}

function parseIn(p: Parser, operand: Expression, position: number): Expression {
  if (!atParenthesizedQuery(p)) {
    return { kind: 'InList', operand, values: p.parenthesizedList(() => p.expression()), position };
  }
  const right = { query: p.parenthesized(() => p.query()) };
  return { kind: 'Quantified', operator: '=', negated: false, quantifier: 'any', left: operand, right, position };
}

function parseMatch(p: Parser, operand: Expression, { operator, negated, position }: Test): Expression {
  const args = [operand, p.expression(Precedence.predicate)];
  if (p.accept('escape')) args.push(p.expression(Precedence.predicate));
  return negateIf(negated, implicitCall(operator, args, position));
}

function atQuantifier(p: Parser): boolean {
  return p.peek(1).key === '(' && p.atOneOf('any', 'some', 'all');
}

function parseQuantified(p: Parser, left: Expression, test: Test): Expression {
  const quantifier = p.next().key === 'all' ? 'all' : 'any';
  const over = (right: Quantified['right']): Quantified => ({ kind: 'Quantified', ...test, quantifier, left, right });
  if (atParenthesizedQuery(p)) return over({ query: p.parenthesized(() => p.query()) });
  const { operator, negated, position } = test;
  if (operator !== 'like' && operator !== 'ilike') return over({ array: p.parenthesized(() => p.expression()) });

  const patterns = p.parenthesizedList(() => p.expression());
  if (patterns.length === 1 && isArrayOfPatterns(p, patterns[0])) return over({ array: patterns[0] });
  const operands = patterns.map((pattern) => negateIf(negated, implicitCall(operator, [left, pattern], position)));
  return operands.length === 1 ? operands[0] : { kind: quantifier === 'any' ? 'Or' : 'And', operands, position };
}

/** After LIKE ANY, PostgreSQL has one array in the parentheses and Spark a list of patterns. */
function isArrayOfPatterns(p: Parser, only: Expression): boolean {
  if (p.dialect === 'spark') return only.kind === 'Call' && only.name === 'array';
  return only.kind !== 'String' || only.value.trimStart().startsWith('{');
}
