// INSERT, UPDATE, DELETE and TRUNCATE.
import { syntaxError } from '../lexer/token.js';
import { parseFrom } from '../parser/from.js';
import { atParenthesizedQuery } from '../parser/lookahead.js';
import {
  parseAliasName,
  parseIdentifier,
  parseIdentifierList,
  parseOptionalIdentifierList,
  parseQualifiedName,
} from '../parser/names.js';
import { asQuery } from '../parser/nodes.js';
import type { Parser } from '../parser/parser.js';
import { parseCondition } from '../parser/select.js';
import { parseValueOrDefault } from '../parser/values.js';
import type { Command, Expression, Insert, QualifiedName, Update } from '../syntax/index.js';

export function parseInsert(p: Parser, position: number): Insert {
  const overwrite = p.expectOneOf('into', 'overwrite') === 'overwrite';
  if (overwrite) p.refuse('directory', 'local directory');
  p.accept('table');
  const table = parseQualifiedName(p);
  // Only ON CONFLICT and RETURNING could use the alias.
  if (p.accept('as')) parseIdentifier(p);
  p.refuse('partition', 'replace where');
  const columns = atParenthesizedQuery(p) ? undefined : parseOptionalIdentifierList(p);
  const byName = !columns && p.accept('by', 'name');
  p.refuse('overriding');
  const allDefaults = !columns && p.accept('default', 'values');
  const query = allDefaults ? asQuery({ kind: 'Values', rows: [[]], position }) : p.query();
  p.refuse('on conflict', 'returning');
  return { kind: 'Insert', table, columns, overwrite, byName, query, position };
}

export function parseUpdate(p: Parser, position: number): Command {
  const table = parseTarget(p);
  const alias = p.at('set') ? undefined : parseAliasName(p);
  p.expect('set');
  const assignments = p.list(() => parseAssignments(p)).flat();
  const from = p.accept('from') ? parseFrom(p) : [];
  return { kind: 'Update', table, alias, assignments, from, where: parseWhere(p), position };
}

/** `a = 1` or `(a, b) = (1, 2)`. */
function parseAssignments(p: Parser): Update['assignments'] {
  const { position } = p;
  if (!p.at('(')) {
    const column = parseIdentifier(p);
    if (p.atOneOf('.', '[')) throw p.unsupported('assigning to a qualified name, a field or an element');
    p.expect('=');
    return [{ column, value: parseValueOrDefault(p) }];
  }
  const columns = parseIdentifierList(p);
  p.expect('=');
  if (atParenthesizedQuery(p)) throw p.unsupported('assigning several columns from a subquery');
  p.accept('row');
  const values = p.parenthesizedList(() => parseValueOrDefault(p));
  if (values.length !== columns.length)
    throw syntaxError('number of columns does not match number of values', position);
  return columns.map((column, index) => ({ column, value: values[index] }));
}

export function parseDelete(p: Parser, position: number): Command {
  p.expect('from');
  const table = parseTarget(p);
  const alias = parseAliasName(p);
  const using = p.accept('using') ? parseFrom(p) : [];
  return { kind: 'Delete', table, alias, using, where: parseWhere(p), position };
}

export function parseTruncate(p: Parser, position: number): Command {
  p.accept('table');
  const tables = p.list(() => parseTarget(p));
  p.refuse('partition');
  // Without sequences or foreign keys, these change nothing.
  if (p.acceptOneOf('restart', 'continue')) p.expect('identity');
  p.acceptOneOf('cascade', 'restrict');
  return { kind: 'Truncate', tables, position };
}

function parseTarget(p: Parser): QualifiedName {
  p.accept('only');
  return parseQualifiedName(p);
}

function parseWhere(p: Parser): Expression | undefined {
  p.refuse('where current of');
  const where = parseCondition(p, 'where');
  p.refuse('returning');
  return where;
}
