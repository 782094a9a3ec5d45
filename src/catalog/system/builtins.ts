// The schemas, relations and functions that every instance has.
import type { FunctionDefinition } from '../../functions/define.js';
import { type AnyOverload, functionNames, functionsNamed } from '../../functions/registry.js';
import type { ResultType } from '../../functions/signature.js';
import type { FunctionEntry, RelationEntry, SchemaEntry } from './entries.js';
import { oidFor } from './oids.js';
import { CATALOG_SCHEMA, INFORMATION_SCHEMA, systemRelations } from './relations.js';
import { PSEUDO_TYPES, TYPES, type TypeEntry, typeEntryOf } from './types.js';

export const PG_CATALOG: SchemaEntry = { oid: 11, name: CATALOG_SCHEMA, comment: "PostgreSQL's system relations" };
export const SYSTEM_SCHEMAS: readonly SchemaEntry[] = [PG_CATALOG, { oid: 13_207, name: INFORMATION_SCHEMA }];

const TYPE_FUNCTIONS = ['in', 'out', 'recv', 'send'] as const;

let relations: readonly RelationEntry[] | undefined;
let functions: readonly FunctionEntry[] | undefined;

export function builtInRelations(): readonly RelationEntry[] {
  relations ??= [...systemRelations().values()].map(({ oid, schema, name, kind, columns }) => ({
    oid,
    schema: SYSTEM_SCHEMAS[schema === CATALOG_SCHEMA ? 0 : 1],
    name,
    kind,
    columns: async () => columns,
  }));
  return relations;
}

/** Overloads that clients could not tell apart are listed once. */
export function builtInFunctions(): readonly FunctionEntry[] {
  if (functions) return functions;
  const named = functionNames().filter((name) => /^\w+$/.test(name));
  const entries = [...named.flatMap(entriesNamed), ...[...TYPES.values()].flatMap(typeFunctions)];
  functions = [...new Map(entries.map((entry) => [entry.oid, entry])).values()];
  return functions;
}

export function typeFunctionOid(type: TypeEntry, suffix: (typeof TYPE_FUNCTIONS)[number]): number {
  return oidFor('built-in', type.functionPrefix + suffix);
}

/** SQL cannot call these. They are listed because pg_type refers to them. */
function typeFunctions(type: TypeEntry): FunctionEntry[] {
  return TYPE_FUNCTIONS.map((suffix) => ({
    oid: typeFunctionOid(type, suffix),
    schema: PG_CATALOG,
    name: type.functionPrefix + suffix,
    kind: 'function',
    language: 'internal',
    params: [],
    optional: 0,
    resultOid: PSEUDO_TYPES.any,
    source: type.functionPrefix + suffix,
  }));
}

function entriesNamed(name: string): FunctionEntry[] {
  return functionsNamed(name).flatMap((definition) =>
    definition.overloads.map((overload) => entryOf(name, definition, overload)),
  );
}

function entryOf(name: string, { kind, doc }: FunctionDefinition, overload: AnyOverload): FunctionEntry {
  const params = overload.params.map((param) => ({ name: '', typeOid: typeOidOf(param) }));
  const looseResult = kind === 'generator' ? PSEUDO_TYPES.record : PSEUDO_TYPES.anyelement;
  return {
    oid: oidFor('built-in', name, ...params.map((param) => param.typeOid)),
    schema: PG_CATALOG,
    name,
    kind: kind === 'aggregate' || kind === 'window' ? kind : 'function',
    language: 'internal',
    params,
    optional: ('optional' in overload && overload.optional) || 0,
    resultOid: 'returns' in overload ? typeOidOf(overload.returns) : looseResult,
    returnsSet: kind === 'generator',
    isStrict: kind === 'scalar' && !('acceptsNulls' in overload && overload.acceptsNulls),
    isVolatile: 'volatile' in overload && overload.volatile,
    source: name,
    comment: doc,
  };
}

/** A macro's parameter is only a name. */
function typeOidOf(type: ResultType | string): number {
  if (typeof type !== 'object') return PSEUDO_TYPES.anyelement;
  switch (type.kind) {
    case 'variable':
      return PSEUDO_TYPES.anyelement;
    case 'arrayOf':
      return PSEUDO_TYPES.anyarray;
    case 'anyOf':
    case 'mapOf':
    case 'lambda':
      return PSEUDO_TYPES.any;
    default:
      return typeEntryOf(type).oid;
  }
}
