// The SQL type of a leaf, from its physical type and its annotation. Where Spark reads a type, this agrees with it.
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
  INTERVAL,
  JSON_TEXT,
  MAX_PRECISION,
  NULL,
  NUMERIC,
  SMALLINT,
  STRING,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
  TINYINT,
  UUID,
} from '../../columnar/types.js';
import { unsupported } from '../../common/errors.js';
import type { Conversion, PhysicalType } from './layout.js';
import type { Struct } from './thrift.js';

type TimeUnit = 'millis' | 'none' | 'nanos';

export type Annotation =
  | {
      readonly kind: 'string' | 'json' | 'uuid' | 'date' | 'interval' | 'float16' | 'null' | 'list' | 'map' | 'unknown';
    }
  | { readonly kind: 'decimal'; readonly precision: number; readonly scale: number }
  | { readonly kind: 'integer'; readonly bits: number; readonly signed: boolean }
  | { readonly kind: 'time' | 'timestamp' | 'timestamptz'; readonly unit: TimeUnit };

const integer = (bits: number, signed: boolean): Annotation => ({ kind: 'integer', bits, signed });

const CONVERTED_DECIMAL = 5;
const CONVERTED_TYPES: Readonly<Record<number, Annotation>> = {
  0: { kind: 'string' },
  1: { kind: 'map' },
  2: { kind: 'map' }, // MAP_KEY_VALUE, which old writers put in MAP's place
  3: { kind: 'list' },
  4: { kind: 'string' }, // ENUM
  6: { kind: 'date' },
  7: { kind: 'time', unit: 'millis' },
  8: { kind: 'time', unit: 'none' },
  9: { kind: 'timestamptz', unit: 'millis' },
  10: { kind: 'timestamptz', unit: 'none' },
  11: integer(8, false),
  12: integer(16, false),
  13: integer(32, false),
  14: integer(64, false),
  15: integer(8, true),
  16: integer(16, true),
  17: integer(32, true),
  18: integer(64, true),
  19: { kind: 'json' },
  21: { kind: 'interval' },
};

const LOGICAL_TYPES: Readonly<Record<number, (details: Struct) => Annotation>> = {
  1: () => ({ kind: 'string' }),
  2: () => ({ kind: 'map' }),
  3: () => ({ kind: 'list' }),
  4: () => ({ kind: 'string' }), // ENUM
  5: (details) => ({ kind: 'decimal', scale: details.natural(1), precision: details.natural(2) }),
  6: () => ({ kind: 'date' }),
  7: (details) => ({ kind: 'time', unit: unitOf(details) }),
  8: (details) => ({ kind: details.flag(1) ? 'timestamptz' : 'timestamp', unit: unitOf(details) }),
  10: (details) => integer(details.natural(1), details.flag(2) ?? true),
  11: () => ({ kind: 'null' }),
  12: () => ({ kind: 'json' }),
  14: () => ({ kind: 'uuid' }),
  15: () => ({ kind: 'float16' }),
};

function unitOf(details: Struct): TimeUnit {
  const unit = (['millis', 'none', 'nanos'] as const)[details.struct(2).choice() - 1];
  if (unit === undefined) throw unsupported('a unit of time other than milliseconds, microseconds and nanoseconds');
  return unit;
}

/** A SchemaElement's logical type, or else its older converted type. */
export function annotationOf(element: Struct): Annotation | undefined {
  const choice = element.has(10) ? element.struct(10).choice() : -1;
  if (choice in LOGICAL_TYPES) return LOGICAL_TYPES[choice](element.struct(10).struct(choice));
  const converted = element.integer(6) ?? -1;
  const isAnnotated = element.has(10) || element.has(6);
  if (converted !== CONVERTED_DECIMAL)
    return CONVERTED_TYPES[converted] ?? (isAnnotated ? { kind: 'unknown' } : undefined);
  return { kind: 'decimal', scale: element.has(7) ? element.natural(7) : 0, precision: element.natural(8) };
}

type Reading = readonly [DataType, Conversion];

const UNANNOTATED: Readonly<Record<PhysicalType, DataType>> = {
  boolean: BOOLEAN,
  int32: INT,
  int64: BIGINT,
  int96: TIMESTAMPTZ,
  float: FLOAT,
  double: DOUBLE,
  bytes: BINARY,
  fixed: BINARY,
};

/** Undefined if the annotation cannot go with the physical type. */
export function readingOf(physical: PhysicalType, width: number, annotation?: Annotation): Reading | undefined {
  const when = (fits: boolean, ...reading: Reading) => (fits ? reading : undefined);
  const isBytes = physical === 'bytes' || physical === 'fixed';
  switch (annotation?.kind) {
    case undefined:
    case 'unknown':
      return [UNANNOTATED[physical], 'none'];
    case 'null':
      return [NULL, 'null'];
    case 'string':
      return when(isBytes, STRING, 'none');
    case 'json':
      return when(isBytes, JSON_TEXT, 'none');
    case 'uuid':
      return when(physical === 'fixed' && width === 16, UUID, 'uuid');
    case 'interval':
      return when(physical === 'fixed' && width === 12, INTERVAL, 'interval');
    case 'float16':
      return when(physical === 'fixed' && width === 2, FLOAT, 'float16');
    case 'date':
      return when(physical === 'int32', DATE, 'none');
    case 'time':
      return when(physical === (annotation.unit === 'millis' ? 'int32' : 'int64'), TIME, annotation.unit);
    case 'timestamp':
    case 'timestamptz':
      if (physical === 'fixed' && width === 12) throw unsupported('a timestamp of 12 bytes');
      return when(physical === 'int64', annotation.kind === 'timestamp' ? TIMESTAMP : TIMESTAMPTZ, annotation.unit);
    case 'integer':
      return integerReading(physical, annotation.bits, annotation.signed);
    case 'decimal': {
      const { precision, scale } = annotation;
      if (precision === 0 || scale > precision) return undefined;
      if (precision > MAX_PRECISION) return when(isBytes && scale <= 1000, NUMERIC, 'bigEndian');
      if (isBytes) return [decimalType(precision, scale), 'bigEndian'];
      return when(physical === 'int32' || physical === 'int64', decimalType(precision, scale), 'none');
    }
    default:
      return undefined;
  }
}

/** An unsigned integer takes the next wider type. */
function integerReading(physical: PhysicalType, bits: number, signed: boolean): Reading | undefined {
  if (physical === 'int64') return signed ? [BIGINT, 'none'] : [decimalType(20, 0), 'unsigned'];
  if (physical !== 'int32') return undefined;
  if (bits === 8) return [signed ? TINYINT : SMALLINT, 'none'];
  if (bits === 16) return [signed ? SMALLINT : INT, 'none'];
  return signed ? [INT, 'none'] : [BIGINT, 'unsigned'];
}
