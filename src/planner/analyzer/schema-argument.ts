// An argument that names a type in DDL text, as in from_json(text, 'a INT').
import { type DataType, structType } from '../../columnar/types.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { functionsNamed } from '../../functions/registry.js';
import { parseSchema, parseTypeName } from '../../sql/parse.js';
import { type Expression, literal } from '../plan/expression.js';
import { type At, errorAt, locating } from './scope.js';
import { resolveTypeName } from './type-names.js';

export function takesSchema(name: string, index: number): boolean {
  return functionsNamed(name).some(
    (definition) =>
      definition.kind !== 'macro' && definition.overloads.some(({ schemaParam }) => schemaParam === index),
  );
}

/** A NULL of the type that the text names. */
export function schemaArgument(text: Expression, at: At): Expression {
  if (text.kind !== 'Literal' || typeof text.value !== 'string') {
    throw errorAt(at, SqlState.datatypeMismatch, 'a schema must be a constant string');
  }
  const ddl = text.value;
  return literal(
    null,
    locating(at.position, 'all', () => typeOfDdl(ddl)),
  );
}

/** Either a list of fields or one type. Only Spark has such text, so its type names are Spark's. */
function typeOfDdl(ddl: string): DataType {
  try {
    return resolveTypeName(parseTypeName(ddl, 'spark'), 'spark');
  } catch (error) {
    if (!(error instanceof SqlError && error.code === SqlState.syntaxError)) throw error;
  }
  const fields = parseSchema(ddl, 'spark');
  return structType(fields.map(({ name, type }) => ({ name: name.text, type: resolveTypeName(type, 'spark') })));
}
