// The rows of information_schema.
import type { DataType } from '../../../columnar/types.js';
import { DATABASE_NAME } from '../../objects.js';
import type { FunctionEntry, RelationEntry } from '../entries.js';
import { type Inventory, OWNER } from '../inventory.js';
import { privilegesOn } from '../privileges.js';
import { CATALOG_SCHEMA, isSystemSchema } from '../relations.js';
import { TYPES, type TypeEntry, typeEntryOf } from '../types.js';
import { relationsOfKind } from './relations.js';
import { columnsOf, type PlacedColumn, type RowMaker, type RowMakers, type Scan, type SystemRow } from './scan.js';

const MAX_TEXT_BYTES = 2 ** 30;
const MAX_CHARACTER_BYTES = 4;
const BITS: Partial<Record<DataType['kind'], number>> = { tinyint: 16, smallint: 16, int: 32, bigint: 64 };

const yesOrNo = (value: boolean | undefined): string => (value ? 'YES' : 'NO');

function tableKey({ schema, name }: RelationEntry): SystemRow {
  return { table_catalog: DATABASE_NAME, table_schema: schema.name, table_name: name };
}

function specificKey({ schema, name, oid }: FunctionEntry): SystemRow {
  return { specific_catalog: DATABASE_NAME, specific_schema: schema.name, specific_name: `${name}_${oid}` };
}

const dataTypeOf = ({ category, sqlName }: TypeEntry): string => (category === 'A' ? 'ARRAY' : sqlName);

function typeColumns(type: TypeEntry): SystemRow {
  return { data_type: dataTypeOf(type), udt_catalog: DATABASE_NAME, udt_schema: CATALOG_SCHEMA, udt_name: type.name };
}

function sizeColumns(type: DataType): SystemRow {
  switch (type.kind) {
    case 'string': {
      if (type.flavor === 'name' || type.flavor === 'singleByteChar') return {};
      const bytes = type.length === undefined ? MAX_TEXT_BYTES : type.length * MAX_CHARACTER_BYTES;
      return { character_maximum_length: type.length, character_octet_length: bytes };
    }
    case 'float':
    case 'double':
      return { numeric_precision: type.kind === 'float' ? 24 : 53, numeric_precision_radix: 2 };
    case 'decimal':
      return { numeric_precision: type.precision, numeric_precision_radix: 10, numeric_scale: type.scale };
    case 'numeric':
      return { numeric_precision_radix: 10 };
    case 'date':
      return { datetime_precision: 0 };
    case 'time':
    case 'timestamp':
    case 'timestamptz':
    case 'interval':
      return { datetime_precision: 6 };
    default:
      return BITS[type.kind]
        ? { numeric_precision: BITS[type.kind], numeric_precision_radix: 2, numeric_scale: 0 }
        : {};
  }
}

function scannedColumns(inventory: Inventory, scan: Scan): Promise<PlacedColumn[]> {
  return columnsOf(
    inventory,
    ({ schema, name }) => scan.allows('table_schema', schema.name) && scan.allows('table_name', name),
  );
}

const columns: RowMaker = async (inventory, scan) =>
  (await scannedColumns(inventory, scan)).map((column) => ({
    ...tableKey(column.relation),
    column_name: column.name,
    ordinal_position: column.number,
    column_default: column.default,
    is_nullable: yesOrNo(!column.notNull),
    ...typeColumns(typeEntryOf(column.type)),
    ...sizeColumns(column.type),
    dtd_identifier: String(column.number),
    is_self_referencing: 'NO',
    is_identity: 'NO',
    identity_cycle: 'NO',
    is_generated: 'NEVER',
    is_updatable: yesOrNo(column.relation.isWritable),
  }));

const elementTypes: RowMaker = async (inventory, scan) => {
  const all = await columnsOf(inventory, ({ name }) => scan.allows('object_name', name));
  return all.flatMap(({ relation, number, type }) => {
    const element = TYPES.get(typeEntryOf(type).elementOid);
    if (!element) return [];
    return {
      object_catalog: DATABASE_NAME,
      object_schema: relation.schema.name,
      object_name: relation.name,
      object_type: 'TABLE',
      collection_type_identifier: String(number),
      ...typeColumns(element),
      dtd_identifier: `a${number}`,
    };
  });
};

function grants(relation: RelationEntry, { standpoint: { user } }: Inventory): SystemRow[] {
  const grant = { grantor: OWNER, grantee: user.name, ...tableKey(relation), is_grantable: 'NO' };
  return privilegesOn(relation, user).map((privilege) => ({ ...grant, privilege_type: privilege }));
}

const tablePrivileges: RowMaker = (inventory) =>
  [...inventory.relations.values()]
    .flatMap((relation) => grants(relation, inventory))
    .map((grant) => ({ ...grant, with_hierarchy: yesOrNo(grant.privilege_type === 'SELECT') }));

const columnPrivileges: RowMaker = async (inventory, scan) =>
  (await scannedColumns(inventory, scan)).flatMap(({ relation, name }) =>
    grants(relation, inventory)
      .filter((grant) => grant.privilege_type !== 'DELETE' && grant.privilege_type !== 'TRUNCATE')
      .map((grant) => ({ ...grant, column_name: name })),
  );

function routineRow(entry: FunctionEntry): SystemRow {
  const result = TYPES.get(entry.resultOid) as TypeEntry;
  return {
    ...specificKey(entry),
    routine_catalog: DATABASE_NAME,
    routine_schema: entry.schema.name,
    routine_name: entry.name,
    routine_type: entry.kind === 'function' ? 'FUNCTION' : null,
    data_type: dataTypeOf(result),
    type_udt_catalog: DATABASE_NAME,
    type_udt_schema: CATALOG_SCHEMA,
    type_udt_name: result.name,
    dtd_identifier: '0',
    routine_body: entry.language === 'sql' ? 'SQL' : 'EXTERNAL',
    routine_definition: entry.source,
    external_language: entry.language.toUpperCase(),
    parameter_style: 'GENERAL',
    is_deterministic: 'NO',
    is_null_call: yesOrNo(entry.isStrict),
    schema_level_routine: 'YES',
    security_type: 'INVOKER',
  };
}

function parameterRows(entry: FunctionEntry): SystemRow[] {
  return [...entry.params, ...(entry.resultColumns ?? [])].map(({ name, typeOid }, index) => ({
    ...specificKey(entry),
    ordinal_position: index + 1,
    parameter_mode: index < entry.params.length ? 'IN' : 'OUT',
    is_result: 'NO',
    as_locator: 'NO',
    parameter_name: name || null,
    ...typeColumns(TYPES.get(typeOid) as TypeEntry),
    dtd_identifier: String(index + 1),
  }));
}

function viewTableUsage(view: RelationEntry, { relations }: Inventory): SystemRow[] {
  const key = { view_catalog: DATABASE_NAME, view_schema: view.schema.name, view_name: view.name };
  const used = [...new Set(view.reads)].flatMap((oid) => relations.get(oid) ?? []);
  return used.map((table) => ({ ...key, ...tableKey(table) }));
}

export const informationRows: RowMakers = {
  information_schema_catalog_name: () => [{ catalog_name: DATABASE_NAME }],
  character_sets: () => [
    {
      character_set_name: 'UTF8',
      character_repertoire: 'UCS',
      form_of_use: 'UTF8',
      default_collate_catalog: DATABASE_NAME,
    },
  ],
  enabled_roles: ({ standpoint }) => [{ role_name: standpoint.user.name }],
  schemata: ({ schemas }) =>
    [...schemas.values()].map(({ name }) => ({ catalog_name: DATABASE_NAME, schema_name: name, schema_owner: OWNER })),
  tables: ({ relations }) =>
    [...relations.values()].map((relation) => ({
      ...tableKey(relation),
      table_type: relation.isTemporary ? 'LOCAL TEMPORARY' : { table: 'BASE TABLE', view: 'VIEW' }[relation.kind],
      is_insertable_into: yesOrNo(relation.isWritable),
      is_typed: 'NO',
    })),
  views: (inventory) =>
    relationsOfKind(inventory, 'view').map((view) => ({
      ...tableKey(view),
      view_definition: view.definition && `${view.definition};`,
      check_option: 'NONE',
      is_updatable: 'NO',
      is_insertable_into: 'NO',
      is_trigger_updatable: 'NO',
      is_trigger_deletable: 'NO',
      is_trigger_insertable_into: 'NO',
    })),
  view_table_usage: (inventory) =>
    relationsOfKind(inventory, 'view')
      .filter((view) => !isSystemSchema(view.schema.name))
      .flatMap((view) => viewTableUsage(view, inventory)),
  columns,
  element_types: elementTypes,
  table_privileges: tablePrivileges,
  role_table_grants: tablePrivileges,
  column_privileges: columnPrivileges,
  role_column_grants: columnPrivileges,
  routines: ({ functions }) => [...functions.values()].map(routineRow),
  parameters: ({ functions }) => [...functions.values()].flatMap(parameterRows),
};
