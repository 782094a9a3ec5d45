// The stored form of each kind of entry. It is the data folder's format: every later release must read what is
// written here, so a field may be added but never renamed or given another meaning. See docs/storage.md.
import { type DataType, type Field, sameType, typeName } from '../../columnar/types.js';
import type { Dialect } from '../../common/dialect.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { resolveTypeName } from '../../planner/analyzer/type-names.js';
import { parseQuery, parseScript, parseTypeName } from '../../sql/parse.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { functionDefinitionOf } from '../function-definition.js';
import {
  type Address,
  type Bindings,
  bindingKey,
  type CatalogEntry,
  type ExternalRelation,
  type ManagedTable,
  nameOfBinding,
  type UserOverload,
  type View,
} from '../objects.js';
import { typeText } from '../sql-text.js';

interface ColumnRecord {
  readonly name: string;
  /** As SQL of the postgres dialect. */
  readonly type: string;
}

/** A name in a definition's text, and the object that it stands for. */
interface UseRecord {
  readonly written: readonly string[];
  readonly space: Address['space'];
  readonly schema: string;
  readonly name: string;
}

interface RelationRecord {
  readonly dialect: Dialect;
  readonly comment?: string;
  readonly columnComments?: readonly (string | null | undefined)[];
}

interface ViewRecord extends RelationRecord {
  readonly kind: 'view';
  readonly query: string;
  readonly folder?: string;
  readonly columns?: readonly (ColumnRecord & { readonly queryName: string })[];
  readonly uses: readonly UseRecord[];
}

interface ExternalRecord extends RelationRecord {
  readonly kind: 'external';
  readonly declaredAs: 'table' | 'view';
  readonly format: string;
  readonly options: Readonly<Record<string, string>>;
  readonly folder?: string;
  readonly columns?: readonly ColumnRecord[];
}

interface ManagedRecord extends RelationRecord {
  readonly kind: 'managed';
  readonly id: string;
  readonly columns: readonly (ColumnRecord & {
    readonly storedAs: string;
    readonly notNull: boolean;
    readonly default?: string;
    readonly secondDigits?: number;
  })[];
  readonly files: readonly { readonly name: string; readonly rows: number; readonly bytes: number }[];
}

interface OverloadRecord {
  readonly statement: string;
  readonly dialect: Dialect;
  readonly folder?: string;
  readonly comment?: string;
  readonly uses: readonly UseRecord[];
}

export type EntryRecord =
  | ViewRecord
  | ExternalRecord
  | ManagedRecord
  | { readonly kind: 'function'; readonly overloads: readonly OverloadRecord[] }
  | { readonly kind: 'schema'; readonly comment?: string }
  | { readonly kind: 'role'; readonly canLogin: boolean; readonly verifier?: string };

export function recordOf(entry: CatalogEntry): EntryRecord {
  switch (entry.kind) {
    case 'view': {
      const columns = entry.columns?.map((column) => ({ ...columnRecord(column), queryName: column.queryName }));
      const { text: query, folder, bindings } = entry;
      return { kind: 'view', ...relationRecord(entry), query, folder, columns, uses: useRecords(bindings) };
    }
    case 'external': {
      const { declaredAs, folder } = entry;
      const { format, options, schema } = entry.definition;
      const columns = schema?.map(columnRecord);
      return { kind: 'external', ...relationRecord(entry), declaredAs, format, options, folder, columns };
    }
    case 'managed': {
      const columns = entry.schema.map((column, index) => {
        const { notNull, defaultText, secondDigits } = entry.rules[index];
        return { ...columnRecord(column), storedAs: column.storedAs, notNull, default: defaultText, secondDigits };
      });
      const files = entry.files.map(({ name, rows, bytes }) => ({ name, rows, bytes }));
      return { kind: 'managed', ...relationRecord(entry), id: entry.id, columns, files };
    }
    case 'function':
      return { kind: 'function', overloads: entry.overloads.map(overloadRecord) };
    case 'schema':
      return { kind: 'schema', comment: entry.comment };
    case 'role':
      return { kind: 'role', canLogin: entry.canLogin, verifier: entry.verifier };
    case 'memory':
      throw new Error('a table in memory cannot be stored');
  }
}

export function entryOf(address: Address, record: EntryRecord): CatalogEntry {
  switch (record.kind) {
    case 'view':
      return viewOf(address, record);
    case 'external': {
      const { declaredAs, format, options, folder, columns } = record;
      const definition = { format, options, schema: columns?.map(fieldOf) };
      return { kind: 'external', address, ...relationFields(record), declaredAs, definition, folder };
    }
    case 'managed': {
      const { id, columns, files } = record;
      const schema = columns.map((column) => ({ ...fieldOf(column), storedAs: column.storedAs }));
      const rules = columns.map((column) => ({
        notNull: column.notNull,
        defaultText: column.default,
        secondDigits: column.secondDigits,
      }));
      return { kind: 'managed', address, ...relationFields(record), id, schema, rules, files };
    }
    case 'function':
      return { kind: 'function', address, overloads: record.overloads.map((each) => overloadOf(address.name, each)) };
    case 'schema':
      return { kind: 'schema', address, comment: record.comment };
    case 'role':
      return { kind: 'role', address, canLogin: record.canLogin, verifier: record.verifier };
    default:
      throw new SqlError(SqlState.dataCorrupted, `"${address.name}" is of an unknown kind`);
  }
}

/** Texts are parsed on first use, which keeps start-up short and a text's faults to its own queries. */
function viewOf(address: Address, record: ViewRecord): View {
  const { query: text, dialect, folder, uses } = record;
  const columns = record.columns?.map((column) => ({ ...fieldOf(column), queryName: column.queryName }));
  let query: Syntax.Query | undefined;
  return {
    kind: 'view',
    address,
    ...relationFields(record),
    text,
    folder,
    columns,
    bindings: bindingsOf(uses),
    get query() {
      query ??= parseQuery(text, dialect);
      return query;
    },
  };
}

function overloadOf(name: string, { statement, dialect, folder, comment, uses }: OverloadRecord): UserOverload {
  let syntax: Syntax.CreateFunction | undefined;
  let definition: UserOverload['definition'] | undefined;
  const parsed = (): Syntax.CreateFunction => {
    syntax ??= parseScript(statement, dialect)[0] as Syntax.CreateFunction;
    return syntax;
  };
  return {
    statement,
    folder,
    comment,
    bindings: bindingsOf(uses),
    get text() {
      return parsed().body.text;
    },
    get definition() {
      definition ??= functionDefinitionOf(name, parsed(), dialect);
      return definition;
    },
  };
}

function overloadRecord({ statement, definition, folder, comment, bindings }: UserOverload): OverloadRecord {
  return { statement, dialect: definition.dialect, folder, comment, uses: useRecords(bindings) };
}

function relationRecord({ dialect, comment, columnComments }: View | ExternalRelation | ManagedTable): RelationRecord {
  return { dialect, comment, columnComments };
}

function relationFields({ dialect, comment, columnComments }: RelationRecord): Pick<View, keyof RelationRecord> {
  return { dialect, comment, columnComments: columnComments?.map((each) => each ?? undefined) };
}

function useRecords(bindings: Bindings): UseRecord[] {
  return [...bindings].map(([key, { space, schema, name }]) => ({ written: nameOfBinding(key), space, schema, name }));
}

function bindingsOf(uses: readonly UseRecord[]): Bindings {
  return new Map(uses.map(({ written, space, schema, name }) => [bindingKey(space, written), { space, schema, name }]));
}

const typesByText = new Map<string, DataType>();

function typeOf(text: string): DataType {
  const type = typesByText.get(text) ?? resolveTypeName(parseTypeName(text, 'postgres'), 'postgres');
  typesByText.set(text, type);
  return type;
}

const fieldOf = ({ name, type }: ColumnRecord): Field => ({ name, type: typeOf(type) });

/** A type that did not read back would keep the whole catalog from opening. */
function columnRecord({ name, type }: Field): ColumnRecord {
  const text = typeText(type, 'postgres');
  try {
    if (sameType(typeOf(text), type)) return { name, type: text };
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
  }
  throw unsupported(`storing the type ${typeName(type)} of column "${name}"`);
}
