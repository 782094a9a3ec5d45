import { type CatalogObject, objectTypeOf, type UserFunction } from '../../catalog/objects.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { resolveTypeName } from '../../planner/analyzer/type-names.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { done } from '../result.js';
import { partsOf, type StatementContext } from '../statement-context.js';
import type { Command } from './command.js';
import { takes } from './create-function.js';

export const drop: Command<Syntax.Drop> = {
  run(statement, context) {
    const tag = `DROP ${statement.object.toUpperCase()}`;
    if (statement.object === 'schema') throw unsupported(tag, { position: statement.position });
    context.requireWritable(tag);
    const doomed = new Set<CatalogObject>();
    for (const name of statement.names) {
      const object = find(name, statement, context);
      const rest = object?.kind === 'function' ? withoutOverload(object, statement, context) : undefined;
      if (!object || rest === object) reportMissing(name, statement, context);
      else if (rest) context.session.catalog.change(object.address, object, rest);
      else doomed.add(object);
    }
    // Spark leaves dependent views in place, to fail when they are next used.
    if (statement.cascade || context.dialect === 'postgres') addDependents(doomed, statement.cascade, context);
    for (const object of doomed) context.session.catalog.change(object.address, object, undefined);
    return done(tag);
  },
};

function find(
  name: Syntax.QualifiedName,
  statement: Syntax.Drop,
  context: StatementContext,
): CatalogObject | undefined {
  const object = context.names.find(statement.object === 'function' ? 'function' : 'relation', partsOf(name));
  if (!object) return undefined;
  const type = objectTypeOf(object);
  // Spark's DROP TABLE takes a temporary view as well.
  const isSparkView = context.dialect === 'spark' && statement.object === 'table';
  if (type === statement.object || isSparkView) return object;
  throw new SqlError(SqlState.wrongObjectType, `"${object.address.name}" is not a ${statement.object}`, {
    hint: `Use DROP ${type.toUpperCase()} to remove a ${type}.`,
  });
}

/** What is left of a function: itself if no overload matches, and undefined if no other remains. */
function withoutOverload(
  fn: UserFunction,
  statement: Syntax.Drop,
  context: StatementContext,
): UserFunction | undefined {
  const types = statement.parameterTypes?.map((type) => resolveTypeName(type, context.dialect));
  if (!types && fn.overloads.length > 1) {
    throw new SqlError(SqlState.ambiguousFunction, `function name "${fn.address.name}" is not unique`, {
      hint: 'Give the types of its parameters.',
    });
  }
  const overloads = types ? fn.overloads.filter((overload) => !takes(overload, types)) : [];
  if (overloads.length === fn.overloads.length) return fn;
  return overloads.length > 0 ? { ...fn, overloads } : undefined;
}

function reportMissing(name: Syntax.QualifiedName, statement: Syntax.Drop, context: StatementContext): void {
  const message = `${statement.object} "${partsOf(name).join('.')}" does not exist`;
  const code = statement.object === 'function' ? SqlState.undefinedFunction : SqlState.undefinedTable;
  if (!statement.ifExists) throw new SqlError(code, message, { position: name[0].position });
  context.session.notify(`${message}, skipping`);
}

function addDependents(doomed: Set<CatalogObject>, cascade: boolean, context: StatementContext): void {
  const show = (object: CatalogObject): string => `${objectTypeOf(object)} ${object.address.name}`;
  for (const object of doomed) {
    for (const dependent of context.names.snapshot.dependentsOf(object.address)) {
      if (doomed.has(dependent)) continue;
      if (!cascade) {
        const message = `cannot drop ${show(object)} because other objects depend on it`;
        throw new SqlError(SqlState.dependentObjectsStillExist, message, {
          detail: `${show(dependent)} depends on ${show(object)}`,
          hint: 'Use DROP ... CASCADE to drop the dependent objects too.',
        });
      }
      context.session.notify(`drop cascades to ${show(dependent)}`);
      doomed.add(dependent);
    }
  }
}
