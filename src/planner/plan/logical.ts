// Resolved logical plans: what the analyzer makes and the optimizer rewrites. They are read-only data.
import type { Batch } from '../../columnar/column.js';
import type { Row } from '../../columnar/values.js';
import type { Wide } from '../../columnar/wide.js';
import type { TableSource, TableStatistics, UsedFields } from '../../connectors/source.js';
import type {
  AggregateCall,
  ColumnRef,
  Expression,
  GeneratorCall,
  NamedExpression,
  SortKey,
  WindowCall,
} from './expression.js';

/** Conditions and limits stay above it, as Filter and Limit. Physical planning offers them to the source. */
export interface Relation {
  readonly kind: 'Relation';
  readonly name: string;
  /** In pg_class, if it is a user's table. */
  readonly oid?: number;
  readonly source: TableSource;
  /** From ANALYZE, in place of the source's own. */
  readonly statistics?: TableStatistics;
  readonly output: readonly ColumnRef[];
  /** For each output column, its index in the source's schema. */
  readonly sourceColumns: readonly number[];
  /** Beside them, if the query leaves out some fields of a struct. */
  readonly usedFields?: readonly UsedFields[];
}

/** A SELECT without FROM reads one row of no columns. */
export interface LocalRelation {
  readonly kind: 'LocalRelation';
  readonly output: readonly ColumnRef[];
  readonly rows: readonly Row[];
}

/** Integers from `start` up to but without `end`. */
export interface Range {
  readonly kind: 'Range';
  readonly column: ColumnRef;
  readonly start: Wide;
  readonly end: Wide;
  readonly step: Wide;
}

export interface Project {
  readonly kind: 'Project';
  readonly child: LogicalPlan;
  readonly items: readonly NamedExpression[];
}

export interface Filter {
  readonly kind: 'Filter';
  readonly child: LogicalPlan;
  readonly condition: Expression;
}

/**
 * semi, anti: the left rows with, or without, a match.
 * single: a left join that raises 21000 on a second match. It serves scalar subqueries.
 * mark: each left row once, with `mark.column`.
 */
export type JoinType = 'inner' | 'left' | 'right' | 'full' | 'semi' | 'anti' | 'single' | 'mark';

/** Without `test`, whether the row has a match. With it, the three-valued OR of `test` over the row's matches. */
export interface JoinMark {
  readonly column: ColumnRef;
  readonly test?: Expression;
}

export interface Join {
  readonly kind: 'Join';
  readonly type: JoinType;
  readonly left: LogicalPlan;
  readonly right: LogicalPlan;
  /** TRUE for a cross join. */
  readonly condition: Expression;
  readonly mark?: JoinMark;
  /** The right side uses columns of the left. The optimizer leaves no such join. */
  readonly lateral?: boolean;
  /** The side that a hint asks to be held in memory. */
  readonly buildHint?: 'left' | 'right';
}

/** Its output is the groups, then the aggregates. Without groups it gives one row. DISTINCT has no aggregates. */
export interface Aggregate {
  readonly kind: 'Aggregate';
  readonly child: LogicalPlan;
  readonly groups: readonly NamedExpression[];
  readonly aggregates: readonly AggregateCall[];
}

/** One output row for each input row and projection. It serves grouping sets and UNPIVOT. */
export interface Expand {
  readonly kind: 'Expand';
  readonly child: LogicalPlan;
  readonly output: readonly ColumnRef[];
  readonly projections: readonly (readonly Expression[])[];
}

/** Its output is the child's, then a column for each call. */
export interface Window {
  readonly kind: 'Window';
  readonly child: LogicalPlan;
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly SortKey[];
  readonly calls: readonly WindowCall[];
}

/** Its output is the child's, the generators' columns, then the ordinality. Several generators run side by side. */
export interface Generate {
  readonly kind: 'Generate';
  readonly child: LogicalPlan;
  readonly generators: readonly GeneratorCall[];
  /** A row that generates nothing is kept, with NULLs. */
  readonly outer: boolean;
  /** A bigint that counts from 1 for each input row. */
  readonly ordinality?: ColumnRef;
}

/** Its order survives Project, Filter, Generate and Limit, and reaches an order-sensitive aggregate. */
export interface Sort {
  readonly kind: 'Sort';
  readonly child: LogicalPlan;
  readonly keys: readonly SortKey[];
}

export interface Limit {
  readonly kind: 'Limit';
  readonly child: LogicalPlan;
  /** Absent when there is only an OFFSET. */
  readonly count?: number;
  readonly offset: number;
}

/** UNION ALL. The children's columns line up with the output by position, and have its types. */
export interface Union {
  readonly kind: 'Union';
  readonly inputs: readonly LogicalPlan[];
  readonly output: readonly ColumnRef[];
}

/** Shows a view's or subquery's name in the analyzed plan, and does nothing else. */
export interface SubqueryAlias {
  readonly kind: 'SubqueryAlias';
  readonly child: LogicalPlan;
  readonly name: string;
  /** In pg_class, if it is a view. */
  readonly oid?: number;
}

/** Computes `definition` once, for the CteRefs inside `child`. Its output is the child's. */
export interface WithCte {
  readonly kind: 'WithCte';
  readonly cteId: number;
  readonly name: string;
  readonly definition: LogicalPlan;
  readonly child: LogicalPlan;
  /** What MATERIALIZED or NOT MATERIALIZED asked for. */
  readonly materialized?: boolean;
}

/** Reads a WithCte's rows or, inside a RecursiveUnion's step, the rows of the round before. */
export interface CteRef {
  readonly kind: 'CteRef';
  readonly cteId: number;
  readonly name: string;
  readonly output: readonly ColumnRef[];
  /** For each output column, its position in the definition's output. */
  readonly sourceColumns: readonly number[];
}

/** The anchor's rows, then the step's, round after round until one gives none. Columns line up by position. */
export interface RecursiveUnion {
  readonly kind: 'RecursiveUnion';
  readonly cteId: number;
  readonly anchor: LogicalPlan;
  readonly step: LogicalPlan;
  /** UNION rather than UNION ALL: a row that was seen before is dropped. */
  readonly distinct: boolean;
  readonly output: readonly ColumnRef[];
}

/** The batches that it gets are its own to keep. It gives an empty one now and then if it has no rows for long. */
export type BatchTransform = (batches: AsyncIterable<Batch>) => AsyncIterable<Batch>;

/** A Dataset's closures. They get the values of `args` in the child's order, and nothing is moved past them. */
export interface MapBatches {
  readonly kind: 'MapBatches';
  readonly child: LogicalPlan;
  /** What plans call it, such as TypedFilter. */
  readonly title: string;
  readonly args: readonly Expression[];
  readonly output: readonly ColumnRef[];
  readonly transform: BatchTransform;
}

export type LogicalPlan =
  | Relation
  | LocalRelation
  | Range
  | Project
  | Filter
  | Join
  | Aggregate
  | Expand
  | Window
  | Generate
  | Sort
  | Limit
  | MapBatches
  | Union
  | SubqueryAlias
  | WithCte
  | CteRef
  | RecursiveUnion;

export const ONE_ROW: LocalRelation = { kind: 'LocalRelation', output: [], rows: [[]] };

const outputs = new WeakMap<LogicalPlan, readonly ColumnRef[]>();

/** No id appears twice in it. */
export function outputOf(plan: LogicalPlan): readonly ColumnRef[] {
  let output = outputs.get(plan);
  if (!output) {
    output = computeOutput(plan);
    outputs.set(plan, output);
  }
  return output;
}

function computeOutput(plan: LogicalPlan): readonly ColumnRef[] {
  switch (plan.kind) {
    case 'Range':
      return [plan.column];
    case 'Project':
      return plan.items.map((item) => item.column);
    case 'Join':
      if (plan.type === 'semi' || plan.type === 'anti') return outputOf(plan.left);
      return [...outputOf(plan.left), ...(plan.mark ? [plan.mark.column] : outputOf(plan.right))];
    case 'Aggregate':
      return [...plan.groups, ...plan.aggregates].map((item) => item.column);
    case 'Window':
      return [...outputOf(plan.child), ...plan.calls.map(({ call }) => call.column)];
    case 'Generate': {
      const generated = plan.generators.flatMap((generator) => generator.columns);
      return [...outputOf(plan.child), ...generated, ...(plan.ordinality ? [plan.ordinality] : [])];
    }
    case 'Filter':
    case 'Sort':
    case 'Limit':
    case 'SubqueryAlias':
    case 'WithCte':
      return outputOf(plan.child);
    default:
      return plan.output;
  }
}
