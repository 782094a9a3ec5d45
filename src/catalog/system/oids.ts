import { createHash } from 'node:crypto';

/** PostgreSQL's own objects have OIDs below this, and clients tell users' objects by it. */
const FIRST_USER_OID = 16_384;
/** Some clients read an OID as a signed integer. */
const OID_LIMIT = 2 ** 31;

export const OWNER_OID = 10;
export const DATABASE_OID = 16_383;
export const HEAP_OID = 2;
export const DEFAULT_TABLESPACE_OID = 1663;
export const DEFAULT_COLLATION_OID = 100;
export const C_COLLATION_OID = 950;
export const LANGUAGE_OIDS = { internal: 12, sql: 14 } as const;

const assigned = new Map<string, number>();
const taken = new Set<number>();

/**
 * The OID of whatever `identity` names. It comes from a hash, so it is the same in every connection and after a restart
 * with nothing stored. Of two names with one hash, the later to be asked for takes the next free number.
 */
export function oidFor(...identity: readonly (string | number)[]): number {
  const key = identity.join('\0');
  const oid = oidOfKey(key);
  assigned.set(key, oid);
  taken.add(oid);
  return oid;
}

/** The OID that the key has, or would get now. */
export function oidOfKey(key: string): number {
  const oid = assigned.get(key);
  if (oid !== undefined) return oid;
  const span = OID_LIMIT - FIRST_USER_OID;
  let offset = createHash('sha256').update(key).digest().readUInt32BE() % span;
  while (taken.has(FIRST_USER_OID + offset)) offset = (offset + 1) % span;
  return FIRST_USER_OID + offset;
}
