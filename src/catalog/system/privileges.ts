import type { RelationEntry, Role } from './entries.js';

const WRITES = ['INSERT', 'UPDATE', 'DELETE', 'TRUNCATE'];

/** Everyone reads everything. Administrators write to what can be written to, and anyone to their temporary tables. */
export function privilegesOn(relation: RelationEntry, role: Role): string[] {
  return relation.isWritable && (role.isAdministrator || relation.isTemporary) ? ['SELECT', ...WRITES] : ['SELECT'];
}
