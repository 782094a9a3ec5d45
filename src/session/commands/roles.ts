// Every role that SQL makes is a reader. The administrator is given when the server starts.
import { type Role, roleAddress } from '../../catalog/objects.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { makeVerifier, parseVerifier } from '../access/verifier.js';
import { done } from '../result.js';
import type { StatementContext } from '../statement-context.js';
import type { Command } from './command.js';

export const createRole: Command<Syntax.CreateRole> = {
  async run({ name, canLogin, password = null }, context) {
    context.requireWritable('CREATE ROLE');
    const address = freeAddress(name, context);
    const verifier = await verifierOf(password, context);
    context.session.catalog.change(address, undefined, { kind: 'role', address, canLogin, verifier });
    if (!context.session.instance.administrator) {
      context.session.notify(
        'until the server is given a password, every user is the administrator',
        'WARNING',
        '01000',
      );
    }
    return done('CREATE ROLE');
  },
};

export const alterRole: Command<Syntax.AlterRole> = {
  async run({ name, newName, canLogin, password }, context) {
    context.requireWritable('ALTER ROLE');
    const { catalog } = context.session;
    const role = findReader(name, context);
    if (!role) throw missing(name);
    if (newName) {
      const address = freeAddress(newName, context);
      catalog.change(role.address, role, undefined);
      catalog.change(address, undefined, { ...role, address });
    } else {
      const verifier = password === undefined ? role.verifier : await verifierOf(password, context);
      catalog.change(role.address, role, { ...role, canLogin: canLogin ?? role.canLogin, verifier });
    }
    return done('ALTER ROLE');
  },
};

export const dropRole: Command<Syntax.DropRole> = {
  run({ names, ifExists }, context) {
    context.requireWritable('DROP ROLE');
    for (const name of names) {
      const role = findReader(name, context);
      if (role) context.session.catalog.change(role.address, role, undefined);
      else if (ifExists) context.session.notify(`${missing(name).message}, skipping`);
      else throw missing(name);
    }
    return done('DROP ROLE');
  },
};

const missing = ({ name }: Syntax.Identifier): SqlError =>
  new SqlError(SqlState.undefinedObject, `role "${name}" does not exist`);

function findReader({ name }: Syntax.Identifier, { names, session }: StatementContext): Role | undefined {
  const role = names.snapshot.role(name);
  if (role || name !== session.instance.administrator?.name) return role;
  throw unsupported('changing the administrator by SQL', {
    hint: 'Its name and password are given when the server starts.',
  });
}

function freeAddress({ name }: Syntax.Identifier, { names, session }: StatementContext): Role['address'] {
  if (name === 'public' || name === 'none' || name.startsWith('pg_')) {
    throw new SqlError(SqlState.reservedName, `role name "${name}" is reserved`);
  }
  if (names.snapshot.role(name) || name === session.instance.administrator?.name) {
    throw new SqlError(SqlState.duplicateObject, `role "${name}" already exists`);
  }
  return roleAddress(name);
}

/** psql's \password sends a verifier, so that the server never sees the password. */
async function verifierOf(password: string | null, { session }: StatementContext): Promise<string | undefined> {
  if (password === '') session.notify('empty string is not a valid password, clearing password');
  if (!password) return undefined;
  if (/^md5[0-9a-f]{32}$/.test(password)) throw unsupported('a password that is hashed with MD5');
  return parseVerifier(password) ? password : makeVerifier(password);
}
