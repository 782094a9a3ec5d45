// The names, OIDs and columns of the system relations.
import { arrayType, type DataType, type Schema } from '../../columnar/types.js';
import { POSTGRES_TYPES } from '../../columnar/wire/oids.js';
import { CATALOG_TABLES } from './layouts/catalog-tables.js';
import { CATALOG_VIEWS } from './layouts/catalog-views.js';
import { INFORMATION_VIEWS } from './layouts/information-schema.js';

export const CATALOG_SCHEMA = 'pg_catalog';
export const INFORMATION_SCHEMA = 'information_schema';

export interface SystemRelation {
  readonly schema: typeof CATALOG_SCHEMA | typeof INFORMATION_SCHEMA;
  readonly name: string;
  readonly oid: number;
  /** What it is in PostgreSQL. Here all are computed when they are read. */
  readonly kind: 'table' | 'view';
  readonly columns: Schema;
}

let byName: ReadonlyMap<string, SystemRelation> | undefined;

/** By `schema.name`. */
export function systemRelations(): ReadonlyMap<string, SystemRelation> {
  byName ??= new Map(
    [
      ...readLayouts(CATALOG_TABLES, CATALOG_SCHEMA, 'table'),
      ...readLayouts(CATALOG_VIEWS, CATALOG_SCHEMA, 'view'),
      ...readLayouts(INFORMATION_VIEWS, INFORMATION_SCHEMA, 'view'),
    ].map((relation) => [`${relation.schema}.${relation.name}`, relation]),
  );
  return byName;
}

/** pg_catalog is always searched, and information_schema if it is on `searchPath`. */
export function findSystemRelation(
  parts: readonly string[],
  searchPath: readonly string[],
): SystemRelation | undefined {
  const [name, given] = parts.map((part) => part.toLowerCase()).toReversed();
  const schema = given ?? (name.startsWith('pg_') ? CATALOG_SCHEMA : searchPath.find((s) => s === INFORMATION_SCHEMA));
  return isSystemSchema(schema) ? systemRelations().get(`${schema}.${name}`) : undefined;
}

export function isSystemSchema(name: string | undefined): boolean {
  return name === CATALOG_SCHEMA || name === INFORMATION_SCHEMA;
}

/** The OID of a table of pg_catalog, which other rows give as the class of an object. */
export function classOid(name: 'pg_class' | 'pg_proc' | 'pg_namespace' | 'pg_rewrite'): number {
  return (systemRelations().get(`${CATALOG_SCHEMA}.${name}`) as SystemRelation).oid;
}

/** Each layout starts a line: a name, an OID, then `column:type` words. `_type` is an array. */
function readLayouts(text: string, schema: SystemRelation['schema'], kind: SystemRelation['kind']): SystemRelation[] {
  const layouts = text.trim().split(/\n(?=\S)/);
  return layouts.map((layout) => {
    const [name, oid, ...words] = layout.split(/\s+/);
    const columns = words.map((word) => word.split(':')).map(([name, type]) => ({ name, type: typeNamed(type) }));
    return { schema, name, oid: Number(oid), kind, columns };
  });
}

function typeNamed(name: string): DataType {
  if (name.startsWith('_')) return arrayType(typeNamed(name.slice(1)));
  const row = POSTGRES_TYPES.find((candidate) => candidate.name === name);
  if (!row) throw new Error(`a layout names the unknown type ${name}`);
  return row.type;
}
