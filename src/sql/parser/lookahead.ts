// Questions about the tokens ahead, which spare the parser from backtracking.
import { wordSet } from '../../common/identifiers.js';
import { CLAUSE_WORDS } from '../keywords.js';
import type { Token } from '../lexer/token.js';
import type { Cursor } from './cursor.js';

const AFTER_PARENTHESIZED_QUERY = wordSet(`
  ) union intersect except minus order limit offset fetch for sort cluster distribute`);

/** Whether the token can only come after an item of a list, and not begin an expression. */
export function endsItem({ kind, key }: Token): boolean {
  if (key === 'left' || key === 'right') return false;
  return kind === 'end' || key === ',' || key === ')' || CLAUSE_WORDS.has(key);
}

/** Tells `(SELECT 1) UNION ...`, a query, from `(SELECT 1) + 1` and `(SELECT 1) t JOIN ...`, which only hold one. */
export function startsQuery(p: Cursor, ahead = 0): boolean {
  let first = ahead;
  while (p.peek(first).key === '(') {
    const after = p.peek(p.pastParentheses(first));
    if (after.kind !== 'end' && !AFTER_PARENTHESIZED_QUERY.has(after.key)) return false;
    first++;
  }
  const { key } = p.peek(first);
  if (key === 'values' || key === 'table') return startsOperand(p.peek(first + 1));
  return key === 'select' || key === 'with' || key === 'from';
}

export function atParenthesizedQuery(p: Cursor): boolean {
  return p.at('(') && startsQuery(p, 1);
}

/** VALUES may also be the name of a column, and then one of these follows it. */
const INFIX_WORDS = wordSet('and or is in between like ilike');

function startsOperand(token: Token): boolean {
  if (token.kind === 'operator') return token.key === '-' || token.key === '+';
  if (token.kind === 'punctuation') return token.key === '(';
  return !endsItem(token) && !INFIX_WORDS.has(token.key);
}
