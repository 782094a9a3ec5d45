// One query's state on one thread. The main thread calls its methods, directly or by message.
import type { ReadContext } from '../../connectors/source.js';
import type { FunctionContext } from '../../functions/define.js';
import { type Piece, rowsIn } from '../memory/piece.js';
import type { BufferPool } from '../memory/pool.js';
import { QueryMemory } from '../memory/query-memory.js';
import { AggregateSink } from '../operators/aggregate-sink.js';
import type { JoinTable, KeySet } from '../operators/join-table.js';
import { RowsSink } from '../operators/rows-sink.js';
import { type SinkSpec, type SinkState, spansTasks } from '../operators/sink.js';
import { LinkedLoop, type Linker, WatchedLoop } from '../runtime/linked-loop.js';
import { LookAhead } from '../runtime/look-ahead.js';
import type { Environment, StageProgram } from '../runtime/program.js';
import { Selection } from '../runtime/selection.js';
import { signalOf } from './cancellation.js';
import { JOBS, type JobContext } from './jobs.js';
import { Task, type TaskCode, type TaskInput, type TaskProgress } from './task.js';

export interface QuerySetup {
  readonly context: FunctionContext;
  readonly cancelled: Int32Array;
  readonly batchRows: number;
  readonly spillFolder: string;
}

export interface StageSetup {
  readonly program: StageProgram;
  readonly tables: readonly JoinTable[];
  /** One for each of the scan's key filters. null lets every row pass. */
  readonly keySets: readonly (KeySet | null)[];
}

export interface TaskRequest {
  readonly stageId: number;
  readonly taskId: number;
  /** Sent with a thread's first task of the stage. */
  readonly stage?: StageSetup;
  /** Absent when a task is resumed. */
  readonly input?: TaskInput;
}

export interface TaskReport extends TaskProgress {
  readonly tallies: readonly (readonly [message: string, count: number])[];
  /** What the stage's code has counted since the last report, if it counts. */
  readonly rowCounts: readonly number[];
}

interface OpenTask {
  readonly task: Task;
  readonly ownSink?: SinkState;
}

interface OpenStage extends StageSetup {
  readonly code: TaskCode;
  readonly selection?: Selection;
  readonly sharedSink?: SinkState;
  readonly rowCounts: Float64Array;
  readonly tasks: Map<number, OpenTask>;
}

const NO_ROWS = new Int32Array(0);
const NO_SIGNAL = new AbortController().signal;
const NO_COUNTS = new Float64Array(0);

export class QueryRunner {
  readonly memory: QueryMemory;
  private readonly stages = new Map<number, OpenStage>();
  private readonly tallies: [string, number][] = [];

  constructor(
    private readonly setup: QuerySetup,
    pool: BufferPool,
  ) {
    this.memory = new QueryMemory(pool, setup.spillFolder);
  }

  async runTask({ stageId, taskId, stage: setup, input }: TaskRequest): Promise<TaskReport> {
    if (setup) this.stages.set(stageId, this.openStage(setup));
    const stage = this.stages.get(stageId) as OpenStage;
    if (input) stage.tasks.set(taskId, this.openTask(stage, input));
    const { task, ownSink } = stage.tasks.get(taskId) as OpenTask;
    await Promise.all([...stage.code.loop.loading, ...(stage.selection?.loading ?? [])]);
    const { pieces, isDone, readMs, loopMs } = await task.advance();
    const report = { pieces, isDone, readMs, loopMs, tallies: this.tallies.splice(0), rowCounts: takeRowCounts(stage) };
    if (!isDone) return report;
    stage.tasks.delete(taskId);
    await task.close();
    return { ...report, pieces: ownSink?.finish() ?? [] };
  }

  /** A whole stage that gathers rows as one task. Its code must have nothing to wait for. */
  runAtOnce(setup: StageSetup, input: readonly Piece[]): TaskReport {
    const started = performance.now();
    const stage = this.openStage(setup);
    const { task, ownSink } = this.openTask(stage, { kind: 'pieces', pieces: input, rows: rowsIn(input) });
    const pieces = task.runThrough(input).concat((ownSink as SinkState).finish());
    const loopMs = performance.now() - started;
    return { pieces, isDone: true, readMs: 0, loopMs, tallies: [], rowCounts: takeRowCounts(stage) };
  }

  /** Ends a stage, and gives what its sink gathered across tasks. */
  closeStage(stageId: number): Piece[] {
    const stage = this.stages.get(stageId);
    this.stages.delete(stageId);
    return stage?.sharedSink?.finish() ?? [];
  }

  runJob({ name, job }: { name: keyof typeof JOBS; job: unknown }): { result: unknown; milliseconds: number } {
    const run = JOBS[name] as (job: unknown, context: JobContext) => unknown;
    const started = performance.now();
    const result = run(job, { memory: this.memory, functions: this.setup.context });
    return { result, milliseconds: performance.now() - started };
  }

  release(leases: readonly string[]): void {
    this.memory.release(leases);
  }

  /** Called when no thread reads this query's memory any more. */
  async close(): Promise<void> {
    if (this.stages.size > 0) {
      const tasks = [...this.stages.values()].flatMap((stage) => [...stage.tasks.values()]);
      await Promise.allSettled(tasks.map(({ task }) => task.close()));
    }
    this.memory.close();
  }

  private openStage({ program, tables, keySets }: StageSetup): OpenStage {
    const { sink, counters, multipliesRows } = program;
    const { context, cancelled, batchRows } = this.setup;
    const Loop = program.needsWatchdog ? WatchedLoop : LinkedLoop;
    const link: Linker = (generated) => new Loop(generated, context, cancelled);
    const selection = program.selection && new Selection(program.selection.steps, keySets, link);
    const code: TaskCode = {
      loop: link(program.loop),
      selection: program.selection?.isInReader ? undefined : selection,
      lookAhead: program.lookAhead && new LookAhead(program.lookAhead, link),
      multipliesRows,
      rowsPerCall: multipliesRows ? 1 : batchRows,
    };
    return {
      program,
      tables,
      keySets,
      code,
      selection,
      sharedSink: spansTasks(sink) ? this.createSink(sink) : undefined,
      rowCounts: counters === 0 ? NO_COUNTS : new Float64Array(counters),
      tasks: new Map(),
    };
  }

  private openTask(stage: OpenStage, input: TaskInput): OpenTask {
    const { program, tables, selection, sharedSink, rowCounts } = stage;
    const sink = sharedSink ?? this.createSink(program.sink);
    if (!sharedSink) sink.expect?.(input.rows);
    const { cancelled } = this.setup;
    const env: Environment = {
      sink,
      tables,
      cancelled,
      rowCounts,
      selected: NO_ROWS,
      selectedBase: 0,
      hashes: null,
      hashesBase: 0,
    };
    const isInReader = program.selection?.isInReader;
    const mayWait = input.kind === 'split' && input.format !== 'memory';
    const reading: ReadContext = {
      batchRows: this.setup.batchRows,
      signal: mayWait ? signalOf(cancelled) : NO_SIGNAL,
      rowFilter: isInReader ? selection?.asRowFilter() : undefined,
      tally: (message, count) => this.tallies.push([message, count]),
    };
    const task = new Task(input, stage.code, env, reading);
    return { task, ownSink: sharedSink ? undefined : sink };
  }

  private createSink(spec: SinkSpec): SinkState {
    if (spec.kind === 'rows') return new RowsSink(spec, this.memory);
    return new AggregateSink(spec, this.memory, this.setup.context);
  }
}

function takeRowCounts({ rowCounts, selection, program }: OpenStage): number[] {
  if (rowCounts.length === 0) return [];
  const counts = [...rowCounts];
  if (selection && program.selection?.hasFilter) counts.splice(0, 2, ...selection.counts);
  rowCounts.fill(0);
  selection?.counts.fill(0);
  return counts;
}
