import type { Expression, Values } from '../syntax/index.js';
import { atParenthesizedQuery } from './lookahead.js';
import type { Parser } from './parser.js';

export function parseValues(p: Parser): Values {
  const { position } = p;
  p.expect('values');
  return { kind: 'Values', rows: p.list(() => parseRow(p)), position };
}

/** Spark needs no parentheses around a row of one value, so they may also be the start of one: VALUES (1) + 2. */
function parseRow(p: Parser): Expression[] {
  if (!p.at('(') || atParenthesizedQuery(p)) return [parseValueOrDefault(p)];
  const after = p.peek(p.pastParentheses(0));
  if (after.kind === 'operator' || after.key === '::') return [p.expression()];
  return p.parenthesizedList(() => parseValueOrDefault(p));
}

export function parseValueOrDefault(p: Parser): Expression {
  const { position } = p;
  return p.accept('default') ? { kind: 'Default', position } : p.expression();
}
