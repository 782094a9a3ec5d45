// Names and aliases.
import { RESERVED_WORDS } from '../../common/identifiers.js';
import { CLAUSE_WORDS, isReserved } from '../keywords.js';
import { errorNear, type Token } from '../lexer/token.js';
import type { Identifier, QualifiedName, TableAlias } from '../syntax/index.js';
import type { Cursor } from './cursor.js';
import { endsItem, startsQuery } from './lookahead.js';

/** Double quotes make a string in Spark's dialect, but still a name where no string could stand. */
function isQuotedName(p: Cursor, token: Token): boolean {
  return token.kind === 'quotedName' || (token.kind === 'string' && p.text[token.position] === '"');
}

export function isLabel(p: Cursor, token = p.token): boolean {
  return token.kind === 'word' || isQuotedName(p, token);
}

export function isIdentifier(p: Cursor, token = p.token): boolean {
  return isLabel(p, token) && !isReserved(token.key, p.dialect);
}

/** A name where even a reserved word will do: after AS or a dot. */
export function parseLabel(p: Cursor): Identifier {
  if (!isLabel(p)) throw p.unexpected();
  const { kind, key, value, position, end } = p.next();
  if (value === '') throw errorNear('zero-length delimited identifier', p.text, position, end);
  const quoted = kind !== 'word';
  return { name: quoted || p.dialect === 'spark' ? value : key, text: value, quoted, position };
}

export function parseIdentifier(p: Cursor): Identifier {
  if (!isIdentifier(p)) throw p.unexpected();
  return parseLabel(p);
}

export function parseQualifiedName(p: Cursor): QualifiedName {
  const parts = [parseIdentifier(p)];
  while (p.accept('.')) parts.push(parseLabel(p));
  return parts;
}

export function parseIdentifierList(p: Cursor): Identifier[] {
  return p.parenthesizedList(() => parseIdentifier(p));
}

export function parseOptionalIdentifierList(p: Cursor): Identifier[] | undefined {
  return p.at('(') ? parseIdentifierList(p) : undefined;
}

/** Spark's clauses begin with words that PostgreSQL allows as aliases, so the next token decides. */
function atSparkClause(p: Cursor): boolean {
  const after = p.peek(1);
  switch (p.token.key) {
    case 'sort':
    case 'cluster':
    case 'distribute':
      return after.key === 'by';
    case 'semi':
    case 'anti':
      return after.key === 'join';
    case 'pivot':
    case 'unpivot':
      return after.key === '(' || after.key === 'include' || after.key === 'exclude';
    case 'minus':
      return after.key === 'all' || after.key === 'distinct' || (after.key !== 'from' && startsQuery(p, 1));
    case 'qualify':
      return !endsItem(after);
    default:
      return false;
  }
}

export function atBareAlias(p: Cursor): boolean {
  return isIdentifier(p) && !CLAUSE_WORDS.has(p.token.key) && !atSparkClause(p);
}

export function parseColumnAlias(p: Cursor): Identifier | undefined {
  if (p.accept('as')) return parseLabel(p);
  // Most reserved words serve too when nothing else could be meant: SELECT 1 desc, 2 user.
  const { key } = p.token;
  const isLoneKeyword = RESERVED_WORDS.has(key) && !CLAUSE_WORDS.has(key) && endsItem(p.peek(1));
  return isLoneKeyword || atBareAlias(p) ? parseLabel(p) : undefined;
}

export function parseAliasName(p: Cursor): Identifier | undefined {
  return p.accept('as') || atBareAlias(p) ? parseIdentifier(p) : undefined;
}

export function parseTableAlias(p: Cursor): TableAlias | undefined {
  const name = parseAliasName(p);
  return name && { name, columns: parseOptionalIdentifierList(p) };
}
