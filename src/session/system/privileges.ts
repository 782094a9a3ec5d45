// Answers has_table_privilege and its kin.
import type { Role } from '../../catalog/system/entries.js';
import type { Inventory } from '../../catalog/system/inventory.js';
import { oidOfName, roleNamed, schemaOid } from '../../catalog/system/object-names.js';
import { DATABASE_OID } from '../../catalog/system/oids.js';
import { privilegesOn } from '../../catalog/system/privileges.js';
import { isSystemSchema } from '../../catalog/system/relations.js';
import { TYPES } from '../../catalog/system/types.js';
import { invalidParameter } from '../../common/errors.js';
import type { Services } from './service.js';

/** A name, or an OID. */
type Reference = string | number;

interface ObjectClass {
  readonly privileges: readonly string[];
  /** Undefined for an OID that names nothing. A name that names nothing is an error. */
  held(inventory: Inventory, object: Reference, role: Role): readonly string[] | undefined;
}

function oidOf(inventory: Inventory, alias: 'regclass' | 'regprocedure' | 'regtype', object: Reference): number {
  return typeof object === 'number' ? object : oidOfName(inventory, alias, object);
}

const CLASSES: Readonly<Record<string, ObjectClass>> = {
  table: {
    privileges: ['SELECT', 'INSERT', 'UPDATE', 'DELETE', 'TRUNCATE', 'REFERENCES', 'TRIGGER', 'RULE'],
    held(inventory, object, role) {
      const relation = inventory.relations.get(oidOf(inventory, 'regclass', object));
      return relation && privilegesOn(relation, role);
    },
  },
  schema: {
    privileges: ['USAGE', 'CREATE'],
    held(inventory, object, { isAdministrator }) {
      const schema = inventory.schemas.get(typeof object === 'number' ? object : schemaOid(inventory, object));
      return schema && (isAdministrator && !isSystemSchema(schema.name) ? ['USAGE', 'CREATE'] : ['USAGE']);
    },
  },
  database: {
    privileges: ['CONNECT', 'TEMP', 'TEMPORARY', 'CREATE'],
    held(_inventory, object, { isAdministrator }) {
      // A client may connect under any name, so any name is the one database's.
      if (typeof object === 'number' && object !== DATABASE_OID) return undefined;
      return ['CONNECT', 'TEMP', 'TEMPORARY', ...(isAdministrator ? ['CREATE'] : [])];
    },
  },
  function: {
    privileges: ['EXECUTE'],
    held: (inventory, object) => inventory.functions.get(oidOf(inventory, 'regprocedure', object)) && ['EXECUTE'],
  },
  type: {
    privileges: ['USAGE'],
    held: (inventory, object) => TYPES.get(oidOf(inventory, 'regtype', object)) && ['USAGE'],
  },
  role: {
    privileges: ['MEMBER', 'USAGE'],
    held: (inventory, object, role) =>
      role.isAdministrator || role.name === roleOf(inventory, object).name ? ['MEMBER', 'USAGE'] : [],
  },
};

function roleOf(inventory: Inventory, role: Reference | null): Role {
  if (role === null) return inventory.standpoint.user;
  const nobody = { name: '', isAdministrator: false };
  if (typeof role === 'number') return inventory.roles.find(({ oid }) => oid === role) ?? nobody;
  return role === 'public' ? nobody : roleNamed(inventory, role);
}

/** True if any of those in the list is held. There is no GRANT, so none is held with the option to grant it. */
function holdsAny(held: readonly string[] | undefined, list: string, known: readonly string[]): boolean | undefined {
  const wanted = list.split(',').map((word) => word.trim().toUpperCase());
  const unknown = wanted.find((word) => !known.includes(word.replace(/ WITH (GRANT|ADMIN) OPTION$/, '')));
  if (unknown === undefined) return held && wanted.some((word) => held.includes(word));
  throw invalidParameter(`unrecognized privilege type: "${unknown}"`);
}

export const privilegeServices: Services = {
  has_privilege: ({ inventory }, kind: string, role: Reference | null, object: Reference, list: string) => {
    const { held, privileges } = CLASSES[kind];
    return holdsAny(held(inventory, object, roleOf(inventory, role)), list, privileges);
  },
};
