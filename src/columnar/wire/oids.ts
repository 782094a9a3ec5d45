// How each type is known to PostgreSQL clients.
import { isSentAsJsonb } from '../text/format.js';
import {
  arrayType,
  BIGINT,
  BINARY,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  FLOAT,
  INT,
  INT2VECTOR,
  INTERVAL,
  JSON_TEXT,
  JSONB,
  NUMERIC,
  OID,
  OIDVECTOR,
  SMALLINT,
  STRING,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
  typeName,
  UUID,
} from '../types.js';

/** A row of PostgreSQL's pg_type. */
export interface PostgresType {
  readonly name: string;
  readonly oid: number;
  readonly arrayOid: number;
  /** In bytes, or -1 if it varies. */
  readonly size: number;
  readonly type: DataType;
}

const ROWS: readonly (readonly [string, number, number, number, DataType])[] = [
  ['bool', 16, 1000, 1, BOOLEAN],
  ['bytea', 17, 1001, -1, BINARY],
  ['char', 18, 1002, 1, { kind: 'string', flavor: 'singleByteChar' }],
  ['name', 19, 1003, 64, { kind: 'string', flavor: 'name' }],
  ['int8', 20, 1016, 8, BIGINT],
  ['int2', 21, 1005, 2, SMALLINT],
  ['int2vector', 22, 1006, -1, INT2VECTOR],
  ['int4', 23, 1007, 4, INT],
  ['regproc', 24, 1008, 4, { kind: 'oid', alias: 'regproc' }],
  ['text', 25, 1009, -1, STRING],
  ['oid', 26, 1028, 4, OID],
  ['xid', 28, 1011, 4, { kind: 'oid', alias: 'xid' }],
  ['oidvector', 30, 1013, -1, OIDVECTOR],
  ['json', 114, 199, -1, JSON_TEXT],
  ['float4', 700, 1021, 4, FLOAT],
  ['float8', 701, 1022, 8, DOUBLE],
  ['bpchar', 1042, 1014, -1, { kind: 'string', flavor: 'char' }],
  ['varchar', 1043, 1015, -1, { kind: 'string', flavor: 'varchar' }],
  ['date', 1082, 1182, 4, DATE],
  ['time', 1083, 1183, 8, TIME],
  ['timestamp', 1114, 1115, 8, TIMESTAMP],
  ['timestamptz', 1184, 1185, 8, TIMESTAMPTZ],
  ['interval', 1186, 1187, 16, INTERVAL],
  ['numeric', 1700, 1231, -1, NUMERIC],
  ['regprocedure', 2202, 2207, 4, { kind: 'oid', alias: 'regprocedure' }],
  ['regoper', 2203, 2208, 4, { kind: 'oid', alias: 'regoper' }],
  ['regoperator', 2204, 2209, 4, { kind: 'oid', alias: 'regoperator' }],
  ['regclass', 2205, 2210, 4, { kind: 'oid', alias: 'regclass' }],
  ['regtype', 2206, 2211, 4, { kind: 'oid', alias: 'regtype' }],
  ['uuid', 2950, 2951, 16, UUID],
  ['jsonb', 3802, 3807, -1, JSONB],
  ['regnamespace', 4089, 4090, 4, { kind: 'oid', alias: 'regnamespace' }],
  ['regrole', 4096, 4097, 4, { kind: 'oid', alias: 'regrole' }],
];

export const POSTGRES_TYPES: readonly PostgresType[] = ROWS.map(([name, oid, arrayOid, size, type]) => ({
  name,
  oid,
  arrayOid,
  size,
  type,
}));

const byTypeName = new Map(POSTGRES_TYPES.map((row) => [typeName(row.type), row]));

/** The nearest type that PostgreSQL has, without modifiers. */
function baseTypeOf(type: DataType): DataType {
  switch (type.kind) {
    case 'null':
      return STRING;
    case 'tinyint':
      return SMALLINT;
    case 'decimal':
      return NUMERIC;
    case 'string':
      return { kind: 'string', flavor: type.flavor };
    case 'interval':
      return INTERVAL;
    default:
      return type;
  }
}

export interface WireType {
  readonly oid: number;
  readonly size: number;
  /** PostgreSQL's typmod, or -1. */
  readonly modifier: number;
}

export function wireTypeOf(type: DataType): WireType {
  if (isSentAsJsonb(type)) return wireTypeOf(JSONB);
  const isArray = type.kind === 'array' && !type.vector;
  const scalar = isArray ? type.element : type;
  const row = byTypeName.get(typeName(baseTypeOf(scalar)));
  if (!row) throw new Error(`${typeName(type)} has no PostgreSQL type`);
  const modifier = modifierOf(scalar);
  if (isArray) return { oid: row.arrayOid, size: -1, modifier };
  return { oid: row.oid, size: row.size, modifier };
}

/** Modifiers count the four bytes that head a value inside PostgreSQL. */
function modifierOf(type: DataType): number {
  if (type.kind === 'decimal') return ((type.precision << 16) | (type.scale & 0x7ff)) + 4;
  return type.kind === 'string' && type.length !== undefined ? type.length + 4 : -1;
}

export function typeOfOid(oid: number): DataType | undefined {
  const row = POSTGRES_TYPES.find((candidate) => candidate.oid === oid || candidate.arrayOid === oid);
  return row && (row.oid === oid ? row.type : arrayType(row.type));
}
