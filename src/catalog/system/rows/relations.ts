// The rows of pg_catalog about schemas, tables, views and columns.
import { wireTypeOf } from '../../../columnar/wire/oids.js';
import type { RelationEntry } from '../entries.js';
import { type Inventory, OWNER } from '../inventory.js';
import { HEAP_OID, OWNER_OID, oidFor } from '../oids.js';
import { classOid, isSystemSchema } from '../relations.js';
import { typeEntryOf } from '../types.js';
import { storageOf } from './routines.js';
import { columnsOf, type RowMaker, type RowMakers, type SystemRow } from './scan.js';

export function relationsOfKind(inventory: Inventory, kind: RelationEntry['kind']): RelationEntry[] {
  return [...inventory.relations.values()].filter((relation) => relation.kind === kind);
}

const userViews = (inventory: Inventory): RelationEntry[] =>
  relationsOfKind(inventory, 'view').filter((view) => !isSystemSchema(view.schema.name));

/** PostgreSQL holds a view's query as a rule, and it is the rule that depends on what the view reads. */
const ruleOid = (view: RelationEntry): number => oidFor('rule', view.oid);

const classes: RowMaker = async (inventory, scan) => {
  const rows: SystemRow[] = [];
  for (const relation of inventory.relations.values()) {
    const { oid, name, schema, kind } = relation;
    if (!scan.allows('oid', oid) || !scan.allows('relname', name) || !scan.allows('relnamespace', schema.oid)) continue;
    rows.push({
      oid,
      relname: name,
      relnamespace: schema.oid,
      relowner: OWNER_OID,
      relam: kind === 'table' ? HEAP_OID : 0,
      reltuples: Math.fround(relation.rows ?? -1),
      relpersistence: relation.isTemporary ? 't' : 'p',
      relkind: kind === 'table' ? 'r' : 'v',
      relnatts: scan.reads('relnatts') ? (await relation.columns()).length : 0,
      relhasrules: kind === 'view',
      relispopulated: true,
      relreplident: kind === 'table' ? 'd' : 'n',
    });
  }
  return rows;
};

const attributes: RowMaker = async (inventory, scan) => {
  const columns = await columnsOf(inventory, ({ oid }) => scan.allows('attrelid', oid));
  return columns.map((column) => {
    const type = typeEntryOf(column.type);
    const { byValue, alignment, storage } = storageOf(type);
    return {
      attrelid: column.relation.oid,
      attname: column.name,
      atttypid: type.oid,
      attstattarget: -1,
      attlen: type.size,
      attnum: column.number,
      attndims: type.functionPrefix === 'array_' ? 1 : 0,
      attcacheoff: -1,
      atttypmod: wireTypeOf(column.type).modifier,
      attbyval: byValue,
      attalign: alignment,
      attstorage: storage,
      attnotnull: column.notNull,
      atthasdef: column.default !== undefined,
      attislocal: true,
      attcollation: type.collationOid,
    };
  });
};

const defaults: RowMaker = async (inventory) => {
  const columns = await columnsOf(inventory, (relation) => relation.isWritable);
  return columns
    .filter((column) => column.default !== undefined)
    .map(({ relation, number, default: text }) => ({
      oid: oidFor('default', relation.oid, number),
      adrelid: relation.oid,
      adnum: number,
      adbin: text,
    }));
};

const descriptions: RowMaker = (inventory, scan) => {
  const rows: SystemRow[] = [];
  const add = (classoid: number, objoid: number, objsubid: number, description?: string): void => {
    if (description !== undefined) rows.push({ objoid, classoid, objsubid, description });
  };
  for (const { oid, comment } of inventory.schemas.values()) add(classOid('pg_namespace'), oid, 0, comment);
  for (const { oid, comment, columnComments = [] } of inventory.relations.values()) {
    for (const [number, text] of [comment, ...columnComments].entries()) add(classOid('pg_class'), oid, number, text);
  }
  if (!scan.allows('classoid', classOid('pg_proc'))) return rows;
  for (const { oid, comment } of inventory.functions.values()) add(classOid('pg_proc'), oid, 0, comment);
  return rows;
};

const dependencies: RowMaker = (inventory) =>
  userViews(inventory).flatMap((view) =>
    [view.oid, ...new Set(view.reads)].map((used) => ({
      classid: classOid('pg_rewrite'),
      objid: ruleOid(view),
      refclassid: classOid('pg_class'),
      refobjid: used,
      deptype: used === view.oid ? 'i' : 'n',
    })),
  );

/** No use is counted, so the counters are NULL. */
function tableStatistics(isListed: (schema: string) => boolean): RowMaker {
  return (inventory) =>
    relationsOfKind(inventory, 'table')
      .filter(({ schema }) => isListed(schema.name))
      .map(({ oid, schema, name, rows }) => ({ relid: oid, schemaname: schema.name, relname: name, n_live_tup: rows }));
}

export const relationRows: RowMakers = {
  pg_namespace: ({ schemas }) =>
    [...schemas.values()].map(({ oid, name }) => ({ oid, nspname: name, nspowner: OWNER_OID })),
  pg_class: classes,
  pg_attribute: attributes,
  pg_attrdef: defaults,
  pg_description: descriptions,
  pg_depend: dependencies,
  pg_rewrite: (inventory) =>
    userViews(inventory).map((view) => ({
      oid: ruleOid(view),
      rulename: '_RETURN',
      ev_class: view.oid,
      ev_type: '1',
      ev_enabled: 'O',
      is_instead: true,
      ev_action: view.definition,
    })),
  pg_tables: (inventory) =>
    relationsOfKind(inventory, 'table').map(({ schema, name }) => ({
      schemaname: schema.name,
      tablename: name,
      tableowner: OWNER,
      hasindexes: false,
      hasrules: false,
      hastriggers: false,
      rowsecurity: false,
    })),
  pg_views: (inventory) =>
    relationsOfKind(inventory, 'view').map(({ schema, name, definition }) => ({
      schemaname: schema.name,
      viewname: name,
      viewowner: OWNER,
      definition: definition && `${definition};`,
    })),
  pg_stat_all_tables: tableStatistics(() => true),
  pg_stat_sys_tables: tableStatistics(isSystemSchema),
  pg_stat_user_tables: tableStatistics((schema) => !isSystemSchema(schema)),
};
