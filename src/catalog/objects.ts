// What a catalog holds. Objects are never changed in place, so `===` tells whether one was redefined or written to.
import type { Dialect } from '../common/dialect.js';
import type { MemorySource } from '../connectors/memory/source.js';
import type { SourceDefinition } from '../connectors/source.js';
import type { SqlFunction } from '../planner/analyzer/catalog.js';
import type * as Syntax from '../sql/syntax/index.js';

/** The one database. Clients may connect under any name. */
export const DATABASE_NAME = 'firesteel';
export const PUBLIC_SCHEMA = 'public';
/** Each session has its own. */
export const TEMPORARY_SCHEMA = 'pg_temp';
export const GLOBAL_SCHEMA = 'global_temp';

/** Relations share one set of names in a schema, and functions another. Names are told apart without regard to case. */
export interface Address {
  readonly space: 'relation' | 'function';
  readonly schema: string;
  readonly name: string;
}

/** What each name in a definition stood for when it was made, by `bindingKey`. A later object cannot capture one. */
export type Bindings = ReadonlyMap<string, Address>;

interface Described {
  readonly address: Address;
  readonly comment?: string;
  readonly columnComments?: readonly (string | undefined)[];
}

export interface View extends Described {
  readonly kind: 'view';
  readonly query: Syntax.Query;
  /** The query as it was written. */
  readonly text: string;
  readonly dialect: Dialect;
  readonly columnNames?: readonly string[];
  readonly bindings: Bindings;
}

/** Rows that stay in files or in another database, and are opened anew by each statement. */
export interface ExternalRelation extends Described {
  readonly kind: 'external';
  readonly declaredAs: 'table' | 'view';
  readonly definition: SourceDefinition;
  readonly dialect: Dialect;
}

export interface ColumnRules {
  readonly notNull: boolean;
  readonly default?: Syntax.Expression;
}

export interface MemoryTable extends Described {
  readonly kind: 'memory';
  readonly source: MemorySource;
  readonly rules: readonly ColumnRules[];
  readonly dialect: Dialect;
  readonly onCommit?: Syntax.CreateTable['onCommit'];
}

export type Relation = View | ExternalRelation | MemoryTable;

export interface UserOverload {
  readonly definition: SqlFunction;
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

export function keyOf({ space, schema, name }: Address): string {
  return `${space}\0${schema}\0${name.toLowerCase()}`;
}

export function bindingKey(space: Address['space'], name: readonly string[]): string {
  return [space, ...name].join('\0').toLowerCase();
}

/** What SQL calls it. */
export function objectTypeOf(object: CatalogObject): 'table' | 'view' | 'function' {
  if (object.kind === 'external') return object.declaredAs;
  return object.kind === 'memory' ? 'table' : object.kind;
}

/** The objects that its definition names. */
export function dependenciesOf(object: CatalogObject): Address[] {
  if (object.kind === 'function') return object.overloads.flatMap(({ bindings }) => [...bindings.values()]);
  return object.kind === 'view' ? [...object.bindings.values()] : [];
}
