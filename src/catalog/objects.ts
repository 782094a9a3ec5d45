// What a catalog holds. Objects are never changed in place, so `===` tells whether one was redefined or written to.
import { countRows } from '../columnar/column.js';
import type { Field, Schema } from '../columnar/types.js';
import type { Dialect } from '../common/dialect.js';
import type { MemorySource } from '../connectors/memory/source.js';
import type { SourceDefinition } from '../connectors/source.js';
import type { SqlFunction, ViewColumn } from '../planner/analyzer/catalog.js';
import type * as Syntax from '../sql/syntax/index.js';

/** The one database. Clients may connect under any name. */
export const DATABASE_NAME = 'firesteel';
export const PUBLIC_SCHEMA = 'public';
/** Each session has its own. */
export const TEMPORARY_SCHEMA = 'pg_temp';
export const GLOBAL_SCHEMA = 'global_temp';

/** Relations share one set of names in a schema, and functions another. Names are told apart without regard to case. */
export interface Address {
  readonly space: 'relation' | 'function' | 'schema' | 'role';
  /** Empty for a schema or a role. */
  readonly schema: string;
  readonly name: string;
}

/** What each name in a definition stood for when it was made, by `bindingKey`. A later object cannot capture one. */
export type Bindings = ReadonlyMap<string, Address>;

interface Definition {
  /** What its relative paths start from, if not the working folder. */
  readonly folder?: string;
}

interface Described {
  readonly address: Address;
  readonly comment?: string;
  readonly columnComments?: readonly (string | undefined)[];
}

export interface View extends Described, Definition {
  readonly kind: 'view';
  readonly query: Syntax.Query;
  /** The query as it was written. */
  readonly text: string;
  readonly dialect: Dialect;
  readonly columnNames?: readonly string[];
  /** A lasting view's columns, which stay as they were when it was made. */
  readonly columns?: readonly ViewColumn[];
  readonly bindings: Bindings;
}

/** Rows that stay in files or in another database, and are opened anew by each statement. */
export interface ExternalRelation extends Described, Definition {
  readonly kind: 'external';
  readonly declaredAs: 'table' | 'view';
  readonly definition: SourceDefinition;
  /** It comes from the command line, and is not stored. */
  readonly isServed?: boolean;
  readonly dialect: Dialect;
}

export interface ColumnRules {
  readonly notNull: boolean;
  readonly defaultText?: string;
  /** The 3 of `timestamp(3)`. */
  readonly secondDigits?: number;
}

export interface MemoryTable extends Described {
  readonly kind: 'memory';
  readonly source: MemorySource;
  readonly rules: readonly ColumnRules[];
  readonly dialect: Dialect;
  readonly onCommit?: Syntax.CreateTable['onCommit'];
}

/** One Parquet file of a managed table. It is never changed once written. */
export interface TableFile {
  readonly name: string;
  readonly rows: number;
  readonly bytes: number;
}

export interface ManagedColumn extends Field {
  /** Its name in the files, which a renaming leaves alone. */
  readonly storedAs: string;
}

/** A table whose rows are in the data folder. */
export interface ManagedTable extends Described {
  readonly kind: 'managed';
  /** Tells it from a later table of its name. */
  readonly id: string;
  readonly schema: readonly ManagedColumn[];
  readonly rules: readonly ColumnRules[];
  readonly dialect: Dialect;
  readonly files: readonly TableFile[];
}

export type WritableTable = MemoryTable | ManagedTable;
export type Relation = View | ExternalRelation | WritableTable;

export interface UserOverload extends Definition {
  readonly definition: SqlFunction;
  /** The whole CREATE FUNCTION as it was written. The name in it may be an old one. */
  readonly statement: string;
  /** The body as it was written. */
  readonly text: string;
  readonly comment?: string;
  readonly bindings: Bindings;
}

export interface UserFunction {
  readonly kind: 'function';
  readonly address: Address;
  readonly overloads: readonly UserOverload[];
}

export type CatalogObject = Relation | UserFunction;

export interface SchemaEntry {
  readonly kind: 'schema';
  readonly address: Address;
  readonly comment?: string;
}

export interface Role {
  readonly kind: 'role';
  readonly address: Address;
  readonly canLogin: boolean;
  /** What checks its password. */
  readonly verifier?: string;
}

export type CatalogEntry = CatalogObject | SchemaEntry | Role;

export const schemaAddress = (name: string): Address => ({ space: 'schema', schema: '', name });
export const roleAddress = (name: string): Address => ({ space: 'role', schema: '', name });

/** Only the names of roles are told apart by case. */
export function keyOf({ space, schema, name }: Address): string {
  return `${space}\0${schema.toLowerCase()}\0${space === 'role' ? name : name.toLowerCase()}`;
}

export function isObject(entry: CatalogEntry): entry is CatalogObject {
  return entry.kind !== 'schema' && entry.kind !== 'role';
}

/** Whether what is made there outlasts the server. */
export function isLasting({ schema }: Address): boolean {
  return schema !== TEMPORARY_SCHEMA && schema !== GLOBAL_SCHEMA;
}

export function columnsOfTable(table: WritableTable): Schema {
  return table.kind === 'memory' ? table.source.schema : table.schema.map(({ name, type }) => ({ name, type }));
}

export function bindingKey(space: Address['space'], name: readonly string[]): string {
  return [space, ...name].join('\0').toLowerCase();
}

export const countFileRows = (files: readonly TableFile[]): number => files.reduce((rows, file) => rows + file.rows, 0);

export function rowsOfTable(table: WritableTable): number {
  return table.kind === 'memory' ? countRows(table.source.batches) : countFileRows(table.files);
}

/** What SQL calls it. */
export function objectTypeOf(object: CatalogObject): 'table' | 'view' | 'function' {
  if (object.kind === 'external') return object.declaredAs;
  return object.kind === 'memory' || object.kind === 'managed' ? 'table' : object.kind;
}

/** The objects that its definition names. */
export function dependenciesOf(object: CatalogEntry): Address[] {
  if (object.kind === 'function') return object.overloads.flatMap(({ bindings }) => [...bindings.values()]);
  return object.kind === 'view' ? [...object.bindings.values()] : [];
}

/** The name, in lower case, that `bindingKey` was given. */
export function nameOfBinding(key: string): string[] {
  return key.split('\0').slice(1);
}
