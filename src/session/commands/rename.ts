// ALTER ... RENAME. The texts of views and functions stay as written, and their names are bound to the new address.

import { renamedColumns } from '../../catalog/columns.js';
import {
  type Address,
  type Bindings,
  type CatalogEntry,
  type CatalogObject,
  dependenciesOf,
  isObject,
  keyOf,
  type Relation,
} from '../../catalog/objects.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { MemorySource } from '../../connectors/memory/source.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { partsOf } from '../../sql/syntax/name.js';
import { done } from '../result.js';
import type { StatementContext } from '../statement-context.js';
import { columnIndexOf } from '../tables/columns.js';
import type { Command } from './command.js';
import { refuseServed } from './create.js';
import { findObject, findOverload, reportMissing } from './existing.js';
import { findSchema, newSchemaAddress, refuseBuiltinSchema } from './schema.js';

/** New addresses, by the keys of the old. */
type Moves = ReadonlyMap<string, Address>;

export const rename: Command<Syntax.Rename> = {
  async run(statement, context) {
    const tag = `ALTER ${statement.object.toUpperCase()}`;
    context.requireWritable(tag);
    const wasFound =
      statement.object === 'schema' ? renameSchema(statement, context) : await renameObject(statement, context);
    if (!wasFound) reportMissing(statement, statement.name, context);
    return done(tag);
  },
};

function renameSchema({ name, to }: Syntax.Rename, context: StatementContext): boolean {
  const schema = findSchema(name, context);
  if (!schema) return false;
  refuseBuiltinSchema(schema, 'renaming');
  const address = newSchemaAddress(to[0], context);
  context.session.catalog.change(schema.address, schema, undefined);
  context.session.catalog.change(address, undefined, { ...schema, address });
  const objects = context.names.snapshot.objectsIn(schema.address.name);
  move(new Map(objects.map((object) => [keyOf(object.address), { ...object.address, schema: address.name }])), context);
  return true;
}

async function renameObject(statement: Syntax.Rename, context: StatementContext): Promise<boolean> {
  const { name, column, to, position } = statement;
  const object = findObject(statement.object, name, context, true);
  if (!object) return false;
  refuseServed(object, 'renaming');
  if (object.kind === 'function') {
    if (!findOverload(object, statement.parameterTypes, context)) return false;
    if (object.overloads.length > 1) throw unsupported('renaming one of several functions of a name', { position });
    if (context.names.snapshot.dependentsOf(object.address).length > 0) {
      throw unsupported('renaming a function that a view or another function uses', { position });
    }
  } else if (column) {
    context.session.catalog.change(
      object.address,
      object,
      await withColumnRenamed(object, column, to[0].name, context),
    );
    return true;
  }
  move(new Map([[keyOf(object.address), freeAddress(object, to, context)]]), context);
  return true;
}

function freeAddress(object: CatalogObject, to: Syntax.QualifiedName, { names }: StatementContext): Address {
  const { position } = to[0];
  const { schema, name } = names.split(partsOf(to));
  if (schema !== undefined && names.requireSchema(schema, position) !== object.address.schema) {
    throw unsupported('renaming into another schema', { position });
  }
  const address = { ...object.address, name };
  const existing = names.snapshot.get(address);
  if (!existing || (existing === object && name !== object.address.name)) return address;
  const code = object.kind === 'function' ? SqlState.duplicateFunction : SqlState.duplicateTable;
  throw new SqlError(code, `${address.space} "${name}" already exists`, { position });
}

function move(moves: Moves, { session: { catalog }, names: { snapshot } }: StatementContext): void {
  for (const object of snapshot.all()) {
    const address = moves.get(keyOf(object.address));
    if (address) {
      catalog.change(object.address, object, undefined);
      catalog.change(address, undefined, { ...rebound(object, moves), address });
    } else if (dependenciesOf(object).some((used) => moves.has(keyOf(used)))) {
      // As an edit, so that two transactions can each rename a table of one view.
      catalog.edit(object, (current?: CatalogEntry) =>
        current && isObject(current) ? rebound(current, moves) : current,
      );
    }
  }
}

function rebound(object: CatalogObject, moves: Moves): CatalogObject {
  const follow = (bindings: Bindings): Bindings =>
    new Map([...bindings].map(([name, used]) => [name, moves.get(keyOf(used)) ?? used]));
  if (object.kind === 'view') return { ...object, bindings: follow(object.bindings) };
  if (object.kind !== 'function') return object;
  return {
    ...object,
    overloads: object.overloads.map((overload) => ({ ...overload, bindings: follow(overload.bindings) })),
  };
}

async function withColumnRenamed(
  relation: Relation,
  column: Syntax.Identifier,
  name: string,
  context: StatementContext,
): Promise<Relation> {
  const { position } = column;
  if (relation.kind === 'external') throw unsupported('renaming a column of a source', { position });
  const [dependent] = context.names.snapshot.dependentsOf(relation.address);
  if (dependent) {
    throw unsupported(`renaming a column of a relation that "${dependent.address.name}" uses`, { position });
  }
  const before = await context.columnsOf(relation);
  const names = before.map((field) => field.name).with(columnIndexOf(before, column), name);
  const schema = renamedColumns(before, names);
  const withNames = <T>(columns: readonly T[]): T[] => columns.map((each, index) => ({ ...each, name: names[index] }));
  switch (relation.kind) {
    case 'managed':
      return { ...relation, schema: withNames(relation.schema) };
    case 'memory':
      return { ...relation, source: new MemorySource(relation.address.name, schema, relation.source.batches) };
    case 'view':
      return relation.columns
        ? { ...relation, columns: withNames(relation.columns) }
        : { ...relation, columnNames: names };
  }
}
