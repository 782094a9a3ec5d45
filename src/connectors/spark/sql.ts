// How names, text and types are spelled in Spark SQL.
import { type DataType, type Schema, typeName } from '../../columnar/types.js';
import { SqlError } from '../../common/errors.js';

/** Spark's limits, offsets and lengths are 32-bit integers. */
export const MAX_INT = 2 ** 31 - 1;

export const quoteName = (name: string): string => `\`${name.replaceAll('`', '``')}\``;

/** All but plain ASCII is escaped. So is $, since Spark's parser can put its own environment in place of ${env:NAME}. */
export function quoteText(text: string): string {
  const escaped = text.replace(/[^ -~]|['\\$]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return `'${escaped}'`;
}

const SCALARS = new Set<DataType['kind']>([
  'boolean',
  'tinyint',
  'smallint',
  'int',
  'bigint',
  'float',
  'double',
  'decimal',
  'string',
  'binary',
  'date',
  'timestamp',
  'timestamptz',
]);

/** Whether Spark has the very same values, and orders them alike. */
export const isSparkScalar = (type: DataType): boolean => SCALARS.has(type.kind);

/** Whether Spark can at least hold the type's values and hand them back. */
export function sparkHolds(type: DataType): boolean {
  switch (type.kind) {
    case 'array':
      return type.vector === undefined && sparkHolds(type.element);
    case 'map':
      return sparkHolds(type.key) && sparkHolds(type.value);
    case 'struct':
      return (
        type.fields.length > 0 && hasDistinctNames(type.fields) && type.fields.every((field) => sparkHolds(field.type))
      );
    default:
      return isSparkScalar(type);
  }
}

export function hasDistinctNames(fields: Schema): boolean {
  return new Set(fields.map(({ name }) => name.toLowerCase())).size === fields.length;
}

/** For a type that Spark holds. */
export function sparkTypeOf(type: DataType): string {
  switch (type.kind) {
    case 'string':
      return 'STRING';
    case 'timestamptz':
      return 'TIMESTAMP_LTZ';
    case 'array':
      return `ARRAY<${sparkTypeOf(type.element)}>`;
    case 'map':
      return `MAP<${sparkTypeOf(type.key)}, ${sparkTypeOf(type.value)}>`;
    case 'struct':
      return `STRUCT<${sparkSchemaOf(type.fields)}>`;
    default:
      return typeName(type).toUpperCase();
  }
}

export function sparkSchemaOf(schema: Schema): string {
  return schema.map(({ name, type }) => `${quoteName(name)} ${sparkTypeOf(type)}`).join(', ');
}

/** Fails as the engine would where Spark would not. Spark's SQL cannot choose a SQLSTATE, so it rides in the message. */
export function raise(code: string, message: string): string {
  return `raise_error(${quoteText(`firesteel ${code}: ${message}.`)})`;
}

export function parseRaised(sparkMessage: string): SqlError | undefined {
  const [, code, message] = /^\[USER_RAISED_EXCEPTION\] firesteel (\w{5}): ([^.]*)\./.exec(sparkMessage) ?? [];
  return code === undefined ? undefined : new SqlError(code, message);
}
