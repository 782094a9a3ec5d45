import type { DatasetStep } from './dataset.js';
import type { Call, Expression, SortItem, WindowSpec } from './expression.js';
import type { Identifier, Node, QualifiedName } from './name.js';
import type { FieldDefinition } from './type-name.js';

/** A body and the clauses around it. `TABLE t` is read as SELECT * FROM t. */
export interface Query extends Node<'Query'> {
  readonly with?: With;
  readonly body: QueryBody;
  /** Spark's ORDER BY ALL arrives as one item, the unquoted name `all`. */
  readonly orderBy?: readonly SortItem[];
  /** CLUSTER BY sets both this and `distributeBy`. */
  readonly sortBy?: readonly SortItem[];
  readonly distributeBy?: readonly Expression[];
  /** LIMIT or FETCH FIRST. Absent for LIMIT ALL. */
  readonly limit?: Expression;
  readonly withTies?: boolean;
  readonly offset?: Expression;
}

/** A body is a Query only if that has clauses of its own: parentheses alone leave no trace. */
export type QueryBody = Select | Values | SetOperation | Query;

export interface With {
  readonly recursive: boolean;
  readonly tables: readonly CommonTable[];
}

export interface CommonTable {
  readonly name: Identifier;
  readonly columns?: readonly Identifier[];
  readonly query: Query;
  readonly materialized?: boolean;
}

export interface Select extends Node<'Select'> {
  readonly hints?: readonly Hint[];
  readonly distinct?: boolean;
  /** With it, `distinct` is not set. */
  readonly distinctOn?: readonly Expression[];
  readonly items: readonly SelectItem[];
  /** The items between commas. */
  readonly from: readonly FromItem[];
  readonly where?: Expression;
  readonly groupBy?: GroupBy;
  readonly having?: Expression;
  readonly windows?: readonly NamedWindow[];
  readonly qualify?: Expression;
}

export interface Hint {
  /** In lower case. */
  readonly name: string;
  readonly args: readonly Expression[];
  readonly position: number;
}

export interface SelectItem {
  readonly expression: Expression;
  readonly alias?: Identifier;
  /** explode(m) AS (k, v) */
  readonly aliases?: readonly Identifier[];
}

export interface NamedWindow {
  readonly name: Identifier;
  readonly spec: WindowSpec;
}

/** `a, b WITH ROLLUP` is read as ROLLUP (a, b), and `a, b GROUPING SETS (...)` has `columns`. */
export interface GroupBy {
  /** GROUP BY ALL, with no elements. */
  readonly all?: boolean;
  /** GROUP BY DISTINCT drops repeated grouping sets. */
  readonly distinct?: boolean;
  readonly elements: readonly GroupingElement[];
  readonly columns?: readonly Expression[];
  readonly position: number;
}

/** `a`, `(a, b)` or `()`. */
export interface GroupingSet extends Node<'GroupingSet'> {
  readonly expressions: readonly Expression[];
}

export interface Rollup extends Node<'Rollup' | 'Cube'> {
  readonly sets: readonly GroupingSet[];
}

export interface GroupingSets extends Node<'GroupingSets'> {
  readonly elements: readonly GroupingElement[];
}

export type GroupingElement = GroupingSet | Rollup | GroupingSets;

export interface Values extends Node<'Values'> {
  readonly rows: readonly (readonly Expression[])[];
}

/** A run of the same operator is one node, whose two or more inputs combine from the left. */
export interface SetOperation extends Node<'SetOperation'> {
  readonly operator: 'union' | 'intersect' | 'except';
  readonly all: boolean;
  readonly inputs: readonly QueryBody[];
}

export interface TableAlias {
  readonly name: Identifier;
  readonly columns?: readonly Identifier[];
}

/** parquet.`path` is a Table whose second part is quoted. */
export interface Table extends Node<'Table'> {
  readonly name: QualifiedName;
  readonly alias?: TableAlias;
}

/** FROM 'flights.csv' */
export interface File extends Node<'File'> {
  readonly path: string;
  readonly alias?: TableAlias;
}

/** A subquery, or Spark's VALUES without parentheses. */
export interface Derived extends Node<'Derived'> {
  readonly query: Query;
  readonly lateral: boolean;
  readonly alias?: TableAlias;
}

export interface TableFunction extends Node<'TableFunction'> {
  /** More than one for ROWS FROM (f(), g()). */
  readonly calls: readonly Call[];
  readonly lateral: boolean;
  readonly ordinality: boolean;
  readonly alias?: TableAlias;
  /** AS t (a int, b text). The names are also in `alias`. */
  readonly definitions?: readonly FieldDefinition[];
}

export interface Join extends Node<'Join'> {
  readonly type: 'inner' | 'cross' | 'left' | 'right' | 'full' | 'semi' | 'anti';
  readonly left: FromItem;
  readonly right: FromItem;
  readonly natural?: boolean;
  readonly on?: Expression;
  readonly using?: readonly Identifier[];
}

/** (a JOIN b) AS t, or an alias after PIVOT or UNPIVOT. */
export interface AliasedFrom extends Node<'AliasedFrom'> {
  readonly input: FromItem;
  readonly alias: TableAlias;
}

/** Its input is all of FROM before it, with commas as cross joins. It is absent if there is no FROM. */
export interface LateralView extends Node<'LateralView'> {
  readonly input?: FromItem;
  readonly outer: boolean;
  readonly call: Call;
  readonly table?: Identifier;
  readonly columns?: readonly Identifier[];
}

export interface Pivot extends Node<'Pivot'> {
  readonly input: FromItem;
  readonly aggregates: readonly SelectItem[];
  readonly columns: readonly Expression[];
  /** For several columns, each value is a call of `row`. */
  readonly values: readonly SelectItem[];
}

export interface Unpivot extends Node<'Unpivot'> {
  readonly input: FromItem;
  readonly includeNulls: boolean;
  readonly valueColumns: readonly Identifier[];
  readonly nameColumn: Identifier;
  readonly groups: readonly { readonly columns: readonly Expression[]; readonly alias?: Identifier }[];
}

/** BERNOULLI (p) and SYSTEM (p) are percentages. BUCKET x OUT OF y is one too. */
export interface Sample extends Node<'Sample'> {
  readonly input: FromItem;
  readonly unit: 'percent' | 'rows';
  readonly amount: Expression;
  readonly seed?: Expression;
}

export type FromItem =
  Table | File | Derived | TableFunction | Join | AliasedFrom | LateralView | Pivot | Unpivot | Sample | DatasetStep;
