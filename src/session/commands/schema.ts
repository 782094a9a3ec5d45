import { type Address, type SchemaEntry, schemaAddress } from '../../catalog/objects.js';
import { BUILTIN_SCHEMAS } from '../../catalog/shared.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { partsOf } from '../../sql/syntax/name.js';
import { done } from '../result.js';
import type { StatementContext } from '../statement-context.js';
import { tablesToAttach } from './attach.js';
import type { Command } from './command.js';

export const createSchema: Command<Syntax.CreateSchema> = {
  async run({ name, ifNotExists, source, comment }, context) {
    const tag = 'CREATE SCHEMA';
    context.requireWritable(tag);
    if (ifNotExists && context.names.schemaNamed(name.name) !== undefined) {
      context.session.notify(`schema "${name.name}" already exists, skipping`, 'NOTICE', SqlState.duplicateSchema);
      return done(tag);
    }
    const address = newSchemaAddress(name, context);
    context.session.instance.catalog.requireDataFolder();
    const tables = source ? await tablesToAttach(address.name, source, context) : [];
    context.session.catalog.change(address, undefined, { kind: 'schema', address, comment });
    for (const table of tables) context.session.catalog.change(table.address, undefined, table);
    return done(tag);
  },
};

export function newSchemaAddress({ name, position }: Syntax.Identifier, { names }: StatementContext): Address {
  if (/^(pg_|information_schema$)/i.test(name)) {
    throw new SqlError(SqlState.reservedName, `unacceptable schema name "${name}"`, {
      position,
      detail: 'information_schema and the prefix "pg_" are reserved for system schemas.',
    });
  }
  if (names.schemaNamed(name) === undefined) return schemaAddress(name);
  throw new SqlError(SqlState.duplicateSchema, `schema "${name}" already exists`, { position });
}

/** The name may have the database's in front. */
export function findSchema(name: Syntax.QualifiedName, { names }: StatementContext): SchemaEntry | undefined {
  return names.snapshot.schemaNamed(names.split([...partsOf(name), '']).schema ?? '');
}

export function missingSchema(name: Syntax.QualifiedName): SqlError {
  return new SqlError(SqlState.invalidSchemaName, `schema "${partsOf(name).join('.')}" does not exist`, {
    position: name[0].position,
  });
}

export function refuseBuiltinSchema({ address }: SchemaEntry, action: string): void {
  if (BUILTIN_SCHEMAS.includes(address.name)) throw unsupported(`${action} the schema ${address.name}`);
}
