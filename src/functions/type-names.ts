// The names of types as users read them, in messages and from pg_typeof().
import { type DataType, type StringType, type TypeKind, typeName } from '../columnar/types.js';
import type { Dialect } from '../common/dialect.js';

const POSTGRES_NAMES: Partial<Record<TypeKind, string>> = {
  null: 'unknown',
  int: 'integer',
  float: 'real',
  double: 'double precision',
  decimal: 'numeric',
  binary: 'bytea',
  time: 'time without time zone',
  timestamp: 'timestamp without time zone',
  timestamptz: 'timestamp with time zone',
  struct: 'record',
};

const STRING_NAMES: Record<NonNullable<StringType['flavor']>, string> = {
  varchar: 'character varying',
  char: 'character',
  name: 'name',
  singleByteChar: '"char"',
};

/** PostgreSQL's name without modifiers, or Spark's for a type that PostgreSQL lacks. */
export function postgresTypeName(type: DataType): string {
  switch (type.kind) {
    case 'string':
      return type.flavor ? STRING_NAMES[type.flavor] : 'text';
    case 'array':
      return type.vector ?? postgresTypeName(type.element) + (type.element.kind === 'array' ? '' : '[]');
    case 'oid':
    case 'map':
      return typeName(type);
    default:
      return POSTGRES_NAMES[type.kind] ?? type.kind;
  }
}

export function displayTypeName(type: DataType, dialect: Dialect): string {
  return dialect === 'spark' ? typeName(type) : postgresTypeName(type);
}
