import { CONFLICT, type Edit } from '../../catalog/change.js';
import { type CatalogObject, objectTypeOf, type SchemaEntry } from '../../catalog/objects.js';
import { SqlError, SqlState } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { done } from '../result.js';
import type { StatementContext } from '../statement-context.js';
import type { Command } from './command.js';
import { refuseServed } from './create.js';
import { findObject, findOverload, reportMissing } from './existing.js';
import { findSchema, refuseBuiltinSchema } from './schema.js';

type Droppable = CatalogObject | SchemaEntry;

/** Only a managed table's files go with it. Those of an external table are never touched. */
export const drop: Command<Syntax.Drop> = {
  run(statement, context) {
    const { catalog } = context.session;
    const tag = `DROP ${statement.object.toUpperCase()}`;
    context.requireWritable(tag);
    const doomed = new Set<Droppable>();
    for (const name of statement.names) {
      const entry = find(name, statement, context);
      const overload = entry?.kind === 'function' ? findOverload(entry, statement.parameterTypes, context) : undefined;
      if (!entry || (entry.kind === 'function' && !overload)) {
        reportMissing(statement, name, context);
      } else if (entry.kind === 'function' && entry.overloads.length > 1) {
        catalog.change(entry.address, entry, {
          ...entry,
          overloads: entry.overloads.filter((other) => other !== overload),
        });
      } else {
        doomed.add(entry);
      }
    }
    const named = new Set(doomed);
    // Spark leaves dependent views in place, to fail when they are next used.
    const { cascade, object } = statement;
    if (cascade || object === 'schema' || context.dialect === 'postgres') addDependents(doomed, cascade, context);
    for (const entry of doomed) catalog.edit(entry, removal(entry, named.has(entry)));
    return done(tag);
  },
};

function find(name: Syntax.QualifiedName, statement: Syntax.Drop, context: StatementContext): Droppable | undefined {
  if (statement.object === 'schema') {
    const schema = findSchema(name, context);
    if (schema) refuseBuiltinSchema(schema, 'dropping');
    return schema;
  }
  // Spark's DROP TABLE takes a temporary view as well.
  const object = findObject(statement.object, name, context, context.dialect === 'spark');
  if (!object || (statement.temporary && context.isStored(object.address))) return undefined;
  refuseServed(object, 'dropping');
  return object;
}

/** It does not matter that another transaction has renamed what a view reads, or dropped one that a cascade reaches. */
function removal(entry: Droppable, isNamed: boolean): Edit {
  return (current) => {
    if (!current) return isNamed ? CONFLICT : undefined;
    const isSameView = entry.kind === 'view' && current.kind === 'view' && current.text === entry.text;
    return current === entry || isSameView ? undefined : CONFLICT;
  };
}

function addDependents(
  doomed: Set<Droppable>,
  cascade: boolean,
  { names: { snapshot }, session }: StatementContext,
): void {
  const show = (entry: Droppable): string =>
    `${entry.kind === 'schema' ? entry.kind : objectTypeOf(entry)} ${entry.address.name}`;
  for (const entry of doomed) {
    const dependents =
      entry.kind === 'schema' ? snapshot.objectsIn(entry.address.name) : snapshot.dependentsOf(entry.address);
    for (const dependent of dependents) {
      if (doomed.has(dependent)) continue;
      if (!cascade) {
        const message = `cannot drop ${show(entry)} because other objects depend on it`;
        throw new SqlError(SqlState.dependentObjectsStillExist, message, {
          detail: `${show(dependent)} depends on ${show(entry)}`,
          hint: 'Use DROP ... CASCADE to drop the dependent objects too.',
        });
      }
      session.notify(`drop cascades to ${show(dependent)}`);
      doomed.add(dependent);
    }
  }
}
