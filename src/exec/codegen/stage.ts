// Whole-stage code generation: a pipeline and its sink become one function with one loop.
import type { Join, PartialAggregate, PhysicalNode, PhysicalPlan } from '../../planner/physical/physical.js';
import { type Operator, type Pipeline, type PipelineSource, pipelinesOf } from '../../planner/physical/pipelines.js';
import { TRUE } from '../../planner/plan/expression.js';
import { columnsUsedBy } from '../../planner/plan/plan-tree.js';
import type { StageProgram } from '../runtime/program.js';
import { bindAggregateRow } from './aggregate.js';
import { aggregateLayoutOf } from './aggregate-layout.js';
import { Code, type GeneratedFunction } from './code.js';
import { bindBatch } from './columns.js';
import { emitSkipUnless } from './expression.js';
import { bindBuildRow, type Consume, ProbeEmitter } from './join.js';
import { generateLookAhead, generateLookAheadByHash } from './look-ahead.js';
import { finishLoop } from './loop.js';
import { emitExpand, emitGenerate, emitProject } from './operators.js';
import { generateSelection } from './selection.js';
import { mergeSink, type Sink } from './sinks.js';
import { type Bindings, hasBytesForm } from './term.js';
import { type StageTraits, traitsOf } from './traits.js';

const MAX_QUICK_SOURCE = 100_000;

export interface CompiledStage {
  readonly program: StageProgram;
  readonly traits: StageTraits;
}

export interface Stage extends Pipeline, CompiledStage {
  readonly sink: Sink;
  /** The joins that it probes, in the order of `env.tables`. */
  readonly joins: readonly Join[];
  /** The nodes whose rows it counts, in the order of `env.rowCounts`: none, or the source and then the operators. */
  readonly counted: readonly PhysicalNode[];
}

/** The stages that, run one after another, put all the plan's rows into the sink. */
export function generateStages(plan: PhysicalPlan, sink: Sink, countsRows = false): Stage[] {
  return pipelinesOf(plan).map((pipeline) => generateStage(pipeline, sink, countsRows));
}

/** The stage that merges the partial tables of one partition. With a level, it only merges in part, and cuts finer. */
export function generateMergeStage(aggregate: PartialAggregate, partitionLevel?: number): CompiledStage {
  const sink = mergeSink(aggregate, partitionLevel);
  const code = new Code();
  const loop = finishLoop(code, 'stage', false, () =>
    sink.emit(code, new Map(), { multipliesRows: false, hasLookAhead: true }),
  );
  const { keyTypes, states } = aggregateLayoutOf(aggregate);
  const lookAhead = keyTypes.some(hasBytesForm) ? generateLookAheadByHash(keyTypes.length + states.length) : undefined;
  return {
    program: { loop, lookAhead, sink: sink.spec, multipliesRows: false, counters: 0 },
    traits: traitsOf([], [], false),
  };
}

export function generateStage(pipeline: Pipeline, sink: Sink, countsRows: boolean): Stage {
  const { source } = pipeline;
  const selection = selectionOf(pipeline);
  const operators = pipeline.operators.slice(selection?.hasFilter ? 1 : 0);
  const joins = operators.filter((operator) => operator.kind === 'Join');
  const multipliesRows = operators.some(mayMultiplyRows);
  const nodes = countsRows ? [source, ...pipeline.operators] : [];
  const isSelected = selection?.isInReader === false;
  const lookAhead = generateLookAhead(source, operators, sink.groupKeys, isSelected);
  const code = new Code();

  const countRow = (node: PipelineSource | Operator): void => {
    if (countsRows) code.line(`${code.hoist('rowCounts', 'env.rowCounts')}[${nodes.indexOf(node)}]++;`);
  };
  const emitFrom = (index: number, row: Bindings): void => {
    const operator = operators[index] as Operator | undefined;
    if (!operator) {
      sink.emit(code, row, { multipliesRows, hasLookAhead: lookAhead?.target === 'groups' });
      return;
    }
    const consume: Consume = (next) => {
      countRow(operator);
      emitFrom(index + 1, next);
    };
    if (operator.kind === 'Join') {
      const table = code.hoist('table', `env.tables[${joins.indexOf(operator)}]`);
      new ProbeEmitter(code, operator, table, row, lookAhead?.target === 'join' && operator === joins[0]).emit(consume);
    } else {
      emitOperator(code, operator, row, consume);
    }
  };
  const loop = finishLoop(code, 'stage', isSelected, () => {
    const row = bindSource(code, source);
    if (!selection?.hasFilter) countRow(source);
    emitFrom(0, row);
  });

  const traits = traitsOf(pipeline.operators, sink.expressions, sink.isSerial ?? false);
  const { needsWatchdog } = traits;
  return {
    ...pipeline,
    sink,
    joins,
    counted: nodes.map((node) => ('join' in node ? node.join : node)),
    program: { loop, selection, lookAhead, sink: sink.spec, multipliesRows, counters: nodes.length, needsWatchdog },
    traits: { ...traits, isUnbounded: traits.isUnbounded || isSlowToCompile(loop, selection) },
  };
}

function isSlowToCompile(loop: GeneratedFunction, selection: StageProgram['selection']): boolean {
  const steps = selection?.steps ?? [];
  return steps.reduce((length, step) => length + step.select.source.length, loop.source.length) > MAX_QUICK_SOURCE;
}

function selectionOf({ source, operators: [first] }: Pipeline): StageProgram['selection'] {
  if (source.kind !== 'Scan' && source.kind !== 'CteScan') return undefined;
  const isScan = source.kind === 'Scan';
  const hasFilter = first?.kind === 'Filter' && columnsUsedBy(first.condition).size > 0;
  const positions = isScan ? [...source.output.keys()] : source.sourceColumns;
  const steps = generateSelection(
    source.output,
    positions,
    isScan ? source.keyFilters : [],
    hasFilter ? first.condition : TRUE,
  );
  return steps.length === 0 ? undefined : { steps, hasFilter, isInReader: isScan && source.source.appliesRowFilter };
}

function emitOperator(code: Code, operator: Exclude<Operator, Join>, row: Bindings, consume: Consume): void {
  switch (operator.kind) {
    case 'Project':
      consume(emitProject(code, operator, row));
      break;
    case 'Filter':
      emitSkipUnless(code, operator.condition, row);
      consume(row);
      break;
    case 'Expand':
      emitExpand(code, operator, row, consume);
      break;
    case 'Generate':
      emitGenerate(code, operator, row, consume);
  }
}

function mayMultiplyRows(operator: Operator): boolean {
  if (operator.kind === 'Join') return !['semi', 'anti', 'mark', 'single'].includes(operator.type);
  return operator.kind === 'Expand' || operator.kind === 'Generate';
}

function bindSource(code: Code, source: PipelineSource): Bindings {
  switch (source.kind) {
    case 'BuildRows':
      return bindBuildRow(code, source.join);
    case 'FinalAggregate':
      return bindAggregateRow(code, source.child.child);
    case 'CteScan':
    case 'WorkTableScan':
      return bindBatch(code, source.output, source.sourceColumns);
    default:
      return bindBatch(code, source.output);
  }
}
