import { SqlError } from '../../common/errors.js';
import type { Steps } from '../../common/steps.js';
import type { Expression, Values } from '../syntax/index.js';
import { atParenthesizedQuery } from './lookahead.js';
import type { Parser } from './parser.js';

const MAX_ROW_TOKENS = 100_000;

export function parseValues(p: Parser): Values {
  const { position } = p;
  p.expect('values');
  const known = p.rows?.get(p.index);
  if (known) p.index = known.next;
  const rows = known?.rows.slice() ?? [parseRow(p)];
  while (p.accept(',')) rows.push(parseRow(p));
  return { kind: 'Values', rows, position };
}

/** The grammar cannot pause, so the bulk of a long statement is read before the rest. */
export function* readRowsAhead(p: Parser): Steps<NonNullable<Parser['rows']>> {
  const lists = new Map<number, { rows: Expression[][]; next: number }>();
  while (!p.atEnd) {
    if (p.next().key !== 'values') continue;
    const list = { rows: [] as Expression[][], next: p.index };
    const start = p.index;
    do {
      const row = atShortRow(p) ? tryRow(p) : undefined;
      if (!row) break;
      list.rows.push(row);
      list.next = p.index;
      yield;
    } while (p.accept(','));
    if (list.rows.length > 0) lists.set(start, list);
  }
  return lists;
}

const atShortRow = (p: Parser): boolean => !p.at('(') || p.pastParentheses(0) <= MAX_ROW_TOKENS;

/** The word may only be a column's name. If it is not, the grammar will meet the same error, after any before it. */
function tryRow(p: Parser): Expression[] | undefined {
  try {
    return parseRow(p);
  } catch (error) {
    if (error instanceof SqlError) return undefined;
    throw error;
  }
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
