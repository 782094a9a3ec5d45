// DESCRIBE and SHOW.
import { atText, parseText } from '../parser/constants.js';
import { startsQuery } from '../parser/lookahead.js';
import { isLabel, parseLabel, parseQualifiedName } from '../parser/names.js';
import type { Parser } from '../parser/parser.js';
import type { Command, QualifiedName, ShowObjects } from '../syntax/index.js';
import { parseDottedKey } from './options.js';
import { parseSettingName } from './settings.js';

const LISTINGS = new Map<string, ShowObjects['objects']>([
  ['tables', 'tables'],
  ['views', 'views'],
  ['schemas', 'schemas'],
  ['databases', 'schemas'],
  ['namespaces', 'schemas'],
  ['functions', 'functions'],
  ['columns', 'columns'],
  ['catalogs', 'catalogs'],
]);

export function parseDescribe(p: Parser, position: number): Command {
  /** The last word of the statement is a name, even if it looks like a keyword. */
  const acceptKeyword = (...words: string[]): boolean =>
    p.peek(1).kind !== 'end' && p.peek(1).key !== '.' && p.acceptOneOf(...words) !== undefined;

  if (acceptKeyword('query') || (!p.at('table') && startsQuery(p))) {
    return { kind: 'DescribeQuery', query: p.query(), position };
  }
  if (acceptKeyword('function')) {
    const extended = acceptKeyword('extended');
    return { kind: 'Describe', object: 'function', name: parseFunctionName(p), extended, position };
  }
  const object = acceptKeyword('schema', 'database', 'namespace') ? 'schema' : 'table';
  if (object === 'table') acceptKeyword('table');
  const extended = acceptKeyword('extended', 'formatted');
  const name = parseQualifiedName(p);
  if (object === 'table' && isLabel(p)) throw p.unsupported('DESCRIBE of a column or a partition, or as JSON,');
  return { kind: 'Describe', object, name, extended, position };
}

/** Operators and reserved words name functions too. */
function parseFunctionName(p: Parser): QualifiedName {
  if (p.token.kind === 'operator' || p.token.kind === 'string') {
    const { value, position } = p.next();
    return [{ name: value, text: value, quoted: true, position }];
  }
  const parts = [parseLabel(p)];
  while (p.accept('.')) parts.push(parseLabel(p));
  return parts;
}

export function parseShow(p: Parser, position: number): Command {
  if (p.accept('create', 'table')) return { kind: 'ShowCreateTable', name: parseQualifiedName(p), position };
  if (p.atOneOf('partitions', 'tblproperties', 'table', 'current', 'collations', 'procedures')) {
    throw p.unsupported(`SHOW ${p.token.key.toUpperCase()}`);
  }
  const scope = p.peek(1).key === 'functions' ? p.expectOneOf('user', 'system', 'all') : undefined;
  const objects = LISTINGS.get(p.token.key);
  if (!objects) {
    return { kind: 'ShowSetting', name: p.accept('all') ? undefined : parseSettingName(p), asPairs: false, position };
  }
  p.next();
  let from = parseContainer(p);
  if (objects === 'columns') {
    if (!from) throw p.unexpected();
    from = [...(parseContainer(p) ?? []), ...from];
  }
  const hasPattern = objects !== 'columns' && (p.accept('like') || !p.atEnd);
  const pattern = hasPattern ? parsePattern(p) : undefined;
  return { kind: 'ShowObjects', objects, from, pattern, scope: scope === 'all' ? undefined : scope, position };
}

function parseContainer(p: Parser): QualifiedName | undefined {
  return p.acceptOneOf('from', 'in') && parseQualifiedName(p);
}

function parsePattern(p: Parser): string {
  return atText(p) ? parseText(p) : parseDottedKey(p);
}
