// Describes what users have defined. Only this file of the folder knows how the catalog holds objects.

import type { Field } from '../../columnar/types.js';
import { redactUrls } from '../../common/secrets.js';
import {
  type Address,
  dependenciesOf,
  GLOBAL_SCHEMA,
  keyOf,
  objectTypeOf,
  PUBLIC_SCHEMA,
  type Relation,
  rowsOfTable,
  TEMPORARY_SCHEMA,
  type UserFunction,
} from '../objects.js';
import type { ColumnEntry, FunctionEntry, ParameterEntry, RelationEntry, SchemaEntry, Standpoint } from './entries.js';
import { oidFor, oidOfKey } from './oids.js';
import { PSEUDO_TYPES, typeEntryOf } from './types.js';

const PUBLIC_OID = 2200;
/** Clients know a temporary schema by this form of name. Each connection sees only its own, so one name does. */
export const LISTED_TEMPORARY_SCHEMA = 'pg_temp_1';

function schemaEntryOf(name: string): SchemaEntry {
  const oid = name === PUBLIC_SCHEMA ? PUBLIC_OID : oidFor('schema', name);
  return { oid, name: name === TEMPORARY_SCHEMA ? LISTED_TEMPORARY_SCHEMA : name };
}

export const oidOfAddress = (address: Address): number => oidFor(keyOf(address));

/** The same without setting it aside, so that a server which only runs queries remembers no name. */
export const expectedOidOf = (address: Address): number => oidOfKey(keyOf(address));

/** The schemas that come into being with their first object are listed only then. */
export function userSchemas({ names }: Standpoint): SchemaEntry[] {
  const used = new Set(names.snapshot.all().map(({ address }) => address.schema));
  return names.snapshot
    .schemas()
    .filter(({ address: { name } }) => (name !== TEMPORARY_SCHEMA && name !== GLOBAL_SCHEMA) || used.has(name))
    .map(({ address, comment }) => ({ ...schemaEntryOf(address.name), comment }));
}

export function userRelations(standpoint: Standpoint): RelationEntry[] {
  const objects = standpoint.names.snapshot.all();
  return objects.flatMap((object) => (object.kind === 'function' ? [] : relationEntryOf(object, standpoint)));
}

export function userFunctions({ names }: Standpoint): FunctionEntry[] {
  return names.snapshot.all().flatMap((object) => (object.kind === 'function' ? functionEntriesOf(object) : []));
}

function relationEntryOf(relation: Relation, standpoint: Standpoint): RelationEntry {
  const { address, comment, columnComments } = relation;
  let columns: Promise<ColumnEntry[]> | undefined;
  return {
    oid: oidOfAddress(address),
    schema: schemaEntryOf(address.schema),
    name: address.name,
    kind: objectTypeOf(relation) === 'view' ? 'view' : 'table',
    isTemporary: address.schema === TEMPORARY_SCHEMA,
    isWritable: relation.kind === 'memory' || relation.kind === 'managed',
    comment,
    columnComments,
    definition: relation.kind === 'view' ? redactUrls(relation.text) : undefined,
    rows: relation.kind === 'memory' || relation.kind === 'managed' ? rowsOfTable(relation) : undefined,
    bytes: relation.kind === 'managed' ? relation.files.reduce((sum, file) => sum + file.bytes, 0) : undefined,
    reads: dependenciesOf(relation)
      .filter((used) => used.space === 'relation')
      .map(oidOfAddress),
    columns: () => (columns ??= columnEntriesOf(relation, standpoint)),
  };
}

async function columnEntriesOf(relation: Relation, standpoint: Standpoint): Promise<ColumnEntry[]> {
  if (relation.kind === 'view' && relation.columns) return [...relation.columns];
  // These stand in if the source has gone missing.
  const declared = relation.kind === 'external' ? relation.definition.schema : undefined;
  const schema = (await standpoint.columnsOf(relation)) ?? declared ?? [];
  const rules = 'rules' in relation ? relation.rules : [];
  return schema.map(({ name, type }, index) => ({
    name,
    type,
    notNull: rules[index]?.notNull,
    default: rules[index]?.defaultText,
  }));
}

function functionEntriesOf({ address, overloads }: UserFunction): FunctionEntry[] {
  const parameterOf = ({ name, type }: Field): ParameterEntry => ({ name, typeOid: typeEntryOf(type).oid });
  return overloads.map(({ definition, text, comment }) => {
    const params = definition.params.map(parameterOf);
    const scalarResult = definition.kind === 'scalar' && definition.returns && typeEntryOf(definition.returns).oid;
    return {
      oid: oidFor(keyOf(address), JSON.stringify(definition.params.map((param) => param.type))),
      schema: schemaEntryOf(address.schema),
      name: address.name,
      kind: 'function',
      language: 'sql',
      params,
      optional: definition.params.filter((param) => param.default).length,
      resultOid: definition.kind === 'table' ? PSEUDO_TYPES.record : scalarResult || PSEUDO_TYPES.anyelement,
      returnsSet: definition.kind === 'table',
      resultColumns: definition.kind === 'table' ? definition.returns?.map(parameterOf) : undefined,
      isStrict: definition.strict,
      source: redactUrls(text),
      comment,
    };
  });
}
