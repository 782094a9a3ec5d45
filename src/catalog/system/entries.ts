// Objects as the system relations describe them, whether they are built in or a user's.
import type { DataType, Schema } from '../../columnar/types.js';
import type { Wide } from '../../columnar/wide.js';
import type { NameResolver } from '../names.js';
import type { Relation } from '../objects.js';

export interface SchemaEntry {
  readonly oid: number;
  readonly name: string;
  readonly comment?: string;
}

export interface ColumnEntry {
  readonly name: string;
  readonly type: DataType;
  readonly notNull?: boolean;
  /** As SQL text. */
  readonly default?: string;
}

export interface RelationEntry {
  readonly oid: number;
  readonly schema: SchemaEntry;
  readonly name: string;
  readonly kind: 'table' | 'view';
  readonly isTemporary?: boolean;
  readonly isWritable?: boolean;
  readonly comment?: string;
  readonly columnComments?: readonly (string | undefined)[];
  /** A view's query. */
  readonly definition?: string;
  /** Where they are known without reading the table. */
  readonly rows?: number;
  readonly bytes?: number;
  /** The OIDs of the relations that a view reads. */
  readonly reads?: readonly number[];
  /** This may open files or another database. */
  columns(): Promise<readonly ColumnEntry[]>;
}

export interface ParameterEntry {
  /** Empty if it has none. */
  readonly name: string;
  readonly typeOid: number;
}

export interface FunctionEntry {
  readonly oid: number;
  readonly schema: SchemaEntry;
  readonly name: string;
  readonly kind: 'function' | 'aggregate' | 'window';
  readonly language: 'internal' | 'sql';
  readonly params: readonly ParameterEntry[];
  /** How many of the last parameters may be left out. */
  readonly optional: number;
  readonly resultOid: number;
  readonly returnsSet?: boolean;
  readonly resultColumns?: readonly ParameterEntry[];
  readonly isStrict?: boolean;
  readonly isVolatile?: boolean;
  readonly source: string;
  readonly comment?: string;
}

export interface Role {
  readonly name: string;
  readonly isAdministrator: boolean;
  readonly canLogin?: boolean;
}

export interface Connection {
  readonly id: number;
  readonly user: string;
  readonly application: string;
  readonly startedAt: Wide;
  /** Absent if the one who asks may not know it. */
  readonly activity?: {
    readonly state: string;
    readonly query: string;
    readonly transactionStartedAt?: Wide;
    readonly queryStartedAt?: Wide;
    readonly client?: { address: string; port: number; tls?: { version: string; cipher: string } };
  };
}

export interface SettingEntry {
  readonly name: string;
  readonly value: string;
  readonly initial: string;
  readonly unit?: string;
  readonly doc: string;
  readonly isChangeable: boolean;
}

/** What the system relations need to know of the statement that reads them. */
export interface Standpoint {
  readonly names: NameResolver;
  /** The names in search_path, whether or not they exist. */
  readonly searchPath: readonly string[];
  readonly user: Role;
  readonly now: Wide;
  /** It grows with each transaction of the instance. */
  readonly transactionId: number;
  /** Undefined if the relation's source cannot be opened. */
  columnsOf(relation: Relation): Promise<Schema | undefined>;
  roles(): readonly Role[];
  connections(): readonly Connection[];
  settings(): readonly SettingEntry[];
  preparedStatements(): readonly {
    name: string;
    text: string;
    parameterTypes: readonly DataType[];
    plans?: { readonly genericPlans: number; readonly customPlans: number };
  }[];
  cursors(): readonly { name: string; text: string; isHeld: boolean; isBinary: boolean; isScrollable: boolean }[];
}
