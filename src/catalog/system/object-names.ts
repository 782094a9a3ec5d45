// The text of regclass and its kin, both ways.
import type { OidType } from '../../columnar/types.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { quoteIdentifier } from '../../common/identifiers.js';
import { resolveTypeName } from '../../planner/analyzer/type-names.js';
import { parseTypeName } from '../../sql/parse.js';
import type { FunctionEntry, SchemaEntry } from './entries.js';
import type { Inventory } from './inventory.js';
import { formatType, PSEUDO_TYPES, TYPES, typeEntryOf } from './types.js';

export type Alias = NonNullable<OidType['alias']>;

const NAME_PART = /\s*(?:"((?:[^"]|"")+)"|([^\s."]+))\s*(\.|$)/y;

export function qualifiedName({ schema, name }: { schema: SchemaEntry; name: string }): string {
  return `${quoteIdentifier(schema.name)}.${quoteIdentifier(name)}`;
}

/** An OID that names nothing prints as its number. */
export function nameOfOid(inventory: Inventory, alias: Alias, oid: number): string {
  if (oid === 0) return alias.startsWith('regoper') || alias === 'xid' ? '0' : '-';
  return findName(inventory, alias, oid) ?? String(oid);
}

function findName(inventory: Inventory, alias: Alias, oid: number): string | undefined {
  switch (alias) {
    case 'regclass': {
      const relation = inventory.relations.get(oid);
      return relation && (inventory.isVisible(relation) ? quoteIdentifier(relation.name) : qualifiedName(relation));
    }
    case 'regtype':
      return TYPES.get(oid)?.sqlName;
    case 'regproc':
    case 'regprocedure': {
      const entry = inventory.functions.get(oid);
      if (!entry) return undefined;
      const name = inventory.isOnPath(entry) ? quoteIdentifier(entry.name) : qualifiedName(entry);
      return alias === 'regproc' ? name : `${name}(${entry.params.map((param) => formatType(param.typeOid))})`;
    }
    case 'regnamespace':
    case 'regrole': {
      const entry = alias === 'regrole' ? inventory.roles.find((role) => role.oid === oid) : inventory.schemas.get(oid);
      return entry && quoteIdentifier(entry.name);
    }
    default:
      return undefined;
  }
}

/** Digits are taken as the OID itself. */
export function oidOfName(inventory: Inventory, alias: Alias, text: string): number {
  if (text === '-') return 0;
  if (/^\d+$/.test(text)) {
    if (Number(text) < 2 ** 32) return Number(text);
    throw new SqlError(SqlState.numericValueOutOfRange, `value "${text}" is out of range for type oid`);
  }
  switch (alias) {
    case 'regclass': {
      const parts = namePartsOf(text);
      if (parts.length > 1) schemaOid(inventory, parts[parts.length - 2]);
      return inventory.findRelation(parts)?.oid ?? missing(SqlState.undefinedTable, 'relation', parts.join('.'));
    }
    case 'regtype':
      return typeOid(text);
    case 'regproc':
      return onlyFunction(inventory.findFunctions(namePartsOf(text)), text);
    case 'regprocedure':
      return procedureOid(inventory, text);
    case 'regnamespace':
      return schemaOid(inventory, singleName(text));
    case 'regrole':
      return roleNamed(inventory, singleName(text)).oid;
    default:
      throw unsupported(`naming an object by ${alias}`);
  }
}

export function schemaOid(inventory: Inventory, name: string): number {
  return inventory.findSchema(name)?.oid ?? missing(SqlState.invalidSchemaName, 'schema', name);
}

export function roleNamed(inventory: Inventory, name: string): Inventory['roles'][number] {
  return inventory.roles.find((role) => role.name === name) ?? missing(SqlState.undefinedObject, 'role', name);
}

function typeOid(text: string): number {
  const pseudo = Object.entries(PSEUDO_TYPES).find(([name]) => quoteIdentifier(name) === text.trim().toLowerCase());
  if (pseudo) return pseudo[1];
  try {
    return typeEntryOf(resolveTypeName(parseTypeName(text, 'postgres'), 'postgres')).oid;
  } catch (error) {
    // Its position would count into the value, not into the statement.
    throw error instanceof SqlError ? new SqlError(error.code, error.message) : error;
  }
}

function procedureOid(inventory: Inventory, text: string): number {
  const [, name, list] = /^([^(]+)\((.*)\)\s*$/s.exec(text) ?? [];
  if (name === undefined) throw new SqlError(SqlState.invalidTextRepresentation, 'expected a left parenthesis');
  const types = list.trim() === '' ? [] : list.split(/,(?![^(]*\))/).map(typeOid);
  const fits = ({ params }: FunctionEntry): boolean => params.map((param) => param.typeOid).join() === types.join();
  return onlyFunction(inventory.findFunctions(namePartsOf(name)).filter(fits).slice(0, 1), text);
}

function onlyFunction([first, second]: readonly FunctionEntry[], text: string): number {
  if (second) throw new SqlError(SqlState.ambiguousFunction, `more than one function named "${text}"`);
  return first?.oid ?? missing(SqlState.undefinedFunction, 'function', text);
}

function namePartsOf(text: string): string[] {
  const parts: string[] = [];
  NAME_PART.lastIndex = 0;
  for (let match = NAME_PART.exec(text); match; match = NAME_PART.exec(text)) {
    const [, quoted, plain, separator] = match;
    parts.push(quoted?.replaceAll('""', '"') ?? plain.toLowerCase());
    if (separator === '') return parts;
  }
  throw invalidName();
}

function singleName(text: string): string {
  const [name, ...more] = namePartsOf(text);
  if (more.length > 0) throw invalidName();
  return name;
}

const invalidName = (): SqlError => new SqlError(SqlState.invalidName, 'invalid name syntax');

function missing(code: string, what: string, name: string): never {
  throw new SqlError(code, `${what} "${name}" does not exist`);
}
