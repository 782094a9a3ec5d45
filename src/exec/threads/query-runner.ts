// One query's state on one thread. The main thread calls its methods, directly or by message.
import type { Batch, Column, NumberColumn } from '../../columnar/column.js';
import { type ColumnPart, concatBatches, concatColumns, sliceBatch, takeBatch } from '../../columnar/take.js';
import { type DataType, INT } from '../../columnar/types.js';
import type { ReadContext } from '../../connectors/source.js';
import type { FunctionContext } from '../../functions/define.js';
import { Arena, type BufferPool } from '../memory.js';
import { AggregateSink } from '../operators/aggregate-sink.js';
import { indexKeys, type JoinIndex, type JoinKeyLayout } from '../operators/join-table.js';
import { RowsSink } from '../operators/rows-sink.js';
import { type Output, type SinkContext, type SinkSpec, type SinkState, spansTasks } from '../operators/sink.js';
import { type SortOrder, sortedRows } from '../operators/sort.js';
import { type Environment, type Linked, type Loop, link, type Select, type StageProgram } from '../runtime/program.js';
import { evaluateWindows } from '../window/evaluate.js';
import type { WindowSpec } from '../window/spec.js';
import { type Slice, Task, type TaskInput, type TaskProgress } from './task.js';

export interface QuerySetup {
  readonly context: FunctionContext;
  readonly cancelled: Int32Array;
  readonly batchRows: number;
}

export interface StageSetup extends Pick<Environment, 'tables' | 'keySets'> {
  readonly program: StageProgram;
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
}

interface OpenStage extends StageSetup {
  readonly loop: Linked<Loop>;
  readonly select?: Linked<Select>;
  readonly sharedSink?: SinkState;
  readonly tasks: Map<number, { task: Task; ownSink?: SinkState }>;
}

export class QueryRunner {
  private readonly memory: Arena;
  private readonly arenas: Arena[] = [];
  private readonly stages = new Map<number, OpenStage>();
  private readonly tallies: [string, number][] = [];

  constructor(
    private readonly setup: QuerySetup,
    private readonly pool: BufferPool,
  ) {
    this.memory = this.createArena();
  }

  async runTask({ stageId, taskId, stage: setup, input }: TaskRequest): Promise<TaskReport> {
    if (setup) this.stages.set(stageId, this.openStage(setup));
    const stage = this.stages.get(stageId) as OpenStage;
    if (input) this.openTask(stage, taskId, input);
    const { task, ownSink } = stage.tasks.get(taskId) as { task: Task; ownSink?: SinkState };
    const { outputs, isDone } = await task.advance();
    if (!isDone) return { outputs, isDone, tallies: this.tallies.splice(0) };
    stage.tasks.delete(taskId);
    await task.close();
    const last = ownSink?.finish();
    return { outputs: last ? [last] : [], isDone, tallies: this.tallies.splice(0) };
  }

  /** Ends a stage, and gives what its sink gathered across tasks. */
  async closeStage(stageId: number): Promise<Output | undefined> {
    const stage = this.stages.get(stageId);
    this.stages.delete(stageId);
    for (const { task } of stage?.tasks.values() ?? []) await task.close();
    return this.setup.cancelled[0] === 0 ? stage?.sharedSink?.finish() : undefined;
  }

  concatColumn({ parts, type }: { parts: readonly ColumnPart[]; type: DataType }): Column {
    return concatColumns(parts, type, this.memory);
  }

  /** `batches` hold the keys and then their hash. */
  indexJoin({ keys, types, batches }: JoinKeysJob): { columns: readonly Column[]; index: JoinIndex } {
    const { length, columns } = concatBatches(batches, [...types, INT], this.memory);
    const hashes = (columns[keys.length] as NumberColumn).values as Int32Array;
    const keyColumns = columns.slice(0, keys.length);
    const index = indexKeys(keys, keyColumns, hashes, length, this.memory);
    this.memory.release(hashes.buffer);
    return { columns: keyColumns, index };
  }

  /** Sorts the rows, and adds the columns of `window` if there is one. */
  sort({ slices, types, order, limit, window }: SortJob): Batch {
    const batches = slices.map(({ batch, from, to }) => sliceBatch(batch, types, from, to));
    const scratch = this.createArena();
    const all = concatBatches(batches, types, scratch);
    const rows = sortedRows(all, order, scratch).subarray(0, limit);
    const sorted = concatBatches([takeBatch(all, types, rows, scratch)], types, this.memory);
    scratch.releaseAll();
    if (!window) return sorted;
    const added = evaluateWindows(sorted, window, this.setup.context, this.memory);
    return { length: sorted.length, columns: [...sorted.columns, ...added] };
  }

  /** Called when no thread reads this query's memory any more. */
  async close(): Promise<void> {
    try {
      for (const stageId of [...this.stages.keys()]) await this.closeStage(stageId);
    } finally {
      for (const arena of this.arenas) arena.releaseAll();
    }
  }

  private openStage(setup: StageSetup): OpenStage {
    const { loop, rowFilter, sink } = setup.program;
    return {
      ...setup,
      loop: link<Loop>(loop, this.setup.context),
      select: rowFilter && link<Select>(rowFilter.select, this.setup.context),
      sharedSink: spansTasks(sink) ? this.createSink(sink) : undefined,
      tasks: new Map(),
    };
  }

  private openTask(stage: OpenStage, taskId: number, input: TaskInput): void {
    const { program, tables, keySets, select, sharedSink } = stage;
    const sink = sharedSink ?? this.createSink(program.sink);
    const env: Environment = { sink, tables, keySets, cancelled: this.setup.cancelled };
    const reading: ReadContext = {
      batchRows: this.setup.batchRows,
      rowFilter: select && {
        columns: program.rowFilter?.columns ?? [],
        select: (batch, passed) => select.run(batch, passed, select.resources, env),
      },
      tally: (message, count) => this.tallies.push([message, count]),
    };
    const task = new Task(input, stage.loop, program.multipliesRows, env, reading);
    stage.tasks.set(taskId, { task, ownSink: sharedSink ? undefined : sink });
  }

  private createSink(spec: SinkSpec): SinkState {
    const context: SinkContext = {
      functions: this.setup.context,
      memory: this.memory,
      createScratch: () => this.createArena(),
    };
    return spec.kind === 'rows' ? new RowsSink(spec, context) : new AggregateSink(spec, context);
  }

  private createArena(): Arena {
    const arena = new Arena(this.pool);
    this.arenas.push(arena);
    return arena;
  }
}

interface JoinKeysJob {
  readonly keys: readonly JoinKeyLayout[];
  readonly types: readonly DataType[];
  readonly batches: readonly Batch[];
}

export interface SortJob {
  readonly slices: readonly Slice[];
  readonly types: readonly DataType[];
  readonly order: SortOrder;
  readonly limit?: number;
  readonly window?: WindowSpec;
}
