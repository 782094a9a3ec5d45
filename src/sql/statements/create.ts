// CREATE, for views and schemas. Tables and functions have files of their own.
import { parseComment } from '../parser/constants.js';
import { parseIdentifier, parseLabel, parseQualifiedName } from '../parser/names.js';
import type { Parser } from '../parser/parser.js';
import { parseField } from '../parser/types.js';
import type { Command, CreateHead, Lifetime } from '../syntax/index.js';
import { parseFunctionDefinition } from './create-function.js';
import { parseTableDefinition } from './create-table.js';
import { parseIfNotExists, parseObjectType } from './objects.js';
import { parseFormat, parseOptions } from './options.js';
import { atRole, parseCreateRole } from './roles.js';

export function parseCreate(p: Parser, position: number): Command {
  if (atRole(p)) return parseCreateRole(p, position);
  const orReplace = p.accept('or', 'replace');
  const lifetime = parseLifetime(p);
  // UNLOGGED only waives durability, and a table is external by having a source.
  if (p.peek(1).key === 'table') p.acceptOneOf('unlogged', 'external');
  const objectToken = p.token;
  const object = parseObjectType(p, 'CREATE');
  const ifNotExists = parseIfNotExists(p);
  if (object === 'schema') {
    if (orReplace || lifetime !== 'lasting') throw p.unexpected(objectToken);
    return parseSchemaDefinition(p, ifNotExists, position);
  }
  const head: CreateHead = { name: parseQualifiedName(p), lifetime, orReplace, ifNotExists, position };
  if (object === 'function') return parseFunctionDefinition(p, head);
  if (object === 'view') return atSourceView(p) ? parseSourceView(p, head) : parseView(p, head);
  // PostgreSQL takes GLOBAL before a temporary table to mean nothing, and Spark has no such table.
  return parseTableDefinition(p, lifetime === 'global' ? { ...head, lifetime: 'temporary' } : head);
}

function parseLifetime(p: Parser): Lifetime {
  const scope = p.acceptOneOf('global', 'local');
  const temporary = scope ? p.expectOneOf('temporary', 'temp') : p.acceptOneOf('temporary', 'temp');
  if (!temporary) return 'lasting';
  return scope === 'global' ? 'global' : 'temporary';
}

function parseSchemaDefinition(p: Parser, ifNotExists: boolean, position: number): Command {
  p.refuse('authorization');
  const name = parseIdentifier(p);
  const format = p.accept('using') ? parseFormat(p) : undefined;
  const source = format === undefined ? undefined : { format, options: p.accept('options') ? parseOptions(p) : [] };
  const comment = parseComment(p);
  p.refuse('authorization', 'location', 'with', 'create', 'grant');
  return { kind: 'CreateSchema', name, ifNotExists, source, comment, position };
}

function atSourceView(p: Parser): boolean {
  return p.peek(p.at('(') ? p.pastParentheses(0) : 0).key === 'using';
}

function parseSourceView(p: Parser, head: CreateHead): Command {
  const schema = p.at('(') ? p.parenthesizedList(() => parseField(p)) : undefined;
  p.expect('using');
  const format = parseFormat(p);
  const options = p.accept('options') ? parseOptions(p) : [];
  return { kind: 'CreateSourceView', ...head, schema, format, options, comment: parseComment(p) };
}

function parseView(p: Parser, head: CreateHead): Command {
  const columns = p.at('(')
    ? p.parenthesizedList(() => ({ name: parseLabel(p), comment: parseComment(p) }))
    : undefined;
  const comment = parseComment(p);
  if (p.atOneOf('with', 'tblproperties', 'partitioned')) throw p.unsupported('a view with options');
  p.expect('as');
  const { position } = p;
  const query = p.query();
  const queryText = p.textFrom(position);
  p.refuse('with check option', 'with local check option', 'with cascaded check option');
  return { kind: 'CreateView', ...head, columns, comment, query, queryText };
}
