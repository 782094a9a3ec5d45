import type { Parser } from '../parser/parser.js';
import type { StoredExpression } from '../syntax/index.js';

export function parseStoredExpression(p: Parser, above?: number): StoredExpression {
  const { position } = p;
  return { expression: p.expression(above), text: p.textFrom(position) };
}
