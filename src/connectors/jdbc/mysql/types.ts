import type { FieldPacket } from 'mysql2';
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  decimalType,
  FLOAT,
  INT,
  JSON_TEXT,
  MAX_PRECISION,
  NUMERIC,
  SMALLINT,
  STRING,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
  TINYINT,
} from '../../../columnar/types.js';
import type { RemoteTraits } from '../../remote.js';

interface Reading extends RemoteTraits {
  readonly type: DataType;
  /** Makes the column print and compare as its type does. */
  readonly convert?: (column: string) => string;
}

/** The protocol's numbers for the types of columns. */
const CODES = {
  tiny: 1,
  short: 2,
  long: 3,
  float: 4,
  double: 5,
  timestamp: 7,
  longLong: 8,
  int24: 9,
  date: 10,
  time: 11,
  dateTime: 12,
  year: 13,
  bit: 16,
  json: 245,
  decimal: 246,
  null: 6,
  vector: 242,
  geometry: 255,
};
const UNSIGNED_FLAG = 32;
const BINARY_CHARSET = 63;
/** 255 characters, as the connection's utf8mb4 counts them. */
const SMALL_TEXT_BYTES = 1020;
const UNSIGNED_BIGINT = decimalType(20, 0);

const asNumber = (column: string): string => `(${column} + 0)`;
const asDouble = (column: string): string => `CAST(${column} AS DOUBLE)`;

export function readingOf(field: FieldPacket, tinyIntIsBoolean: boolean): Reading {
  const { columnLength: length = 0, decimals } = field;
  const isUnsigned = ((field.flags as number) & UNSIGNED_FLAG) !== 0;
  switch (field.columnType) {
    case CODES.tiny:
      if (isUnsigned) return { type: SMALLINT };
      return { type: length === 1 && tinyIntIsBoolean ? BOOLEAN : TINYINT };
    case CODES.short:
      return { type: isUnsigned ? INT : SMALLINT };
    case CODES.int24:
      return { type: INT };
    case CODES.long:
      return { type: isUnsigned ? BIGINT : INT };
    case CODES.longLong:
      return { type: isUnsigned ? UNSIGNED_BIGINT : BIGINT };
    case CODES.year:
      // Compared with a YEAR, 24 would stand for 2024.
      return { type: SMALLINT, convert: asNumber };
    case CODES.bit:
      return { type: length === 1 ? BOOLEAN : length < 64 ? BIGINT : UNSIGNED_BIGINT, convert: asNumber };
    case CODES.float:
      // A FLOAT is printed with only six digits.
      return { type: FLOAT, convert: asDouble };
    case CODES.double:
      // Under 31, the digits are fixed, and the server prints and compares no more of them.
      return decimals < 31 ? { type: DOUBLE, convert: asDouble } : { type: DOUBLE };
    case CODES.decimal: {
      // The length counts the point and the sign.
      const precision = Math.max(1, decimals, length - (decimals > 0 ? 1 : 0) - (isUnsigned ? 0 : 1));
      return { type: precision <= MAX_PRECISION ? decimalType(precision, decimals) : NUMERIC };
    }
    case CODES.date:
      return { type: DATE };
    case CODES.time:
      return { type: TIME };
    case CODES.dateTime:
      return { type: TIMESTAMP };
    case CODES.timestamp:
      return { type: TIMESTAMPTZ };
    case CODES.json:
      return { type: JSON_TEXT };
    case CODES.vector:
    case CODES.geometry:
      // The driver would make objects of these.
      return { type: BINARY, convert: (column) => `CAST(${column} AS BINARY)` };
    case CODES.null:
      return { type: STRING, isOpaque: true };
    default:
      if (field.characterSet === BINARY_CHARSET) return { type: BINARY };
      // MariaDB's UUID and INET6 are sent as text, but compare and sort as themselves.
      if (field.extendedTypeName) return { type: STRING, convert: (column) => `CONCAT(${column})`, isSmall: true };
      return { type: STRING, isSmall: length <= SMALL_TEXT_BYTES };
  }
}

const TYPE_NAMES: Partial<Record<DataType['kind'], string>> = {
  boolean: 'BOOLEAN',
  tinyint: 'TINYINT',
  smallint: 'SMALLINT',
  int: 'INT',
  bigint: 'BIGINT',
  float: 'FLOAT',
  double: 'DOUBLE',
  string: 'LONGTEXT CHARACTER SET utf8mb4',
  binary: 'LONGBLOB',
  date: 'DATE',
  time: 'TIME(6)',
  timestamp: 'DATETIME(6)',
  timestamptz: 'TIMESTAMP(6) NULL',
  uuid: 'CHAR(36)',
  json: 'JSON',
  jsonb: 'JSON',
};

/** For CREATE TABLE. */
export function mysqlTypeName(type: DataType): string | undefined {
  return type.kind === 'decimal' ? `DECIMAL(${type.precision}, ${type.scale})` : TYPE_NAMES[type.kind];
}
