import { startsQuery } from '../parser/lookahead.js';
import { parseQualifiedName } from '../parser/names.js';
import type { Parser } from '../parser/parser.js';
import type { Command } from '../syntax/index.js';
import { parseIfExists } from './objects.js';
import { parseOptions } from './options.js';

export function parseCache(p: Parser, position: number): Command {
  const lazy = p.accept('lazy');
  p.expect('table');
  const name = parseQualifiedName(p);
  const options = p.accept('options') ? parseOptions(p) : [];
  if (!p.accept('as') && !startsQuery(p)) return { kind: 'Cache', name, lazy, options, position };
  const start = p.position;
  return { kind: 'Cache', name, lazy, options, query: p.query(), queryText: p.textFrom(start), position };
}

export function parseUncache(p: Parser, position: number): Command {
  p.expect('table');
  const ifExists = parseIfExists(p);
  return { kind: 'Uncache', name: parseQualifiedName(p), ifExists, position };
}

export function parseClearCache(p: Parser, position: number): Command {
  p.expect('cache');
  return { kind: 'Uncache', ifExists: false, position };
}

export function parseRefresh(p: Parser, position: number): Command {
  if (p.atOneOf('materialized', 'function') || p.token.kind === 'string') {
    throw p.unsupported('REFRESH of anything but a table');
  }
  p.accept('table');
  return { kind: 'Refresh', name: parseQualifiedName(p), position };
}
