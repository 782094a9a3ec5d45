import type { Expression } from './expression.js';
import type { Identifier, Node, QualifiedName } from './name.js';
import type { FromItem, Query } from './query.js';
import type { FieldDefinition, TypeName } from './type-name.js';

/** One entry of OPTIONS, TBLPROPERTIES or WITH. The key keeps its case. One without a value has 'true'. */
export interface Option {
  readonly key: string;
  readonly value: string;
  readonly position: number;
}

/** `global` is Spark's GLOBAL TEMPORARY. */
export type Lifetime = 'lasting' | 'temporary' | 'global';

/** What every CREATE of a view, table or function begins with. */
export interface CreateHead {
  readonly name: QualifiedName;
  readonly lifetime: Lifetime;
  readonly orReplace: boolean;
  readonly ifNotExists: boolean;
  readonly position: number;
}

interface Create<Kind extends string> extends Node<Kind>, CreateHead {
  readonly comment?: string;
}

/** An expression that is stored, and so keeps its source. */
export interface StoredExpression {
  readonly expression: Expression;
  readonly text: string;
}

export interface CreateView extends Create<'CreateView'> {
  readonly columns?: readonly { readonly name: Identifier; readonly comment?: string }[];
  readonly query: Query;
  readonly queryText: string;
}

/** CREATE VIEW name [(schema)] USING format OPTIONS (...) */
export interface CreateSourceView extends Create<'CreateSourceView'> {
  readonly schema?: readonly FieldDefinition[];
  /** In lower case. */
  readonly format: string;
  readonly options: readonly Option[];
}

export interface ColumnDefinition extends FieldDefinition {
  readonly default?: StoredExpression;
}

/** One written on a column is listed with the table's. NOT NULL is on the column. */
export interface Constraint {
  readonly type: 'primary key' | 'unique' | 'check' | 'foreign key';
  readonly name?: Identifier;
  readonly columns: readonly Identifier[];
  readonly check?: StoredExpression;
  readonly position: number;
}

export interface CreateTable extends Create<'CreateTable'> {
  /** Absent if there is no list of columns with types. */
  readonly columns?: readonly ColumnDefinition[];
  /** CREATE TABLE t (a, b) AS ... */
  readonly columnNames?: readonly Identifier[];
  readonly constraints: readonly Constraint[];
  /** USING, in lower case. */
  readonly format?: string;
  /** LOCATION is the option `path`. */
  readonly options: readonly Option[];
  readonly onCommit?: 'preserve rows' | 'delete rows' | 'drop';
  readonly query?: Query;
  readonly withNoData?: boolean;
}

export interface FunctionParameter {
  /** Without a name, the body calls it $n. */
  readonly name?: Identifier;
  readonly type: TypeName;
  readonly default?: StoredExpression;
  readonly comment?: string;
}

/** `text` parses again with parseExpression or parseQuery. A SQL body in a string is a query. */
export type FunctionBody =
  | { readonly kind: 'expression'; readonly expression: Expression; readonly text: string }
  | { readonly kind: 'query'; readonly query: Query; readonly text: string }
  | { readonly kind: 'javascript'; readonly text: string };

export interface CreateFunction extends Create<'CreateFunction'> {
  readonly parameters: readonly FunctionParameter[];
  /** The type of a scalar function, if it is given. */
  readonly returns?: TypeName;
  /** Set for a table function, and empty if its columns are left to the body. */
  readonly returnsTable?: readonly FieldDefinition[];
  readonly body: FunctionBody;
  /** STRICT, or RETURNS NULL ON NULL INPUT. */
  readonly strict: boolean;
  /** DETERMINISTIC, IMMUTABLE and STABLE, or NOT DETERMINISTIC and VOLATILE. */
  readonly deterministic?: boolean;
}

export interface CreateSchema extends Node<'CreateSchema'> {
  readonly name: Identifier;
  readonly ifNotExists: boolean;
  /** The database whose tables it is to hold. */
  readonly source?: { readonly format: string; readonly options: readonly Option[] };
  readonly comment?: string;
}

export type ObjectType = 'table' | 'view' | 'function' | 'schema';

export interface Drop extends Node<'Drop'> {
  readonly object: ObjectType;
  readonly names: readonly QualifiedName[];
  /** DROP FUNCTION f(int), with one name. */
  readonly parameterTypes?: readonly TypeName[];
  readonly temporary: boolean;
  readonly ifExists: boolean;
  readonly cascade: boolean;
}

export interface Rename extends Node<'Rename'> {
  readonly object: ObjectType;
  readonly name: QualifiedName;
  readonly parameterTypes?: readonly TypeName[];
  /** Set when it is this column that is renamed. */
  readonly column?: Identifier;
  readonly to: QualifiedName;
  readonly ifExists: boolean;
}

export interface Comment extends Node<'Comment'> {
  readonly object: ObjectType | 'column';
  readonly name: QualifiedName;
  readonly parameterTypes?: readonly TypeName[];
  readonly comment: string | null;
}

/** DEFAULT VALUES is a query of one row without columns. A WITH in front of INSERT is moved onto the query. */
export interface Insert extends Node<'Insert'> {
  readonly table: QualifiedName;
  readonly columns?: readonly Identifier[];
  readonly overwrite: boolean;
  readonly byName: boolean;
  readonly query: Query;
}

export interface Update extends Node<'Update'> {
  readonly table: QualifiedName;
  readonly alias?: Identifier;
  readonly assignments: readonly { readonly column: Identifier; readonly value: Expression }[];
  readonly from: readonly FromItem[];
  readonly where?: Expression;
}

export interface Delete extends Node<'Delete'> {
  readonly table: QualifiedName;
  readonly alias?: Identifier;
  readonly using: readonly FromItem[];
  readonly where?: Expression;
}

export interface Truncate extends Node<'Truncate'> {
  readonly tables: readonly QualifiedName[];
}

/** COPY table FROM STDIN, or COPY table or (query) TO STDOUT. */
export interface Copy extends Node<'Copy'> {
  readonly direction: 'from' | 'to';
  readonly table?: QualifiedName;
  readonly columns?: readonly Identifier[];
  readonly query?: Query;
  /** Absent for STDIN and STDOUT. */
  readonly path?: string;
  /** Keys are in lower case. The old spellings are turned into the new: CSV HEADER is format csv, header true. */
  readonly options: readonly CopyOption[];
  /** COPY FROM takes only the rows for which this holds. */
  readonly where?: Expression;
}

export interface CopyOption extends Option {
  /** Set if the value is a list of columns, and not `*`. */
  readonly columns?: readonly Identifier[];
}

export interface Describe extends Node<'Describe'> {
  readonly object: 'table' | 'function' | 'schema';
  readonly name: QualifiedName;
  readonly extended: boolean;
}

export interface DescribeQuery extends Node<'DescribeQuery'> {
  readonly query: Query;
}

export interface ShowObjects extends Node<'ShowObjects'> {
  readonly objects: 'tables' | 'views' | 'schemas' | 'functions' | 'columns' | 'catalogs';
  /** The schema, or for columns the table. */
  readonly from?: QualifiedName;
  /** In Spark's notation: `*` for any text, `|` between choices. */
  readonly pattern?: string;
  /** SHOW USER FUNCTIONS or SHOW SYSTEM FUNCTIONS. */
  readonly scope?: 'user' | 'system';
}

export interface ShowCreateTable extends Node<'ShowCreateTable'> {
  readonly name: QualifiedName;
}

/** Names of settings are in lower case. Without one, SHOW ALL or a bare SET. */
export interface ShowSetting extends Node<'ShowSetting'> {
  readonly name?: string;
  /** Spark's `SET name` and `SET`, which answer with the columns key and value. */
  readonly asPairs: boolean;
}

/** SET TIME ZONE sets timezone, SET NAMES client_encoding, and SET SCHEMA and USE search_path. */
export interface SetSetting extends Node<'SetSetting'> {
  readonly name: string;
  /** The items between commas. Absent for DEFAULT. */
  readonly values?: readonly string[];
  readonly local: boolean;
}

/** Without a name, RESET ALL. */
export interface ResetSetting extends Node<'ResetSetting'> {
  readonly name?: string;
}

export interface Cache extends Node<'Cache'> {
  readonly name: QualifiedName;
  readonly lazy: boolean;
  readonly options: readonly Option[];
  readonly query?: Query;
  readonly queryText?: string;
}

/** Without a name, CLEAR CACHE. */
export interface Uncache extends Node<'Uncache'> {
  readonly name?: QualifiedName;
  readonly ifExists: boolean;
}

export interface Refresh extends Node<'Refresh'> {
  readonly name: QualifiedName;
}

export interface AnalyzeTarget {
  readonly name: QualifiedName;
  /** If only these are to be described. */
  readonly columns?: readonly Identifier[];
}

export interface Analyze extends Node<'Analyze'> {
  /** Absent for every table, or every table of `schema`. */
  readonly tables?: readonly AnalyzeTarget[];
  readonly schema?: Identifier;
  readonly counts: 'nothing' | 'rows' | 'values';
  readonly verbose: boolean;
}

/** VERBOSE is `extended`. */
export interface Explain extends Node<'Explain'> {
  readonly mode: 'simple' | 'extended' | 'codegen' | 'cost' | 'formatted' | 'analyze';
  readonly statement: Statement;
}

export interface TransactionModes {
  readonly isolation?: 'read uncommitted' | 'read committed' | 'repeatable read' | 'serializable';
  readonly readOnly?: boolean;
  readonly deferrable?: boolean;
}

export interface Begin extends Node<'Begin'> {
  readonly modes: TransactionModes;
  readonly tag: 'BEGIN' | 'START TRANSACTION';
}

export interface EndTransaction extends Node<'Commit' | 'Rollback'> {
  readonly chain: boolean;
}

export interface SetTransaction extends Node<'SetTransaction'> {
  readonly modes: TransactionModes;
  /** SET SESSION CHARACTERISTICS AS TRANSACTION */
  readonly session: boolean;
}

export interface Savepoint extends Node<'Savepoint' | 'Release' | 'RollbackTo'> {
  readonly name: Identifier;
}

export interface DeclareCursor extends Node<'DeclareCursor'> {
  readonly name: Identifier;
  readonly binary: boolean;
  readonly scroll: boolean;
  readonly hold: boolean;
  readonly query: Query;
}

/** NEXT is forward 1, PRIOR backward 1, FIRST absolute 1 and LAST absolute -1. ALL is a count of Infinity. */
export interface Fetch extends Node<'Fetch'> {
  readonly name: Identifier;
  readonly move: boolean;
  readonly direction: 'forward' | 'backward' | 'absolute' | 'relative';
  readonly count: number;
}

/** Without a name, ALL or `*`. */
export interface Forget extends Node<'CloseCursor' | 'Deallocate' | 'Unlisten'> {
  readonly name?: Identifier;
}

export interface Prepare extends Node<'Prepare'> {
  readonly name: Identifier;
  readonly parameterTypes: readonly TypeName[];
  readonly statement: Statement;
}

export interface Execute extends Node<'Execute'> {
  readonly name: Identifier;
  readonly args: readonly Expression[];
}

export interface Discard extends Node<'Discard'> {
  readonly what: 'all' | 'plans' | 'sequences' | 'temp';
}

export interface RoleOptions {
  readonly canLogin?: boolean;
  /** The password or its verifier. PASSWORD NULL takes it away. */
  readonly password?: string | null;
}

export interface CreateRole extends Node<'CreateRole'>, RoleOptions {
  readonly name: Identifier;
  readonly canLogin: boolean;
}

export interface AlterRole extends Node<'AlterRole'>, RoleOptions {
  readonly name: Identifier;
  readonly newName?: Identifier;
}

export interface DropRole extends Node<'DropRole'> {
  readonly names: readonly Identifier[];
  readonly ifExists: boolean;
}

export type Command =
  | CreateView
  | CreateSourceView
  | CreateTable
  | CreateFunction
  | CreateSchema
  | Drop
  | Rename
  | Comment
  | Insert
  | Update
  | Delete
  | Truncate
  | Copy
  | Describe
  | DescribeQuery
  | ShowObjects
  | ShowCreateTable
  | ShowSetting
  | SetSetting
  | ResetSetting
  | Cache
  | Uncache
  | Analyze
  | Refresh
  | Explain
  | Begin
  | EndTransaction
  | SetTransaction
  | Savepoint
  | DeclareCursor
  | Fetch
  | Forget
  | Prepare
  | Execute
  | CreateRole
  | AlterRole
  | DropRole
  | Discard;

export type Statement = (Query | Command) & {
  /** Its own source, without the semicolon. Positions count from the start of the whole script. */
  readonly text: string;
  /** The highest $n in it, or 0. */
  readonly parameterCount: number;
};
