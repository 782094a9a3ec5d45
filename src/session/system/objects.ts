// Answers the functions that name and describe objects.
import type { FunctionEntry, ParameterEntry } from '../../catalog/system/entries.js';
import type { Inventory } from '../../catalog/system/inventory.js';
import { type Alias, nameOfOid, oidOfName, qualifiedName } from '../../catalog/system/object-names.js';
import { formatType, TYPES } from '../../catalog/system/types.js';
import { LISTED_TEMPORARY_SCHEMA } from '../../catalog/system/user-objects.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { quoteIdentifier } from '../../common/identifiers.js';
import type { Service, Services } from './service.js';

const NOT_FOUND: readonly string[] = [
  SqlState.undefinedTable,
  SqlState.undefinedObject,
  SqlState.undefinedFunction,
  SqlState.ambiguousFunction,
  SqlState.invalidSchemaName,
];

function findOid(inventory: Inventory, alias: Alias, text: string): number | undefined {
  try {
    return /^\d+$/.test(text) ? undefined : oidOfName(inventory, alias, text);
  } catch (error) {
    if (error instanceof SqlError && NOT_FOUND.includes(error.code)) return undefined;
    throw error;
  }
}

function commentOn(inventory: Inventory, oid: number, catalog?: string): string | undefined {
  const isIn = (name: string): boolean => catalog === undefined || catalog === name;
  const entry =
    (isIn('pg_class') && inventory.relations.get(oid)) ||
    (isIn('pg_namespace') && inventory.schemas.get(oid)) ||
    (isIn('pg_proc') && inventory.functions.get(oid));
  return entry ? entry.comment : undefined;
}

function listOf(params: readonly ParameterEntry[]): string {
  return params.map(({ name, typeOid }) => (name && `${quoteIdentifier(name)} `) + formatType(typeOid)).join(', ');
}

function resultOf({ resultColumns, returnsSet, resultOid }: FunctionEntry): string {
  if (resultColumns) return `TABLE(${listOf(resultColumns)})`;
  return (returnsSet ? 'SETOF ' : '') + formatType(resultOid);
}

function definitionOf(entry: FunctionEntry): string {
  const body = entry.language === 'sql' ? `AS $function$${entry.source}$function$` : `AS '${entry.source}'`;
  return [
    `CREATE OR REPLACE FUNCTION ${qualifiedName(entry)}(${listOf(entry.params)})`,
    ` RETURNS ${resultOf(entry)}`,
    ` LANGUAGE ${entry.language}`,
    ...(entry.isStrict ? [' STRICT'] : []),
    `${body}\n`,
  ].join('\n');
}

function ofFunction(describe: (entry: FunctionEntry, inventory: Inventory) => string | boolean): Service {
  return ({ inventory }, oid: number) => {
    const entry = inventory.functions.get(oid);
    return entry && describe(entry, inventory);
  };
}

export const objectServices: Services = {
  oid_of_name: ({ inventory }, alias: Alias, text: string) => oidOfName(inventory, alias, text),
  find_oid: ({ inventory }, alias: Alias, text: string) => findOid(inventory, alias, text),
  name_of_oid: ({ inventory }, alias: Alias, oid: number) => nameOfOid(inventory, alias, oid),
  format_type: (_, oid: number | null, modifier: number | null) =>
    oid === null ? null : formatType(oid, modifier ?? undefined),
  pg_get_userbyid: ({ inventory }, oid: number) =>
    inventory.roles.find((role) => role.oid === oid)?.name ?? `unknown (OID=${oid})`,
  pg_get_viewdef: ({ inventory }, view: number | string) => {
    const oid = typeof view === 'string' ? oidOfName(inventory, 'regclass', view) : view;
    const definition = inventory.relations.get(oid)?.definition;
    return definition && ` ${definition};`;
  },
  pg_get_function_arguments: ofFunction((entry) => listOf(entry.params)),
  pg_get_function_result: ofFunction(resultOf),
  pg_get_functiondef: ofFunction(definitionOf),
  oidvectortypes: (_, oids: number[]) => oids.map((oid) => formatType(oid)).join(', '),
  obj_description: ({ inventory }, oid: number, catalog?: string) => commentOn(inventory, oid, catalog),
  col_description: ({ inventory }, oid: number, number: number) =>
    inventory.relations.get(oid)?.columnComments?.[number - 1],
  pg_table_is_visible: ({ inventory }, oid: number) => {
    const relation = inventory.relations.get(oid);
    return relation && inventory.isVisible(relation);
  },
  pg_function_is_visible: ofFunction((entry, inventory) => inventory.isOnPath(entry)),
  pg_type_is_visible: (_, oid: number) => TYPES.has(oid) || null,
  pg_my_temp_schema: ({ inventory }) => inventory.findSchema(LISTED_TEMPORARY_SCHEMA)?.oid ?? 0,
  pg_relation_size: ({ inventory }, oid: number) => {
    const relation = inventory.relations.get(oid);
    return relation?.kind === 'view' ? 0 : relation?.bytes;
  },
  pg_database_size: ({ inventory }) => [...inventory.relations.values()].reduce((sum, { bytes = 0 }) => sum + bytes, 0),
};
