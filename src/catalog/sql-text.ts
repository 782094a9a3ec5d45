// Writes names, strings and types as SQL that reads back as the same.

import { type DataType, type Field, typeName } from '../columnar/types.js';
import type { Dialect } from '../common/dialect.js';
import { quoteIdentifier } from '../common/identifiers.js';
import { isReserved } from '../sql/keywords.js';

export function nameText(name: string, dialect: Dialect): string {
  if (dialect === 'postgres') return quoteIdentifier(name);
  return /^[a-z_]\w*$/i.test(name) && !isReserved(name.toLowerCase(), dialect)
    ? name
    : `\`${name.replaceAll('`', '``')}\``;
}

export function stringText(text: string, dialect: Dialect): string {
  return `'${dialect === 'postgres' ? text.replaceAll("'", "''") : text.replace(/['\\]/g, '\\$&')}'`;
}

export function fieldText({ name, type }: Field, dialect: Dialect): string {
  return `${nameText(name, dialect)} ${typeText(type, dialect)}`;
}

/** Only the postgres dialect has a name for every type. */
export function typeText(type: DataType, dialect: Dialect): string {
  switch (type.kind) {
    case 'array':
      return `array<${typeText(type.element, dialect)}>`;
    case 'map':
      return `map<${typeText(type.key, dialect)}, ${typeText(type.value, dialect)}>`;
    case 'struct': {
      const fields = type.fields.map((field) => `${nameText(field.name, dialect)}: ${typeText(field.type, dialect)}`);
      return `struct<${fields.join(', ')}>`;
    }
    case 'string':
      if (type.flavor === 'singleByteChar') return dialect === 'postgres' ? '"char"' : '`char`';
      if (type.flavor === 'char' && type.length === undefined) return 'bpchar';
      return type.flavor === undefined && dialect === 'postgres' ? 'text' : typeName(type);
    default:
      return (dialect === 'postgres' && POSTGRES_NAMES[type.kind]) || typeName(type);
  }
}

const POSTGRES_NAMES: Readonly<Partial<Record<DataType['kind'], string>>> = {
  float: 'real',
  double: 'double precision',
  binary: 'bytea',
  timestamp: 'timestamp',
  timestamptz: 'timestamptz',
};
