// What the analyzer needs to know of a session's tables, views and functions.
import type { DataType, Field, Schema } from '../../columnar/types.js';
import type { Dialect } from '../../common/dialect.js';
import type { TableSource, TableStatistics } from '../../connectors/source.js';
import type * as Syntax from '../../sql/syntax/index.js';

export interface CatalogTable {
  readonly kind: 'table';
  /** As plans show it. */
  readonly name: string;
  /** In pg_class, if it is a user's. */
  readonly oid?: number;
  readonly source: TableSource;
  /** From ANALYZE, in place of the source's own. */
  readonly statistics?: TableStatistics;
  /** Columns that can be named but that `*` leaves out, such as xmin. */
  readonly hiddenColumns?: readonly string[];
}

/** A column that a view had when it was made. */
export interface ViewColumn extends Field {
  /** Its name in the view's query. */
  readonly queryName: string;
}

export interface CatalogView {
  readonly kind: 'view';
  readonly name: string;
  readonly oid?: number;
  readonly query: Syntax.Query;
  readonly dialect: Dialect;
  /** New names for its first columns. */
  readonly columnNames?: readonly string[];
  /** If given, it has just these, whatever its query has come to give. */
  readonly columns?: readonly ViewColumn[];
  /** Where the names in its query are looked up, if not where the view itself was found. */
  readonly catalog?: AnalyzerCatalog;
}

export type CatalogRelation = CatalogTable | CatalogView;

export interface SqlFunctionParameter {
  /** Empty if the body knows it only as $n. */
  readonly name: string;
  readonly type: DataType;
  readonly default?: Syntax.Expression;
}

interface SqlFunctionHead {
  readonly name: string;
  readonly params: readonly SqlFunctionParameter[];
  readonly dialect: Dialect;
  /** A NULL argument gives NULL, or no rows. */
  readonly strict?: boolean;
  /** As for a view. */
  readonly catalog?: AnalyzerCatalog;
}

export interface SqlScalarFunction extends SqlFunctionHead {
  readonly kind: 'scalar';
  /** A body that is a query is given as a scalar subquery. */
  readonly body: Syntax.Expression;
  /** The body's type if absent. */
  readonly returns?: DataType;
}

export interface SqlTableFunction extends SqlFunctionHead {
  readonly kind: 'table';
  readonly body: Syntax.Query;
  /** The body's columns if absent. */
  readonly returns?: Schema;
}

export type SqlFunction = SqlScalarFunction | SqlTableFunction;

/** Each name is asked for once in a statement. An error is reported only if the statement does use the name. */
export interface AnalyzerCatalog {
  /** `name` has the parts as they were written, such as ['public', 'flights']. */
  relation(name: readonly string[]): Promise<CatalogRelation | undefined>;
  /** Told of each relation that the statement does read. Other names that were asked for are common tables. */
  onUse?(name: readonly string[]): void;
  /** For suggesting one in place of a name that is unknown. */
  relationNames(): readonly string[];
  /** Every overload that users have defined under the name. Asked for each call, of built-in functions too. */
  functions(name: readonly string[]): Promise<readonly SqlFunction[]>;
  /**
   * A file or folder named in FROM. `format` is absent for FROM 'a.csv'. For FROM x.y that is no relation it is `x`,
   * and the answer is undefined if `x` is no format.
   */
  openFile(
    path: string,
    format: string | undefined,
    options: Readonly<Record<string, string>>,
    dialect: Dialect,
  ): Promise<TableSource | undefined>;
}
