// Whole-stage code generation: a pipeline and its sink become one function with one loop.
import type {
  Join,
  KeyFilter,
  PartialAggregate,
  PhysicalNode,
  PhysicalPlan,
  Scan,
} from '../../planner/physical/physical.js';
import { type Operator, type Pipeline, type PipelineSource, pipelinesOf } from '../../planner/physical/pipelines.js';
import { type Expression, TRUE } from '../../planner/plan/expression.js';
import { columnsUsedBy } from '../../planner/plan/plan-tree.js';
import type { StageProgram } from '../runtime/program.js';
import { bindAggregateRow } from './aggregate.js';
import { Code, type GeneratedFunction } from './code.js';
import { bindBatch } from './columns.js';
import { bindingOf, emitSkipUnless } from './expression.js';
import { bindBuildRow, type Consume, keySetTest, ProbeEmitter } from './join.js';
import { emitExpand, emitGenerate, emitProject } from './operators.js';
import { mergeSink, type Sink } from './sinks.js';
import type { Bindings } from './term.js';
import { type StageTraits, traitsOf } from './traits.js';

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
  const loop = finishLoop(code, () => sink.emit(code, new Map(), false));
  return { program: { loop, sink: sink.spec, multipliesRows: false, counters: 0 }, traits: traitsOf([], [], false) };
}

/** Writes the code that counts a row that a node gave, if rows are counted. */
type CountRow = (code: Code, node: PipelineSource | Operator) => void;

export function generateStage(pipeline: Pipeline, sink: Sink, countsRows: boolean): Stage {
  const { source } = pipeline;
  const nodes = countsRows ? [source, ...pipeline.operators] : [];
  const countRow: CountRow = (into, node) => {
    if (countsRows) into.line(`${into.hoist('rowCounts', 'env.rowCounts')}[${nodes.indexOf(node)}]++;`);
  };
  const early = source.kind === 'Scan' ? earlyFilterOf(source, pipeline.operators, countRow) : undefined;
  const operators = early?.rest ?? pipeline.operators;
  const joins = operators.filter((operator) => operator.kind === 'Join');
  const multipliesRows = operators.some(mayMultiplyRows);
  const code = new Code();

  const emitFrom = (index: number, row: Bindings): void => {
    const operator = operators[index] as Operator | undefined;
    if (!operator) {
      sink.emit(code, row, multipliesRows);
      return;
    }
    emitOperator(code, operator, joins, row, (next) => {
      countRow(code, operator);
      emitFrom(index + 1, next);
    });
  };
  const loop = finishLoop(code, () => {
    const row = bindSource(code, source);
    if (!early) {
      if (source.kind === 'Scan') emitKeyFilters(code, source.keyFilters, row);
      countRow(code, source);
    }
    emitFrom(0, row);
  });

  return {
    ...pipeline,
    sink,
    joins,
    counted: nodes.map((node) => ('join' in node ? node.join : node)),
    program: { loop, rowFilter: early?.rowFilter, sink: sink.spec, multipliesRows, counters: nodes.length },
    traits: traitsOf(pipeline.operators, sink.expressions, sink.isSerial ?? false),
  };
}

function emitOperator(code: Code, operator: Operator, joins: readonly Join[], row: Bindings, consume: Consume): void {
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
      break;
    case 'Join':
      new ProbeEmitter(code, operator, code.hoist('table', `env.tables[${joins.indexOf(operator)}]`), row).emit(
        consume,
      );
  }
}

function finishLoop(code: Code, body: () => void): GeneratedFunction {
  code.block('for (let row = from; row < to; row++)', body);
  return code.finish('stage(batch, from, to, resources, env)');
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

function emitKeyFilters(code: Code, filters: readonly KeyFilter[], row: Bindings): void {
  for (const [index, { column }] of filters.entries()) {
    const keySet = code.hoist('keySet', `env.keySets[${index}]`);
    const key = bindingOf(row, column.id).term();
    code.line(`if (${keySet} !== null && !${keySetTest(code, keySet, key).holds}) continue;`);
  }
}

interface EarlyFilter {
  readonly rowFilter: StageProgram['rowFilter'];
  readonly rest: readonly Operator[];
}

/** Moves the filters right above a scan into a function of their own, for a source that applies them as it reads. */
function earlyFilterOf(scan: Scan, operators: readonly Operator[], countRow: CountRow): EarlyFilter | undefined {
  if (!scan.source.appliesRowFilter) return undefined;
  const filter = operators[0]?.kind === 'Filter' ? operators[0] : undefined;
  const condition: Expression = filter?.condition ?? TRUE;
  const used = new Set([...columnsUsedBy(condition), ...scan.keyFilters.map(({ column }) => column.id)]);
  if (used.size === 0) return undefined;
  const columns = scan.output.flatMap(({ id }, position) => (used.has(id) ? [position] : []));
  const code = new Code();
  code.line('let count = 0;');
  code.block('for (let row = 0, to = batch.length; row < to; row++)', () => {
    const row = bindBatch(
      code,
      columns.map((position) => scan.output[position]),
    );
    emitKeyFilters(code, scan.keyFilters, row);
    countRow(code, scan);
    emitSkipUnless(code, condition, row);
    if (filter) countRow(code, filter);
    code.line('passed[count++] = row;');
  });
  code.line('return count;');
  const select = code.finish('select(batch, passed, resources, env)');
  return { rowFilter: { columns, select }, rest: filter ? operators.slice(1) : operators };
}
