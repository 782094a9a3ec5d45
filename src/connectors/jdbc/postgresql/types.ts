import { isSentAsJsonb } from '../../../columnar/text/format.js';
import { arrayType, type DataType, decimalType, MAX_PRECISION, NUMERIC, STRING } from '../../../columnar/types.js';

/** By their names in pg_type. */
const PLAIN_TYPES: Readonly<Record<string, DataType>> = {
  bool: { kind: 'boolean' },
  int2: { kind: 'smallint' },
  int4: { kind: 'int' },
  int8: { kind: 'bigint' },
  float4: { kind: 'float' },
  float8: { kind: 'double' },
  text: STRING,
  name: STRING,
  bytea: { kind: 'binary' },
  date: { kind: 'date' },
  time: { kind: 'time' },
  timestamp: { kind: 'timestamp' },
  timestamptz: { kind: 'timestamptz' },
  interval: { kind: 'interval' },
  uuid: { kind: 'uuid' },
  json: { kind: 'json' },
  jsonb: { kind: 'jsonb' },
  oid: { kind: 'oid' },
};

/** What a modifier counts besides the length or the digits. */
const HEADER_BYTES = 4;

/** Undefined for a type that the engine does not have. */
export function typeOfPostgresql(name: string | null, modifier: number): DataType | undefined {
  if (name === null) return undefined;
  if (name.startsWith('_')) {
    const element = typeOfPostgresql(name.slice(1), modifier);
    return element && arrayType(element);
  }
  const size = modifier < 0 ? undefined : modifier - HEADER_BYTES;
  if (name === 'varchar') return { kind: 'string', flavor: 'varchar', length: size };
  if (name === 'bpchar') return { kind: 'string', flavor: 'char', length: size };
  if (name !== 'numeric') return PLAIN_TYPES[name];
  if (size === undefined) return NUMERIC;
  // A negative scale shows as a large one here.
  const precision = size >> 16;
  const scale = size & 0xffff;
  return precision <= MAX_PRECISION && scale <= precision ? decimalType(precision, scale) : NUMERIC;
}

/** For CREATE TABLE. */
export function postgresqlTypeName(type: DataType): string | undefined {
  if (isSentAsJsonb(type)) return 'jsonb';
  switch (type.kind) {
    case 'tinyint':
      return 'int2';
    case 'decimal':
      return `numeric(${type.precision}, ${type.scale})`;
    case 'numeric':
      return 'numeric';
    case 'string':
      return type.length === undefined ? 'text' : `${type.flavor === 'char' ? 'char' : 'varchar'}(${type.length})`;
    case 'array': {
      const element = postgresqlTypeName(type.element);
      return element && `${element}[]`;
    }
    default:
      return Object.keys(PLAIN_TYPES).find((name) => PLAIN_TYPES[name].kind === type.kind);
  }
}
