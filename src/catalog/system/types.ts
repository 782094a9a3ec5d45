// The types that pg_type lists, and how PostgreSQL writes their names.
import { type DataType, STRING } from '../../columnar/types.js';
import { POSTGRES_TYPES, wireTypeOf } from '../../columnar/wire/oids.js';
import { quoteIdentifier, wordSet } from '../../common/identifiers.js';
import { postgresTypeName } from '../../functions/type-names.js';
import { C_COLLATION_OID, DEFAULT_COLLATION_OID } from './oids.js';

export interface TypeEntry {
  readonly oid: number;
  readonly name: string;
  /** As format_type gives it. */
  readonly sqlName: string;
  readonly size: number;
  /** PostgreSQL's letter for it: A is an array, P a pseudo-type. */
  readonly category: string;
  readonly elementOid: number;
  readonly arrayOid: number;
  readonly collationOid: number;
  /** What the names of its input and output functions start with. Drivers tell types by those names. */
  readonly functionPrefix: string;
}

export const PSEUDO_TYPES = { unknown: 705, record: 2249, any: 2276, anyarray: 2277, void: 2278, anyelement: 2283 };

/** Modifiers count the four bytes that head a value inside PostgreSQL. */
const HEADER_BYTES = 4;
const UNDERSCORED = wordSet('json jsonb date time timestamp timestamptz interval numeric uuid');

const CATEGORIES: Partial<Record<DataType['kind'], string>> = {
  boolean: 'B',
  string: 'S',
  date: 'D',
  time: 'D',
  timestamp: 'D',
  timestamptz: 'D',
  interval: 'T',
  array: 'A',
  binary: 'U',
  uuid: 'U',
  json: 'U',
  jsonb: 'U',
};

const ODD_CATEGORIES: Readonly<Record<string, string>> = { char: 'Z', xid: 'U', unknown: 'X' };

const scalars = POSTGRES_TYPES.map(
  ({ name, oid, arrayOid, size, type }): TypeEntry => ({
    oid,
    name,
    sqlName: type.kind === 'array' ? name : postgresTypeName(type),
    size,
    category: ODD_CATEGORIES[name] ?? CATEGORIES[type.kind] ?? 'N',
    elementOid: type.kind === 'array' ? wireTypeOf(type.element).oid : 0,
    arrayOid,
    collationOid: collationOf(type),
    functionPrefix: UNDERSCORED.has(name) ? `${name}_` : name,
  }),
);

const arrays = scalars.map(
  ({ oid, name, sqlName, arrayOid, collationOid }): TypeEntry => ({
    oid: arrayOid,
    name: `_${name}`,
    sqlName: `${sqlName}[]`,
    size: -1,
    category: 'A',
    elementOid: oid,
    arrayOid: 0,
    collationOid,
    functionPrefix: 'array_',
  }),
);

const pseudoTypes = Object.entries(PSEUDO_TYPES).map(
  ([name, oid]): TypeEntry => ({
    oid,
    name,
    sqlName: quoteIdentifier(name),
    size: { unknown: -2, record: -1, anyarray: -1 }[name] ?? 4,
    category: ODD_CATEGORIES[name] ?? 'P',
    elementOid: 0,
    arrayOid: 0,
    collationOid: 0,
    functionPrefix: name === 'unknown' ? name : `${name}_`,
  }),
);

export const TYPES: ReadonlyMap<number, TypeEntry> = new Map(
  [...scalars, ...arrays, ...pseudoTypes].map((entry) => [entry.oid, entry]),
);

export function typeEntryOf(type: DataType): TypeEntry {
  return TYPES.get(wireTypeOf(type.kind === 'opaque' ? STRING : type).oid) as TypeEntry;
}

function collationOf(type: DataType): number {
  if (type.kind !== 'string' || type.flavor === 'singleByteChar') return 0;
  return type.flavor === 'name' ? C_COLLATION_OID : DEFAULT_COLLATION_OID;
}

/** A modifier of -1 says that there is none, and an absent one that it is unknown. */
export function formatType(oid: number, modifier?: number): string {
  const type = TYPES.get(oid);
  if (!type) return oid === 0 ? '-' : '???';
  if (type.functionPrefix === 'array_') return `${formatType(type.elementOid, modifier)}[]`;
  // Plain `character` would be read back as character(1).
  if (modifier === undefined || modifier < 0) return type.name === 'bpchar' && modifier ? type.name : type.sqlName;
  const length = modifier - HEADER_BYTES;
  switch (type.name) {
    case 'numeric':
      return length < 0 ? type.sqlName : `numeric(${length >> 16},${length & 0x7ff})`;
    case 'bpchar':
    case 'varchar':
      return length > 0 ? `${type.sqlName}(${length})` : type.sqlName;
    case 'time':
    case 'timestamp':
    case 'timestamptz':
      return type.sqlName.replace(' ', `(${modifier}) `);
    default:
      return type.sqlName;
  }
}
