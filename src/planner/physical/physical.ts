// Physical plans: how a query is run. Like logical plans, they are read-only data.
import type { Row } from '../../columnar/values.js';
import type { Wide } from '../../columnar/wide.js';
import type { ScanRequest, TableSource } from '../../connectors/source.js';
import type {
  AggregateCall,
  ColumnRef,
  Expression,
  GeneratorCall,
  NamedExpression,
  SortKey,
  WindowCall,
} from '../plan/expression.js';
import type { BatchTransform, JoinMark, JoinType } from '../plan/logical.js';

interface Node<Kind extends string> {
  readonly kind: Kind;
  readonly output: readonly ColumnRef[];
}

interface Unary<Kind extends string, Child = PhysicalPlan> extends Node<Kind> {
  readonly child: Child;
}

/** Says that a row is of no use unless `column` is among the values of one key on a join's build side. */
export interface KeyFilter {
  readonly joinId: number;
  readonly keyIndex: number;
  readonly column: ColumnRef;
}

export interface Scan extends Node<'Scan'> {
  readonly name: string;
  readonly source: TableSource;
  readonly request: ScanRequest;
  /** The conditions in `request.filters`, for show. */
  readonly pushed: readonly Expression[];
  readonly keyFilters: readonly KeyFilter[];
}

export interface LocalTableScan extends Node<'LocalTableScan'> {
  readonly rows: readonly Row[];
}

export interface Range extends Node<'Range'> {
  readonly start: Wide;
  readonly end: Wide;
  readonly step: Wide;
}

export interface Project extends Unary<'Project'> {
  readonly items: readonly NamedExpression[];
}

export interface Filter extends Unary<'Filter'> {
  readonly condition: Expression;
}

export interface Expand extends Unary<'Expand'> {
  readonly projections: readonly (readonly Expression[])[];
}

export interface Generate extends Unary<'Generate'> {
  readonly generators: readonly GeneratorCall[];
  readonly outer: boolean;
  readonly ordinality?: ColumnRef;
}

export interface JoinKey {
  readonly probe: Expression;
  readonly build: Expression;
  /** NULL matches NULL. */
  readonly nullSafe: boolean;
}

/** The build side is held in a hash table, and the probe side streams past it. Without keys it is a nested loop. */
export interface Join extends Node<'Join'> {
  readonly id: number;
  readonly type: JoinType;
  readonly buildSide: 'left' | 'right';
  readonly build: PhysicalPlan;
  readonly probe: PhysicalPlan;
  readonly keys: readonly JoinKey[];
  /** What must hold beside the keys. */
  readonly residual: Expression;
  readonly mark?: JoinMark;
  /** The one key is IN's comparison, so a NULL on either side turns "no match" into NULL. */
  readonly nullAware: boolean;
  /** It cannot be done in parts on disk, which would lose the order of its rows or what `nullAware` needs to know. */
  readonly mustFit: boolean;
}

/** Each thread aggregates the rows that it sees. Its real output is the keys and unfinished states. */
export interface PartialAggregate extends Unary<'PartialAggregate'> {
  readonly groups: readonly NamedExpression[];
  readonly aggregates: readonly AggregateCall[];
}

/** Brings rows with equal keys to one thread. Without keys, all rows. */
export interface Exchange<Child = PhysicalPlan> extends Unary<'Exchange', Child> {
  readonly keys: readonly ColumnRef[];
}

export type FinalAggregate = Unary<'FinalAggregate', Exchange<PartialAggregate>>;

export interface ColumnSortKey extends SortKey {
  readonly expression: ColumnRef;
}

/** Its output may leave out columns of its child, which then need not be put in order. */
export interface Sort extends Unary<'Sort'> {
  readonly keys: readonly ColumnSortKey[];
  /** Only this many of the first rows are kept. */
  readonly limit?: number;
}

/** Sorts each partition of its exchange. Every expression in it is a column or a literal. */
export interface Window extends Unary<'Window', Exchange> {
  readonly partitionBy: readonly ColumnRef[];
  readonly orderBy: readonly ColumnSortKey[];
  readonly calls: readonly WindowCall[];
  /** A filter above drops every row of a higher rank than this, so the window may leave such rows out. */
  readonly maxRank?: number;
}

export interface Limit extends Unary<'Limit'> {
  readonly count?: number;
  readonly offset: number;
}

/** Streams its child's rows through the main thread. */
export interface MapBatches extends Unary<'MapBatches'> {
  readonly title: string;
  readonly transform: BatchTransform;
}

export interface Union extends Node<'Union'> {
  readonly inputs: readonly PhysicalPlan[];
}

/** Reads a common table expression, which is computed when it is first read. */
export interface CteScan extends Node<'CteScan'> {
  readonly name: string;
  readonly cteId: number;
  readonly definition: PhysicalPlan;
  readonly sourceColumns: readonly number[];
}

/** Reads what the last round of a recursive union gave. */
export interface WorkTableScan extends Node<'WorkTableScan'> {
  readonly name: string;
  readonly cteId: number;
  readonly sourceColumns: readonly number[];
}

export interface RecursiveUnion extends Node<'RecursiveUnion'> {
  readonly cteId: number;
  readonly anchor: PhysicalPlan;
  readonly step: PhysicalPlan;
  readonly distinct: boolean;
}

export type PhysicalPlan =
  | Scan
  | LocalTableScan
  | Range
  | Project
  | Filter
  | Expand
  | Generate
  | Join
  | FinalAggregate
  | Sort
  | Window
  | Limit
  | MapBatches
  | Union
  | CteScan
  | WorkTableScan
  | RecursiveUnion;

/** Exchanges and partial aggregates stand only under the node that consumes them. */
export type PhysicalNode = PhysicalPlan | Exchange<PhysicalPlan | PartialAggregate> | PartialAggregate;

export function inputsOf(node: PhysicalNode): readonly PhysicalNode[] {
  switch (node.kind) {
    case 'Scan':
    case 'LocalTableScan':
    case 'Range':
    case 'WorkTableScan':
      return [];
    case 'Join':
      return node.buildSide === 'left' ? [node.build, node.probe] : [node.probe, node.build];
    case 'Union':
      return node.inputs;
    case 'CteScan':
      return [node.definition];
    case 'RecursiveUnion':
      return [node.anchor, node.step];
    default:
      return [node.child];
  }
}

/** Whether a probe row without a match still reaches the output. */
export function keepsUnmatchedProbeRows({ type, buildSide }: Pick<Join, 'type' | 'buildSide'>): boolean {
  if (type === 'inner' || type === 'semi') return false;
  if (type === 'full') return true;
  return buildSide === (type === 'right' ? 'left' : 'right');
}

/** Whether build rows are marked as they match, and some are sent on after the last probe. */
export function emitsBuildRows({ type, buildSide }: Pick<Join, 'type' | 'buildSide'>): boolean {
  if (type === 'inner') return false;
  if (type === 'full') return true;
  return buildSide === (type === 'right' ? 'right' : 'left');
}
