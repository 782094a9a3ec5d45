// The rows of pg_catalog about types and functions.
import { wordSet } from '../../../common/identifiers.js';
import { PG_CATALOG, typeFunctionOid } from '../builtins.js';
import type { FunctionEntry } from '../entries.js';
import { C_COLLATION_OID, DEFAULT_COLLATION_OID, LANGUAGE_OIDS, OWNER_OID } from '../oids.js';
import { TYPES, type TypeEntry } from '../types.js';
import type { RowMakers, SystemRow } from './scan.js';

const PREFERRED_TYPES = wordSet('bool text oid float8 timestamptz interval');
const COLLATIONS = { default: DEFAULT_COLLATION_OID, C: C_COLLATION_OID, POSIX: C_COLLATION_OID + 1 };

/** How PostgreSQL would store the type. psql prints this, and drivers do not mind it. */
export function storageOf(type: TypeEntry): { byValue: boolean; alignment: string; storage: string } {
  const { size, name, functionPrefix, elementOid } = type;
  const scalar = (functionPrefix === 'array_' && TYPES.get(elementOid)) || type;
  const narrow = { 1: 'c', 2: 's', 16: 'c', 64: 'c' }[size] ?? 'i';
  const isPlain = size > 0 || (elementOid !== 0 && functionPrefix !== 'array_');
  const extended = name === 'numeric' ? 'm' : 'x';
  return {
    byValue: size > 0 && size <= 8,
    alignment: scalar.size === 8 || scalar.name === 'interval' ? 'd' : narrow,
    storage: isPlain ? 'p' : extended,
  };
}

function typeRow(type: TypeEntry): SystemRow {
  const { byValue, alignment, storage } = storageOf(type);
  const hasBinaryForm = type.name !== 'any' && type.name !== 'anyelement';
  return {
    oid: type.oid,
    typname: type.name,
    typnamespace: PG_CATALOG.oid,
    typowner: OWNER_OID,
    typlen: type.size,
    typbyval: byValue,
    typtype: type.category === 'P' || type.category === 'X' ? 'p' : 'b',
    typcategory: type.category,
    typispreferred: PREFERRED_TYPES.has(type.name),
    typisdefined: true,
    typdelim: ',',
    typelem: type.elementOid,
    typarray: type.arrayOid,
    typinput: typeFunctionOid(type, 'in'),
    typoutput: typeFunctionOid(type, 'out'),
    typreceive: hasBinaryForm ? typeFunctionOid(type, 'recv') : 0,
    typsend: hasBinaryForm ? typeFunctionOid(type, 'send') : 0,
    typalign: alignment,
    typstorage: storage,
    typtypmod: -1,
    typcollation: type.collationOid,
  };
}

function functionRow(entry: FunctionEntry): SystemRow {
  const { params, resultColumns } = entry;
  const all = [...params, ...(resultColumns ?? [])];
  return {
    oid: entry.oid,
    proname: entry.name,
    pronamespace: entry.schema.oid,
    proowner: OWNER_OID,
    prolang: LANGUAGE_OIDS[entry.language],
    procost: 1,
    prorows: entry.returnsSet ? 1000 : 0,
    prokind: entry.kind[0],
    proisstrict: entry.isStrict,
    proretset: entry.returnsSet,
    provolatile: entry.isVolatile ? 'v' : 's',
    proparallel: 's',
    pronargs: params.length,
    pronargdefaults: entry.optional,
    prorettype: entry.resultOid,
    proargtypes: params.map((param) => param.typeOid),
    proallargtypes: resultColumns && all.map((param) => param.typeOid),
    proargmodes: resultColumns && all.map((_, index) => (index < params.length ? 'i' : 't')),
    proargnames: all.some((param) => param.name) ? all.map((param) => param.name) : null,
    prosrc: entry.source,
  };
}

export const routineRows: RowMakers = {
  pg_type: () => [...TYPES.values()].map(typeRow),
  pg_proc: ({ functions }, scan) =>
    [...functions.values()].filter(({ schema }) => scan.allows('pronamespace', schema.oid)).map(functionRow),
  pg_aggregate: ({ functions }) =>
    [...functions.values()]
      .filter(({ kind }) => kind === 'aggregate')
      .map(({ oid }) => ({ aggfnoid: oid, aggkind: 'n' })),
  pg_language: () =>
    Object.entries(LANGUAGE_OIDS).map(([lanname, oid]) => ({
      oid,
      lanname,
      lanowner: OWNER_OID,
      lanpltrusted: lanname === 'sql',
    })),
  pg_collation: () =>
    Object.entries(COLLATIONS).map(([collname, oid]) => ({
      oid,
      collname,
      collnamespace: PG_CATALOG.oid,
      collowner: OWNER_OID,
      collprovider: collname === 'default' ? 'd' : 'c',
      collisdeterministic: true,
      collencoding: -1,
      collcollate: collname === 'default' ? null : collname,
      collctype: collname === 'default' ? null : collname,
    })),
};
