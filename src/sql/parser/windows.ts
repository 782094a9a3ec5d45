// Sort orders, and the window specifications that hold them.
import { SqlError, SqlState } from '../../common/errors.js';
import type { Expression, FrameBound, SortItem, WindowFrame, WindowSpec } from '../syntax/index.js';
import { atBareAlias, isIdentifier, parseIdentifier, parseLabel } from './names.js';
import type { Parser } from './parser.js';

export function parseOrderBy(p: Parser): SortItem[] | undefined {
  if (!p.accept('order')) return undefined;
  p.expect('by');
  return parseSortItems(p);
}

export function parseSortItems(p: Parser): SortItem[] {
  return p.list(() => {
    const { position } = p;
    const expression: Expression = p.at('all') ? { kind: 'Name', parts: [parseLabel(p)], position } : p.expression();
    const descending = p.accept('using') ? p.expectOneOf('<', '>') === '>' : p.acceptOneOf('asc', 'desc') === 'desc';
    return { expression, descending, nulls: p.accept('nulls') ? p.expectOneOf('first', 'last') : undefined };
  });
}

export function parseOver(p: Parser): WindowSpec | undefined {
  if (!p.accept('over')) return undefined;
  if (!p.at('(') && !atBareAlias(p)) throw p.unexpected();
  return parseWindowSpec(p);
}

/** A window's name, or a specification in parentheses. */
export function parseWindowSpec(p: Parser): WindowSpec {
  const { position } = p;
  if (!p.accept('(')) return { base: parseIdentifier(p), partitionBy: [], orderBy: [], position };
  const hasBase = isIdentifier(p) && p.peek(1).key !== 'by' && !p.atOneOf('partition', 'rows', 'range', 'groups');
  const base = hasBase ? parseIdentifier(p) : undefined;
  let partitionBy: Expression[] = [];
  if (p.acceptOneOf('partition', 'distribute', 'cluster')) {
    p.expect('by');
    partitionBy = p.list(() => p.expression());
  }
  const orderBy = p.accept('sort', 'by') ? parseSortItems(p) : (parseOrderBy(p) ?? []);
  const frame = parseFrame(p);
  p.expect(')');
  return { base, partitionBy, orderBy, frame, position };
}

function parseFrame(p: Parser): WindowFrame | undefined {
  const { position } = p;
  const unit = p.acceptOneOf('rows', 'range', 'groups');
  if (!unit) return undefined;
  const between = p.accept('between');
  const start = parseBound(p, 'start');
  if (between) p.expect('and');
  const end: FrameBound = between ? parseBound(p, 'end') : { kind: 'current' };
  if (start.kind === 'current' && end.kind === 'preceding') {
    throw frameError('frame starting from current row cannot have preceding rows', position);
  }
  if (start.kind === 'following' && (end.kind === 'preceding' || end.kind === 'current')) {
    throw frameError('frame starting from following row cannot have preceding rows', position);
  }
  return { unit, start, end, exclude: parseExclusion(p) };
}

function parseBound(p: Parser, side: 'start' | 'end'): FrameBound {
  const { position } = p;
  if (p.accept('current', 'row')) return { kind: 'current' };
  if (p.accept('unbounded')) {
    const direction = p.expectOneOf('preceding', 'following');
    if (direction === (side === 'start' ? 'preceding' : 'following')) return { kind: 'unbounded' };
    throw frameError(`frame ${side} cannot be UNBOUNDED ${direction.toUpperCase()}`, position);
  }
  const offset = p.expression();
  return { kind: p.expectOneOf('preceding', 'following'), offset };
}

function parseExclusion(p: Parser): WindowFrame['exclude'] {
  if (!p.accept('exclude') || p.accept('no', 'others')) return undefined;
  return p.accept('current', 'row') ? 'currentRow' : p.expectOneOf('group', 'ties');
}

function frameError(message: string, position: number): SqlError {
  return new SqlError(SqlState.windowingError, message, { position });
}
