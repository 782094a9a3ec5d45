// Finds the object that a DROP, ALTER or COMMENT ON names.

import { type CatalogObject, objectTypeOf, type UserFunction, type UserOverload } from '../../catalog/objects.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { resolveTypeName } from '../../planner/analyzer/type-names.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { partsOf } from '../../sql/syntax/name.js';
import type { StatementContext } from '../statement-context.js';
import { takes } from './create-function.js';
import { missingSchema } from './schema.js';

/** `tableTakesViews` lets a command that says TABLE act on a view too. */
export function findObject(
  type: Syntax.ObjectType,
  name: Syntax.QualifiedName,
  context: StatementContext,
  tableTakesViews = false,
): CatalogObject | undefined {
  const object = context.names.find(type === 'function' ? 'function' : 'relation', partsOf(name));
  if (!object || objectTypeOf(object) === type || (type === 'table' && tableTakesViews)) return object;
  throw new SqlError(SqlState.wrongObjectType, `"${object.address.name}" is not a ${type}`, {
    hint: `It is a ${objectTypeOf(object)}.`,
  });
}

export function findOverload(
  { address, overloads }: UserFunction,
  parameterTypes: readonly Syntax.TypeName[] | undefined,
  { dialect }: StatementContext,
): UserOverload | undefined {
  const types = parameterTypes?.map((type) => resolveTypeName(type, dialect));
  if (types) return overloads.find((overload) => takes(overload, types));
  if (overloads.length === 1) return overloads[0];
  throw new SqlError(SqlState.ambiguousFunction, `function name "${address.name}" is not unique`, {
    hint: 'Give the types of its parameters.',
  });
}

export function missing(type: Syntax.ObjectType, name: Syntax.QualifiedName): SqlError {
  if (type === 'schema') return missingSchema(name);
  const code = type === 'function' ? SqlState.undefinedFunction : SqlState.undefinedTable;
  return new SqlError(code, `${type} "${partsOf(name).join('.')}" does not exist`, { position: name[0].position });
}

export function reportMissing(
  { object, ifExists }: Syntax.Drop | Syntax.Rename,
  name: Syntax.QualifiedName,
  context: StatementContext,
): void {
  const error = missing(object, name);
  if (!ifExists) throw error;
  context.session.notify(`${error.message}, skipping`);
}
