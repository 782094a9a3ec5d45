// CREATE, ALTER and DROP of a ROLE, or of a USER, which is a role that may log in.

import { SqlError, SqlState } from '../../common/errors.js';
import { wordSet } from '../../common/identifiers.js';
import { parseString } from '../parser/constants.js';
import { parseIdentifier } from '../parser/names.js';
import type { Parser } from '../parser/parser.js';
import type { Command, RoleOptions } from '../syntax/index.js';
import { parseIfExists } from './objects.js';

/** They say what is true of every reader. PostgreSQL's createuser sends them. */
const IMPLIED_OPTIONS = wordSet('nosuperuser nocreatedb nocreaterole noreplication nobypassrls inherit noinherit');
const UNSUPPORTED_OPTIONS = wordSet(`
  admin bypassrls connection createdb createrole in replication reset role set superuser sysid unencrypted user valid`);

export function atRole(p: Parser): boolean {
  return p.at('role') || (p.at('user') && !p.at('user', 'mapping', 'for') && !p.at('user', 'mapping', 'if'));
}

export function parseCreateRole(p: Parser, position: number): Command {
  const isUser = p.next().key === 'user';
  const name = parseIdentifier(p);
  const { canLogin = isUser, password } = parseRoleOptions(p);
  return { kind: 'CreateRole', name, canLogin, password, position };
}

export function parseAlterRole(p: Parser, position: number): Command {
  p.next();
  p.refuse('all', 'current_user', 'current_role', 'session_user');
  const name = parseIdentifier(p);
  if (p.accept('rename', 'to')) return { kind: 'AlterRole', name, newName: parseIdentifier(p), position };
  return { kind: 'AlterRole', name, ...parseRoleOptions(p), position };
}

export function parseDropRole(p: Parser, position: number): Command {
  p.next();
  const ifExists = parseIfExists(p);
  return { kind: 'DropRole', names: p.list(() => parseIdentifier(p)), ifExists, position };
}

function parseRoleOptions(p: Parser): RoleOptions {
  let options: RoleOptions = {};
  p.accept('with');
  while (!p.atEnd) {
    const { position } = p;
    const option = parseRoleOption(p);
    if (Object.keys(option).some((key) => key in options)) {
      throw new SqlError(SqlState.syntaxError, 'conflicting or redundant options', { position });
    }
    options = { ...options, ...option };
  }
  return options;
}

function parseRoleOption(p: Parser): RoleOptions {
  if (p.accept('encrypted', 'password') || p.accept('password')) {
    return { password: p.accept('null') ? null : parseString(p) };
  }
  const login = p.acceptOneOf('login', 'nologin');
  if (login) return { canLogin: login === 'login' };
  const { key } = p.token;
  if (UNSUPPORTED_OPTIONS.has(key)) throw p.unsupported(`a role with ${key.toUpperCase()}`);
  if (!IMPLIED_OPTIONS.has(key)) throw p.unexpected();
  p.next();
  return {};
}
