// Statements on objects that exist: ALTER, DROP and COMMENT ON.
import { parseText } from '../parser/constants.js';
import { parseIdentifier, parseQualifiedName } from '../parser/names.js';
import type { Parser } from '../parser/parser.js';
import type { Command, TypeName } from '../syntax/index.js';
import { parseFunctionParameter } from './create-function.js';
import { parseIfExists, parseObjectType } from './objects.js';
import { atRole, parseAlterRole, parseDropRole } from './roles.js';

export function parseAlter(p: Parser, position: number): Command {
  if (atRole(p)) return parseAlterRole(p, position);
  const object = parseObjectType(p, 'ALTER');
  const ifExists = parseIfExists(p);
  p.accept('only');
  const name = parseQualifiedName(p);
  const parameterTypes = object === 'function' ? parseSignature(p) : undefined;
  if (!p.accept('rename')) {
    if (p.token.kind !== 'word') throw p.unexpected();
    throw p.unsupported(`ALTER ${object.toUpperCase()} ... ${p.token.key.toUpperCase()}`);
  }
  if (p.at('constraint')) throw p.unsupported('RENAME CONSTRAINT');
  const hasColumns = object === 'table' || object === 'view';
  const column = hasColumns && (p.accept('column') || !p.at('to')) ? parseIdentifier(p) : undefined;
  p.expect('to');
  const to = hasColumns && !column ? parseQualifiedName(p) : [parseIdentifier(p)];
  return { kind: 'Rename', object, name, parameterTypes, column, to, ifExists, position };
}

export function parseDrop(p: Parser, position: number): Command {
  if (atRole(p)) return parseDropRole(p, position);
  const temporary = p.acceptOneOf('temporary', 'temp') !== undefined;
  const object = parseObjectType(p, 'DROP');
  const ifExists = parseIfExists(p);
  const names = p.list(() => parseQualifiedName(p));
  const parameterTypes = object === 'function' ? parseSignature(p) : undefined;
  if (parameterTypes && (names.length > 1 || p.at(','))) {
    throw p.unsupported('dropping several functions by their signatures');
  }
  const cascade = p.acceptOneOf('cascade', 'restrict') === 'cascade';
  // There is no trash folder for PURGE to bypass.
  if (object === 'table') p.accept('purge');
  return { kind: 'Drop', object, names, parameterTypes, temporary, ifExists, cascade, position };
}

export function parseCommentOn(p: Parser, position: number): Command {
  p.expect('on');
  const object = p.accept('column') ? 'column' : parseObjectType(p, 'COMMENT ON');
  const name = parseQualifiedName(p);
  const parameterTypes = object === 'function' ? parseSignature(p) : undefined;
  p.expect('is');
  return { kind: 'Comment', object, name, parameterTypes, comment: p.accept('null') ? null : parseText(p), position };
}

function parseSignature(p: Parser): TypeName[] | undefined {
  return p.at('(') ? p.argumentList(() => parseFunctionParameter(p).type) : undefined;
}
