// Cursors, prepared statements, and the commands that make a connection forget them.
import { parseInteger } from '../parser/constants.js';
import { parseIdentifier } from '../parser/names.js';
import type { Parser } from '../parser/parser.js';
import type { Command, Fetch } from '../syntax/index.js';

export function parseDeclare(p: Parser, position: number): Command {
  if (p.at('or', 'replace') || (p.atOneOf('variable', 'var') && p.peek(1).key !== 'cursor')) {
    throw p.unsupported('DECLARE VARIABLE', position);
  }
  const name = parseIdentifier(p);
  let binary = false;
  let scroll = false;
  while (!p.accept('cursor')) {
    if (p.accept('binary')) binary = true;
    else if (p.accept('scroll')) scroll = true;
    else if (!p.accept('no', 'scroll')) p.expectOneOf('insensitive', 'asensitive');
  }
  const hold = !p.accept('without', 'hold') && p.accept('with', 'hold');
  p.expect('for');
  return { kind: 'DeclareCursor', name, binary, scroll, hold, query: p.query(), position };
}

export function parseFetch(p: Parser, position: number, word: string): Command {
  const movement = parseMovement(p);
  p.acceptOneOf('from', 'in');
  return { kind: 'Fetch', name: parseIdentifier(p), move: word === 'move', ...movement, position };
}

function parseMovement(p: Parser): Pick<Fetch, 'direction' | 'count'> {
  // A word on its own is the cursor's name.
  if (p.peek(1).kind === 'end' || p.accept('next')) return { direction: 'forward', count: 1 };
  if (p.accept('prior')) return { direction: 'backward', count: 1 };
  if (p.accept('first')) return { direction: 'absolute', count: 1 };
  if (p.accept('last')) return { direction: 'absolute', count: -1 };
  const direction = p.acceptOneOf('forward', 'backward', 'absolute', 'relative') ?? 'forward';
  if (direction === 'absolute' || direction === 'relative') return { direction, count: parseInteger(p) };
  if (p.accept('all')) return { direction, count: Number.POSITIVE_INFINITY };
  const count = p.token.kind === 'number' || p.atOneOf('-', '+') ? parseInteger(p) : 1;
  if (count >= 0) return { direction, count };
  return { direction: direction === 'forward' ? 'backward' : 'forward', count: -count };
}

export function parseExecute(p: Parser, position: number): Command {
  if (p.at('immediate') && p.peek(1).kind !== 'end') throw p.unsupported('EXECUTE IMMEDIATE', position);
  const name = parseIdentifier(p);
  return { kind: 'Execute', name, args: p.at('(') ? p.parenthesizedList(() => p.expression()) : [], position };
}

/** CLOSE, DEALLOCATE or UNLISTEN. */
export function parseForget(p: Parser, position: number, word: string): Command {
  if (word === 'deallocate' && p.peek(1).kind !== 'end') p.accept('prepare');
  const name = p.accept(word === 'unlisten' ? '*' : 'all') ? undefined : parseIdentifier(p);
  if (word === 'close') return { kind: 'CloseCursor', name, position };
  return { kind: word === 'deallocate' ? 'Deallocate' : 'Unlisten', name, position };
}

export function parseDiscard(p: Parser, position: number): Command {
  const what = p.accept('temporary') ? 'temp' : p.expectOneOf('all', 'plans', 'sequences', 'temp');
  return { kind: 'Discard', what, position };
}
