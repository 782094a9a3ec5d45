// Whole-stage code generation: a pipeline and its sink become one function with one loop.
import type { Join, KeyFilter, PartialAggregate, PhysicalPlan, Scan } from '../../planner/physical/physical.js';
import { type Operator, type Pipeline, type PipelineSource, pipelinesOf } from '../../planner/physical/pipelines.js';
import { type Expression, TRUE } from '../../planner/plan/expression.js';
import { columnsUsedBy } from '../../planner/plan/plan-tree.js';
import type { StageProgram } from '../runtime/program.js';
import { bindAggregateRow } from './aggregate.js';
import { Code, type GeneratedFunction } from './code.js';
import { bindBatch } from './columns.js';
import { bindingOf, emitSkipUnless } from './expression.js';
import { bindBuildRow, keySetTest, ProbeEmitter } from './join.js';
import { emitExpand, emitGenerate, emitProject } from './operators.js';
import { mergeSink, type Sink } from './sinks.js';
import type { Bindings } from './term.js';
import { type StageTraits, traitsOf } from './traits.js';

export interface CompiledStage {
  readonly program: StageProgram;
  readonly traits: StageTraits;
}

export interface Stage extends Pipeline, CompiledStage {
  /** The joins that it probes, in the order of `env.tables`. */
  readonly joins: readonly Join[];
}

/** The stages that, run one after another, put all the plan's rows into the sink. */
export function generateStages(plan: PhysicalPlan, sink: Sink): Stage[] {
  return pipelinesOf(plan).map((pipeline) => generateStage(pipeline, sink));
}

/** The stage that merges the partial tables of one partition. */
export function generateMergeStage(aggregate: PartialAggregate): CompiledStage {
  const sink = mergeSink(aggregate);
  const code = new Code();
  const loop = finishLoop(code, () => sink.emit(code, new Map(), false));
  return { program: { loop, sink: sink.spec, multipliesRows: false }, traits: traitsOf([], [], false) };
}

function generateStage(pipeline: Pipeline, sink: Sink): Stage {
  const { source } = pipeline;
  const early = source.kind === 'Scan' ? earlyFilterOf(source, pipeline.operators) : undefined;
  const operators = early?.rest ?? pipeline.operators;
  const joins = operators.filter((operator) => operator.kind === 'Join');
  const multipliesRows = operators.some(mayMultiplyRows);
  const code = new Code();

  const emitFrom = (index: number, row: Bindings): void => {
    const operator = operators[index] as Operator | undefined;
    const consume = (next: Bindings): void => emitFrom(index + 1, next);
    if (!operator) sink.emit(code, row, multipliesRows);
    else if (operator.kind === 'Project') consume(emitProject(code, operator, row));
    else if (operator.kind === 'Expand') emitExpand(code, operator, row, consume);
    else if (operator.kind === 'Generate') emitGenerate(code, operator, row, consume);
    else if (operator.kind === 'Join') {
      new ProbeEmitter(code, operator, code.hoist('table', `env.tables[${joins.indexOf(operator)}]`), row).emit(
        consume,
      );
    } else {
      emitSkipUnless(code, operator.condition, row);
      consume(row);
    }
  };

  const loop = finishLoop(code, () => {
    const row = bindSource(code, source);
    if (source.kind === 'Scan' && !early) emitKeyFilters(code, source.keyFilters, row);
    emitFrom(0, row);
  });
  const program = { loop, rowFilter: early?.rowFilter, sink: sink.spec, multipliesRows };
  return {
    ...pipeline,
    joins,
    program,
    traits: traitsOf(pipeline.operators, sink.expressions, sink.isSerial ?? false),
  };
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
function earlyFilterOf(scan: Scan, operators: readonly Operator[]): EarlyFilter | undefined {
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
    emitSkipUnless(code, condition, row);
    code.line('passed[count++] = row;');
  });
  code.line('return count;');
  const select = code.finish('select(batch, passed, resources, env)');
  return { rowFilter: { columns, select }, rest: filter ? operators.slice(1) : operators };
}
