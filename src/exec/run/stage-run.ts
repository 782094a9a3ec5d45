// Runs one stage: hands its inputs to threads as tasks, and gives their pieces in the order of the inputs.
import type { StageTraits } from '../codegen/traits.js';
import { bytesIn, type Piece } from '../memory/piece.js';
import { spansTasks } from '../operators/sink.js';
import type { StageSetup, TaskReport } from '../threads/query-runner.js';
import type { Placement, QueryThreads, Thread } from '../threads/query-threads.js';
import type { TaskInput } from '../threads/task.js';

/** A stage may work through this many rows on the main thread, which is quicker than asking a worker. */
export const IN_PLACE_ROWS = 4096;
/** Large rows count as several. */
export const BYTES_AS_A_ROW = 512;
const TASKS_AHEAD_PER_THREAD = 4;

export interface StageOptions {
  readonly traits: StageTraits;
  /** How many rows one input row may become. */
  readonly fanOut: number;
  /** Its pieces are read as they come, so tasks wait for the reader. Otherwise they run to their end at once. */
  readonly isStreamed: boolean;
  onReport(report: TaskReport): void;
}

interface TaskState {
  readonly taskId: number;
  input?: TaskInput;
  where: Placement;
}

interface Progress {
  readonly task: TaskState;
  readonly pieces: readonly Piece[];
  readonly isDone: boolean;
}

let nextStageId = 0;

export class StageRun {
  private readonly stageId = nextStageId++;
  private readonly opened = new Set<Thread>();
  private nextTaskId = 0;
  private rowsInPlace = 0;
  /** Tasks that are still running have lost their reader. */
  private isOver = false;

  constructor(
    private readonly threads: QueryThreads,
    private readonly setup: StageSetup,
    private readonly options: StageOptions,
  ) {}

  async *run(inputs: AsyncIterable<TaskInput> | Iterable<TaskInput>): AsyncGenerator<Piece> {
    const started: Promise<Progress>[] = [];
    try {
      for await (const input of inputs) {
        const where = this.place(input);
        started.push(this.begin({ taskId: this.nextTaskId++, input, where }));
        const ahead =
          where === 'main' || this.options.traits.isSerial ? 0 : TASKS_AHEAD_PER_THREAD * this.threads.count;
        while (started.length > ahead) yield* this.follow(started.shift() as Promise<Progress>);
      }
      while (started.length > 0) yield* this.follow(started.shift() as Promise<Progress>);
    } finally {
      this.isOver = true;
    }
    yield* await this.close();
  }

  private place(input: TaskInput): Placement {
    const { needsSession, isUnbounded, isSerial } = this.options.traits;
    if (needsSession || (input.kind === 'split' && input.read)) return 'main';
    const [first] = this.opened;
    // Its state is on the thread where it began, even if that is the main one and the input has grown since.
    if (isSerial && first) return first;
    // A remote table's size is a guess, and reading it may block.
    const mayBlock = input.kind === 'split' && input.mayBlock;
    this.rowsInPlace += Math.max(input.rows, bytesOf(input) / BYTES_AS_A_ROW, 1) * this.options.fanOut;
    return isUnbounded || mayBlock || this.rowsInPlace > IN_PLACE_ROWS ? 'anyWorker' : 'main';
  }

  private async *follow(first: Promise<Progress>): AsyncGenerator<Piece> {
    for (let next = first; ; ) {
      const { task, pieces, isDone } = await next;
      // A worker makes its next rows while the reader has these.
      const ahead = isDone || task.where === 'main' ? undefined : this.begin(task);
      yield* pieces;
      if (isDone) return;
      next = ahead ?? this.advance(task);
    }
  }

  private begin(task: TaskState): Promise<Progress> {
    const progress = this.advance(task);
    // A failure is reported when its turn comes, and never if the reader stops before then.
    progress.catch(() => {});
    return progress;
  }

  private async advance(task: TaskState): Promise<Progress> {
    const pieces: Piece[] = [];
    for (;;) {
      const report = await this.threads.call(task.where, 'runTask', (thread) => {
        const stage = this.opened.has(thread) ? undefined : this.setup;
        const { taskId, input } = task;
        this.opened.add(thread);
        task.where = thread;
        task.input = undefined;
        return { stageId: this.stageId, taskId, stage, input };
      });
      this.options.onReport(report);
      pieces.push(...report.pieces);
      const waitsForReader = this.options.isStreamed && pieces.length > 0;
      if (report.isDone || waitsForReader || this.isOver) return { task, pieces, isDone: report.isDone };
    }
  }

  private async close(): Promise<Piece[]> {
    // Where there is nothing to fetch, a worker's state for the stage goes when the query does.
    const threads = [...this.opened].filter((thread) => thread === 'main' || spansTasks(this.setup.program.sink));
    const pieces = await Promise.all(
      threads.map((thread) => this.threads.call(thread, 'closeStage', () => this.stageId)),
    );
    return pieces.flat();
  }
}

function bytesOf(input: TaskInput): number {
  if (input.kind === 'range') return 0;
  return input.kind === 'split' ? (input.split.bytes ?? 0) : bytesIn(input.pieces);
}
