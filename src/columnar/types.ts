interface Plain<Kind extends string> {
  readonly kind: Kind;
}

/** A fixed scale, at most 38 digits: Spark's DECIMAL(p, s) and PostgreSQL's numeric(p, s). */
export interface DecimalType {
  readonly kind: 'decimal';
  readonly precision: number;
  readonly scale: number;
}

/** `flavor` and `length` matter to casts and to the wire. Every flavor compares by code point. */
export interface StringType {
  readonly kind: 'string';
  readonly flavor?: 'varchar' | 'char' | 'name' | 'singleByteChar';
  readonly length?: number;
}

export type IntervalUnit = 'year' | 'month' | 'day' | 'hour' | 'minute' | 'second';

/** With `units`, one of Spark's year-month or day-time intervals. Without, PostgreSQL's. */
export interface IntervalType {
  readonly kind: 'interval';
  readonly units?: { readonly from: IntervalUnit; readonly to: IntervalUnit };
}

/** A PostgreSQL object id. With an alias, it prints as the object's name. */
export interface OidType {
  readonly kind: 'oid';
  readonly alias?:
    | 'regclass'
    | 'regtype'
    | 'regproc'
    | 'regprocedure'
    | 'regnamespace'
    | 'regrole'
    | 'regoper'
    | 'regoperator'
    | 'xid';
  /** Only on the columns of a result that is about to be printed, since names are known only to a session. */
  readonly nameOf?: (oid: number) => string;
}

export interface ArrayType {
  readonly kind: 'array';
  readonly element: DataType;
  /** pg_catalog's oidvector and int2vector, whose subscripts start at 0 and whose text is `1 2 3`. */
  readonly vector?: 'oidvector' | 'int2vector';
}

export interface MapType {
  readonly kind: 'map';
  readonly key: DataType;
  readonly value: DataType;
}

export interface StructType {
  readonly kind: 'struct';
  readonly fields: readonly Field[];
}

export interface Field {
  readonly name: string;
  readonly type: DataType;
}

export type Schema = readonly Field[];

/** Types are plain data, so they cross to worker threads. values.ts says how each is held in JavaScript. */
export type DataType =
  | Plain<'null'>
  | Plain<'boolean'>
  | Plain<'tinyint'>
  | Plain<'smallint'>
  | Plain<'int'>
  | Plain<'bigint'>
  | Plain<'float'>
  | Plain<'double'>
  | DecimalType
  | Plain<'numeric'>
  | StringType
  | Plain<'binary'>
  | Plain<'date'>
  | Plain<'time'>
  | Plain<'timestamp'>
  | Plain<'timestamptz'>
  | IntervalType
  | Plain<'uuid'>
  | Plain<'json'>
  | Plain<'jsonb'>
  | OidType
  | ArrayType
  | MapType
  | StructType
  | Plain<'opaque'>;

export type TypeKind = DataType['kind'];

export const NULL = { kind: 'null' } as const;
export const BOOLEAN = { kind: 'boolean' } as const;
export const TINYINT = { kind: 'tinyint' } as const;
export const SMALLINT = { kind: 'smallint' } as const;
export const INT = { kind: 'int' } as const;
export const BIGINT = { kind: 'bigint' } as const;
export const FLOAT = { kind: 'float' } as const;
export const DOUBLE = { kind: 'double' } as const;
/** PostgreSQL's numeric without a modifier, where each value has a scale of its own. Slower than a decimal. */
export const NUMERIC = { kind: 'numeric' } as const;
export const STRING = { kind: 'string' } as const;
export const BINARY = { kind: 'binary' } as const;
export const DATE = { kind: 'date' } as const;
export const TIME = { kind: 'time' } as const;
/** A wall-clock reading: PostgreSQL's timestamp, Spark's TIMESTAMP_NTZ. */
export const TIMESTAMP = { kind: 'timestamp' } as const;
/** An instant: PostgreSQL's timestamptz, Spark's TIMESTAMP. */
export const TIMESTAMPTZ = { kind: 'timestamptz' } as const;
export const INTERVAL = { kind: 'interval' } as const;
export const UUID = { kind: 'uuid' } as const;
export const JSON_TEXT = { kind: 'json' } as const;
export const JSONB = { kind: 'jsonb' } as const;
export const OID = { kind: 'oid' } as const;
export const OIDVECTOR: ArrayType = { kind: 'array', element: OID, vector: 'oidvector' };
export const INT2VECTOR: ArrayType = { kind: 'array', element: SMALLINT, vector: 'int2vector' };
/** Any cloneable JavaScript value, such as an aggregate's partial state. SQL never sees it. */
export const OPAQUE = { kind: 'opaque' } as const;

export const MAX_PRECISION = 38;

export const decimalType = (precision: number, scale: number): DecimalType => ({ kind: 'decimal', precision, scale });
export const arrayType = (element: DataType): ArrayType => ({ kind: 'array', element });
export const mapType = (key: DataType, value: DataType): MapType => ({ kind: 'map', key, value });
export const structType = (fields: readonly Field[]): StructType => ({ kind: 'struct', fields });

export function isIntegral({ kind }: DataType): boolean {
  return kind === 'tinyint' || kind === 'smallint' || kind === 'int' || kind === 'bigint';
}

export function isFloating({ kind }: DataType): boolean {
  return kind === 'float' || kind === 'double';
}

export function isNumber(type: DataType): boolean {
  return isIntegral(type) || isFloating(type) || type.kind === 'decimal' || type.kind === 'numeric';
}

/** Whether values are integers that may pass 2^53, and so are held as `Wide`. */
export function isWide({ kind }: DataType): boolean {
  return kind === 'bigint' || kind === 'decimal' || kind === 'timestamp' || kind === 'timestamptz';
}

/** Whether values are JavaScript strings, kept in columns as UTF-8. */
export function isText({ kind }: DataType): boolean {
  return kind === 'string' || kind === 'uuid' || kind === 'json' || kind === 'jsonb';
}

/** Whether a value lies on a day of the calendar. */
export function isDated({ kind }: DataType): boolean {
  return kind === 'date' || kind === 'timestamp' || kind === 'timestamptz';
}

export function isOrdered(type: DataType): boolean {
  if (type.kind === 'array') return isOrdered(type.element);
  if (type.kind === 'struct') return type.fields.every((field) => isOrdered(field.type));
  return type.kind !== 'map' && type.kind !== 'json';
}

/** The digits after the point that a decimal has. 0 for any other type. */
export const scaleOf = (type: DataType): number => (type.kind === 'decimal' ? type.scale : 0);

/** The types that a nested type is made of. */
export function partTypesOf(type: DataType): DataType[] {
  if (type.kind === 'array') return [type.element];
  if (type.kind === 'map') return [type.key, type.value];
  return type.kind === 'struct' ? type.fields.map((field) => field.type) : [];
}

export function sameType(a: DataType, b: DataType): boolean {
  return a === b || typeName(a) === typeName(b);
}

/** The name in plans, in Spark's notation. No two types share one. */
export function typeName(type: DataType): string {
  switch (type.kind) {
    case 'null':
      return 'void';
    case 'decimal':
      return `decimal(${type.precision},${type.scale})`;
    case 'string':
      return (type.flavor ?? 'string') + (type.length === undefined ? '' : `(${type.length})`);
    case 'timestamp':
      return 'timestamp_ntz';
    case 'timestamptz':
      return 'timestamp';
    case 'interval':
      if (!type.units) return 'interval';
      return `interval ${type.units.from}${type.units.to === type.units.from ? '' : ` to ${type.units.to}`}`;
    case 'oid':
      return type.alias ?? 'oid';
    case 'array':
      return type.vector ?? `array<${typeName(type.element)}>`;
    case 'map':
      return `map<${typeName(type.key)},${typeName(type.value)}>`;
    case 'struct':
      return `struct<${type.fields.map((field) => `${field.name}:${typeName(field.type)}`).join(',')}>`;
    default:
      return type.kind;
  }
}
