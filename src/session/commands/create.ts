// What the CREATE commands have in common.
import { requireSchema } from '../../catalog/names.js';
import {
  type Address,
  type Bindings,
  GLOBAL_SCHEMA,
  objectTypeOf,
  type Relation,
  TEMPORARY_SCHEMA,
} from '../../catalog/objects.js';
import type { Schema } from '../../columnar/types.js';
import type { Dialect } from '../../common/dialect.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { resolveTypeName } from '../../planner/analyzer/type-names.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { partsOf, type StatementContext } from '../statement-context.js';

export type Creation = Pick<Syntax.CreateView, 'name' | 'lifetime' | 'orReplace' | 'ifNotExists'>;
type ObjectType = 'table' | 'view' | 'function';

const LASTING_HINTS: Readonly<Record<ObjectType, string>> = {
  table: 'Use CREATE TEMPORARY TABLE, or give the file to "firesteel serve" for every connection to see it.',
  view: 'Use CREATE TEMPORARY VIEW, or CREATE GLOBAL TEMPORARY VIEW for every connection to see it.',
  function: 'Use CREATE TEMPORARY FUNCTION.',
};

/** Where the new object goes. */
export function addressFor({ name, lifetime }: Creation, type: ObjectType, context: StatementContext): Address {
  context.requireWritable(`CREATE ${type.toUpperCase()}`);
  const { position } = name[0];
  const written = context.names.split(partsOf(name));
  const named = written.schema === undefined ? undefined : requireSchema(written.schema, position);
  if (lifetime === 'lasting' && named !== TEMPORARY_SCHEMA) {
    throw unsupported(`a ${type} that outlasts the server`, { position, hint: LASTING_HINTS[type] });
  }
  // In PostgreSQL, GLOBAL before TEMPORARY TABLE means nothing.
  const schema = lifetime === 'global' && type === 'view' ? GLOBAL_SCHEMA : TEMPORARY_SCHEMA;
  if (named !== undefined && named !== schema) {
    throw new SqlError(SqlState.invalidTableDefinition, `a temporary ${type} cannot be in schema "${named}"`, {
      position,
    });
  }
  return { space: type === 'function' ? 'function' : 'relation', schema, name: written.name };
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
    if (objectTypeOf(existing) !== type)
      throw new SqlError(SqlState.wrongObjectType, `"${address.name}" is not a ${type}`);
  }
  const relation = await define(address);
  context.session.catalog.change(address, existing, relation);
  return relation;
}

/** Other sessions could not see what such a definition is made from. */
export function refuseTemporaryInputs(address: Address, bindings: Bindings): void {
  const temporary = [...bindings.values()].find(({ schema }) => schema === TEMPORARY_SCHEMA);
  if (!temporary || address.schema === TEMPORARY_SCHEMA) return;
  const message = `"${address.name}" is shared, so it cannot use "${temporary.name}", which only this connection sees`;
  throw new SqlError(SqlState.invalidTableDefinition, message);
}

export function schemaOf(fields: readonly Syntax.FieldDefinition[], dialect: Dialect): Schema {
  return distinctColumns(fields.map(({ name, type }) => ({ name: name.name, type: resolveTypeName(type, dialect) })));
}

/** Gives the first columns of a query other names. */
export function renamedColumns(schema: Schema, names: readonly string[] = []): Schema {
  if (names.length > schema.length)
    throw new SqlError(SqlState.syntaxError, 'there are more column names than columns');
  return distinctColumns(schema.map(({ name, type }, index) => ({ name: names[index] ?? name, type })));
}

function distinctColumns(schema: Schema): Schema {
  const seen = new Set<string>();
  for (const { name } of schema) {
    if (seen.has(name)) throw new SqlError(SqlState.duplicateColumn, `column "${name}" specified more than once`);
    seen.add(name);
  }
  return schema;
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
