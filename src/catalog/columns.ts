// The columns of a relation that is being defined.
import type { Schema } from '../columnar/types.js';
import type { Dialect } from '../common/dialect.js';
import { SqlError, SqlState } from '../common/errors.js';
import { resolveTypeName } from '../planner/analyzer/type-names.js';
import type * as Syntax from '../sql/syntax/index.js';

export function schemaOf(fields: readonly Syntax.FieldDefinition[], dialect: Dialect): Schema {
  return distinctColumns(fields.map(({ name, type }) => ({ name: name.name, type: resolveTypeName(type, dialect) })));
}

/** Gives the first columns of a query other names. */
export function renamedColumns(schema: Schema, names: readonly string[] = []): Schema {
  if (names.length > schema.length) {
    throw new SqlError(SqlState.syntaxError, 'there are more column names than columns');
  }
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
