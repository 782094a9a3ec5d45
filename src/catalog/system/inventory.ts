import { DATABASE_NAME, TEMPORARY_SCHEMA } from '../objects.js';
import { builtInFunctions, builtInRelations, PG_CATALOG, SYSTEM_SCHEMAS } from './builtins.js';
import type { FunctionEntry, RelationEntry, Role, SchemaEntry, Standpoint } from './entries.js';
import { OWNER_OID, oidFor } from './oids.js';
import { findSystemRelation, type SystemRelation } from './relations.js';
import { LISTED_TEMPORARY_SCHEMA, oidOfAddress, userFunctions, userRelations, userSchemas } from './user-objects.js';

export interface RoleEntry extends Role {
  readonly oid: number;
}

/** Objects have no owners, so this role stands as the owner of all. */
export const OWNER = DATABASE_NAME;

export const roleOid = (name: string): number => (name === OWNER ? OWNER_OID : oidFor('role', name));

const byOid = <T extends { oid: number }>(entries: readonly T[]): ReadonlyMap<number, T> =>
  new Map(entries.map((entry) => [entry.oid, entry]));

/** Every object that one statement can see, by OID. Each list is made when it is first needed. */
export class Inventory {
  private listedSchemas?: ReadonlyMap<number, SchemaEntry>;
  private listedRelations?: ReadonlyMap<number, RelationEntry>;
  private listedFunctions?: ReadonlyMap<number, FunctionEntry>;

  constructor(readonly standpoint: Standpoint) {}

  get schemas(): ReadonlyMap<number, SchemaEntry> {
    this.listedSchemas ??= byOid([...SYSTEM_SCHEMAS, ...userSchemas(this.standpoint)]);
    return this.listedSchemas;
  }

  get relations(): ReadonlyMap<number, RelationEntry> {
    this.listedRelations ??= byOid([...userRelations(this.standpoint), ...builtInRelations()]);
    return this.listedRelations;
  }

  get functions(): ReadonlyMap<number, FunctionEntry> {
    this.listedFunctions ??= byOid([...userFunctions(this.standpoint), ...builtInFunctions()]);
    return this.listedFunctions;
  }

  get roles(): RoleEntry[] {
    const roles = this.standpoint.roles().map((role) => ({ ...role, oid: roleOid(role.name) }));
    if (roles.some((role) => role.name === OWNER)) return roles;
    return [{ oid: OWNER_OID, name: OWNER, isAdministrator: true, canLogin: false }, ...roles];
  }

  /** The schemas of search_path that exist. `withImplicit` adds those that are searched unasked. */
  searchedSchemas(withImplicit: boolean): SchemaEntry[] {
    const { searchPath, names } = this.standpoint;
    const onPath = searchPath.flatMap((name) => this.findSchema(name) ?? []);
    const implicit = [names.visibleSchemas[0] === TEMPORARY_SCHEMA && this.findSchema(TEMPORARY_SCHEMA), PG_CATALOG];
    const added = withImplicit ? implicit.flatMap((schema) => (schema && !onPath.includes(schema) ? schema : [])) : [];
    return [...new Set([...added, ...onPath])];
  }

  findSchema(name: string): SchemaEntry | undefined {
    const lower = name.toLowerCase();
    const listed = new Map([
      [TEMPORARY_SCHEMA, LISTED_TEMPORARY_SCHEMA],
      ['default', 'public'],
    ]);
    const wanted = listed.get(lower) ?? lower;
    return [...this.schemas.values()].find((schema) => schema.name.toLowerCase() === wanted);
  }

  /** As in PostgreSQL, only a temporary relation can hide a system relation. */
  findSystemRelation(parts: readonly string[]): SystemRelation | undefined {
    const { names, searchPath } = this.standpoint;
    const relation = findSystemRelation(parts, searchPath);
    return relation && names.find('relation', parts)?.address.schema !== TEMPORARY_SCHEMA ? relation : undefined;
  }

  findRelation(parts: readonly string[]): RelationEntry | undefined {
    const system = this.findSystemRelation(parts);
    if (system) return this.relations.get(system.oid);
    const object = this.standpoint.names.find('relation', parts);
    return object && this.relations.get(oidOfAddress(object.address));
  }

  findFunctions(parts: readonly string[]): FunctionEntry[] {
    const [name, schemaName] = parts.toReversed();
    const named = [...this.functions.values()].filter((entry) => entry.name.toLowerCase() === name.toLowerCase());
    const schemas = schemaName === undefined ? this.searchedSchemas(true) : [this.findSchema(schemaName)];
    return named.filter((entry) => schemas.some((schema) => schema?.oid === entry.schema.oid));
  }

  /** Whether its name alone finds it. */
  isVisible(relation: RelationEntry): boolean {
    return this.findRelation([relation.name])?.oid === relation.oid;
  }

  isOnPath({ schema }: FunctionEntry): boolean {
    return schema === PG_CATALOG || this.searchedSchemas(true).some(({ oid }) => oid === schema.oid);
  }
}
