// What the CREATE commands have in common.

import {
  type Address,
  type Bindings,
  type CatalogObject,
  GLOBAL_SCHEMA,
  isLasting,
  objectTypeOf,
  type Relation,
  TEMPORARY_SCHEMA,
} from '../../catalog/objects.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { partsOf } from '../../sql/syntax/name.js';
import type { StatementContext } from '../statement-context.js';

export type Creation = Pick<Syntax.CreateView, 'name' | 'lifetime' | 'orReplace' | 'ifNotExists'>;
type ObjectType = 'table' | 'view' | 'function';

/** Where the new object goes. */
export function addressFor({ name, lifetime }: Creation, type: ObjectType, context: StatementContext): Address {
  context.requireWritable(`CREATE ${type.toUpperCase()}`);
  const { position } = name[0];
  const written = context.names.split(partsOf(name));
  const named = written.schema === undefined ? undefined : context.names.requireSchema(written.schema, position);
  const space = type === 'function' ? 'function' : 'relation';
  if (lifetime === 'lasting') {
    const schema = named ?? context.names.searchPath[0];
    if (schema === undefined) {
      throw new SqlError(SqlState.invalidSchemaName, 'no schema has been selected to create in', { position });
    }
    if (schema === GLOBAL_SCHEMA) {
      throw new SqlError(SqlState.invalidTableDefinition, `only a global temporary view can be in "${schema}"`, {
        position,
      });
    }
    if (schema !== TEMPORARY_SCHEMA) context.session.instance.catalog.requireDataFolder();
    return { space, schema, name: written.name };
  }
  // In PostgreSQL, GLOBAL before TEMPORARY TABLE means nothing.
  const schema = lifetime === 'global' && type === 'view' ? GLOBAL_SCHEMA : context.session.temporarySchema;
  if (named !== undefined && named !== schema) {
    throw new SqlError(SqlState.invalidTableDefinition, `a temporary ${type} cannot be in schema "${named}"`, {
      position,
    });
  }
  return { space, schema, name: written.name };
}

/** Makes or replaces a relation, unless IF NOT EXISTS finds one. Gives what it made. */
export async function createRelation<R extends Relation>(
  statement: Creation,
  type: 'table' | 'view',
  context: StatementContext,
  define: (address: Address) => Promise<R>,
): Promise<R | undefined> {
  const address = addressFor(statement, type, context);
  const existing = context.names.snapshot.get(address);
  if (existing) {
    const message = `relation "${existing.address.name}" already exists`;
    if (statement.ifNotExists) {
      context.session.notify(`${message}, skipping`, 'NOTICE', SqlState.duplicateTable);
      return undefined;
    }
    // PostgreSQL would keep both "T" and t, so the one must not replace the other.
    const isOtherCase = context.dialect === 'postgres' && existing.address.name !== address.name;
    if (!statement.orReplace || isOtherCase) {
      const hint = isOtherCase ? 'The names of two relations must differ in more than case.' : undefined;
      throw new SqlError(SqlState.duplicateTable, message, { hint });
    }
    if (objectTypeOf(existing) !== type) {
      throw new SqlError(SqlState.wrongObjectType, `"${address.name}" is not a ${type}`);
    }
    refuseServed(existing, 'replacing');
  }
  const relation = await define(address);
  context.session.catalog.change(address, existing, relation);
  return relation;
}

/** Such a definition would outlive what it is made from, or be seen where that is not. */
export function refuseTemporaryInputs(address: Address, bindings: Bindings): void {
  if (address.schema === TEMPORARY_SCHEMA) return;
  for (const used of bindings.values()) {
    if (isLasting(used) || used.schema === address.schema) continue;
    const reason = used.schema === TEMPORARY_SCHEMA ? 'only this connection sees' : 'ends with the server';
    const message = `"${address.name}" is shared, so it cannot use "${used.name}", which ${reason}`;
    throw new SqlError(SqlState.invalidTableDefinition, message);
  }
}

/** A lasting definition keeps to its files when the server is next started from another folder. */
export function folderFor(address: Address): string | undefined {
  return isLasting(address) ? process.cwd() : undefined;
}

/** A served table comes back as it was at each start, so a change to it would not last. */
export function refuseServed(object: CatalogObject, action: string): void {
  if (object.kind !== 'external' || !object.isServed) return;
  throw unsupported(`${action} "${object.address.name}", which the command line serves,`, {
    hint: 'CREATE TABLE ... USING makes a lasting table of a file.',
  });
}

/** By key in lower case. */
export function optionsOf(options: readonly Syntax.Option[]): Record<string, string> {
  const values = new Map<string, string>();
  for (const { key, value, position } of options) {
    if (values.has(key.toLowerCase())) {
      throw new SqlError(SqlState.syntaxError, `option "${key}" is given more than once`, { position });
    }
    values.set(key.toLowerCase(), value);
  }
  return Object.fromEntries(values);
}
