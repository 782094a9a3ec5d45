// Walks a physical plan on the main thread, running each stage when the one above it needs its rows.
import { batchOf } from '../../columnar/builder.js';
import { numberColumn, sizeOfBatch } from '../../columnar/column.js';
import {
  emitsBuildRows,
  type Join,
  keepsUnmatchedProbeRows,
  type LocalTableScan,
  type PhysicalNode,
} from '../../planner/physical/physical.js';
import type { PipelineSource } from '../../planner/physical/pipelines.js';
import { typesOf } from '../codegen/sinks.js';
import { type CompiledStage, generateStage, type Stage } from '../codegen/stage.js';
import { type Piece, pieceOf } from '../memory/piece.js';
import type { JoinTable, KeySet } from '../operators/join-table.js';
import type { TaskReport } from '../threads/query-runner.js';
import type { QueryThreads } from '../threads/query-threads.js';
import type { TaskInput } from '../threads/task.js';
import { runAggregate } from './aggregate.js';
import { earlyBuildsOf } from './early-builds.js';
import type { Feed } from './feeds.js';
import { countTasksOfRange, fanOutOf, inputsOfPieces, inputsOfRange, inputsOfScan } from './inputs.js';
import { type BuildSide, gatherBuildSide } from './join.js';
import { joinInParts } from './join-in-parts.js';
import { runMapBatches } from './map-batches.js';
import { type Metrics, nodeOf } from './metrics.js';
import type { PlanStages } from './plan-stages.js';
import { Round } from './round.js';
import { type JobName, type JobOf, type JobResult, type Runner, toArray } from './runner.js';
import { runSort, runWindow } from './sort.js';
import { IN_PLACE_ROWS, StageRun } from './stage-run.js';
import { runLimit, runRecursion } from './streams.js';

const keyOf = (join: Join): string => `join ${join.id}`;

export class QueryRun implements Runner {
  readonly tallies = new Map<string, number>();
  private readonly keySetsByJoin = new Map<number, readonly (KeySet | null)[]>();

  constructor(
    readonly threads: QueryThreads,
    private readonly stages: PlanStages,
    private readonly metrics?: Metrics,
  ) {}

  run(isLent: boolean): AsyncGenerator<Piece> {
    const { plan, destination } = this.stages;
    const isStreamed = destination === 'client';
    // A closure's batches are fit for the client as they are.
    if (plan.kind === 'MapBatches' && isStreamed && !this.metrics) return runMapBatches(this, plan, new Round());
    return this.runStages(isLent ? this.stages.lent : this.stages.result, new Round(), isStreamed);
  }

  async *feed(node: PhysicalNode, round: Round, { index = 0, isStreamed = false } = {}): AsyncGenerator<Piece> {
    for await (const piece of this.runStages(this.stages.feeding(node, index), round, isStreamed)) {
      this.metrics?.addHeld(node, [piece]);
      yield piece;
    }
  }

  async runFeed(node: PhysicalNode, feed: Feed, round: Round): Promise<Piece[]> {
    const pieces = await toArray(this.runStages(this.stages.generate(feed), round, false));
    this.metrics?.addHeld(node, pieces);
    return pieces;
  }

  runStage(node: PhysicalNode, { program, traits }: CompiledStage, inputs: readonly TaskInput[]): Promise<Piece[]> {
    const onReport = ({ loopMs, isDone }: TaskReport): void => {
      this.metrics?.add(node, 'milliseconds', loopMs);
      if (isDone) this.metrics?.finishTask(node);
    };
    this.metrics?.planTasks(node, inputs.length);
    const options = { traits, fanOut: 1, isStreamed: false, onReport };
    return toArray(new StageRun(this.threads, { program, tables: [], keySets: [] }, options).run(inputs));
  }

  async runJob<Name extends JobName>(
    node: PhysicalNode,
    name: Name,
    rows: number,
    job: JobOf<Name>,
  ): Promise<JobResult<Name>> {
    const where = rows <= IN_PLACE_ROWS ? 'main' : 'anyWorker';
    const { result, milliseconds } = await this.threads.call(where, 'runJob', () => ({ name, job }));
    this.metrics?.add(node, 'milliseconds', milliseconds);
    return result as JobResult<Name>;
  }

  private async *runStages(stages: Iterable<Stage>, round: Round, isStreamed: boolean): AsyncGenerator<Piece> {
    const doneInParts = new Set<Join>();
    for (const planned of stages) {
      await this.threads.pause();
      if (joinsOf(planned).some((join) => doneInParts.has(join))) continue;
      const ready = await this.prepare(planned, round);
      if (!ready) continue;
      if (ready.stage.source.kind === 'JoinedRows') doneInParts.add(ready.stage.source.join);
      yield* this.runPrepared(ready.stage, ready.tables, round, isStreamed);
    }
    for (const join of new Set([...stages].flatMap(joinsOf))) {
      // One that failed was started early and never needed.
      const built = await round.forget<BuildSide>(keyOf(join))?.catch(() => undefined);
      if (built) this.threads.release(built.kind === 'table' ? built.leases : built.pieces);
    }
  }

  /**
   * Builds the stage's join tables. If one does not fit, the stage that is given back starts after that join.
   * There is none if a join has no build rows, so that the stage can give nothing.
   */
  private async prepare(stage: Stage, round: Round): Promise<{ stage: Stage; tables: JoinTable[] } | undefined> {
    const tables: JoinTable[] = [];
    // From the top down, since an upper join's keys may filter the scans under a lower one.
    const joins = joinsOf(stage).toReversed();
    // A failure is reported when the join's turn comes.
    for (const join of earlyBuildsOf(joins, this.threads.budget)) this.buildSideOf(join, round).catch(() => {});
    for (const join of joins) {
      const built = await this.buildSideOf(join, round);
      if (built.kind === 'tooLarge') {
        const operators = stage.operators.slice(stage.operators.indexOf(join) + 1);
        const source = { kind: 'JoinedRows', join, output: join.output } as const;
        return { stage: generateStage({ source, operators }, stage.sink, this.stages.countsRows), tables };
      }
      if (built.table.rows === 0 && !keepsUnmatchedProbeRows(join)) return undefined;
      if (stage.joins.includes(join)) tables.unshift(built.table);
    }
    return { stage, tables };
  }

  private buildSideOf(join: Join, round: Round): Promise<BuildSide> {
    // Marks depend on the probe side too.
    return round.once(keyOf(join), emitsBuildRows(join) ? join : join.build, async () => {
      const built = await gatherBuildSide(this, join, round);
      if (built.kind === 'table') this.keySetsByJoin.set(join.id, built.table.keySets);
      return built;
    });
  }

  private async *runPrepared(
    stage: Stage,
    tables: JoinTable[],
    round: Round,
    isStreamed: boolean,
  ): AsyncGenerator<Piece> {
    const { source, program, traits } = stage;
    const filters = source.kind === 'Scan' ? source.keyFilters : [];
    const keySets = filters.map(({ joinId, keyIndex }) => this.keySetsByJoin.get(joinId)?.[keyIndex] ?? null);
    const fanOut = fanOutOf(stage, tables);
    const read: Piece[] = [];
    const inputs = this.inputsOf(source, round, keySets, fanOut.least, read);
    const onReport = (report: TaskReport): void => this.record(stage, report);
    yield* new StageRun(
      this.threads,
      { program, tables, keySets },
      { traits, fanOut: fanOut.most, isStreamed, onReport },
    ).run(inputs);
    if (source.kind !== 'CteScan' && source.kind !== 'WorkTableScan') this.threads.release(read);
  }

  /** The pieces that the tasks read are noted in `read`. */
  private async *inputsOf(
    source: PipelineSource,
    round: Round,
    keySets: readonly (KeySet | null)[],
    fanOut: number,
    read: Piece[],
  ): AsyncGenerator<TaskInput> {
    const planned = (inputs: readonly TaskInput[]): readonly TaskInput[] => {
      this.metrics?.planTasks(nodeOf(source), inputs.length);
      return inputs;
    };
    if (source.kind === 'Scan') return yield* planned(await inputsOfScan(source, keySets));
    if (source.kind === 'Range') {
      this.metrics?.planTasks(source, countTasksOfRange(source, fanOut));
      return yield* inputsOfRange(source, fanOut);
    }
    for await (const pieces of this.piecesOf(source, round)) {
      for (const piece of pieces) if (piece.lease) read.push(piece);
      yield* planned([...inputsOfPieces(pieces, fanOut)]);
    }
  }

  private async *piecesOf(
    source: Exclude<PipelineSource, { kind: 'Scan' | 'Range' }>,
    round: Round,
  ): AsyncGenerator<readonly Piece[]> {
    switch (source.kind) {
      case 'Limit':
        for await (const piece of runLimit(this, source, round)) yield [piece];
        return;
      case 'MapBatches':
        for await (const piece of runMapBatches(this, source, round)) yield [piece];
        return;
      case 'RecursiveUnion':
        for await (const piece of runRecursion(this, source, round)) yield [piece];
        return;
      case 'LocalTableScan':
        return yield await this.piecesOfRows(source);
      case 'BuildRows':
      case 'JoinedRows':
        return yield await this.rowsAfterProbing(source.join, round);
      case 'FinalAggregate':
        return yield await runAggregate(this, source, round);
      case 'Sort':
        return yield await runSort(this, source, round);
      case 'Window':
        return yield await runWindow(this, source, round);
      case 'CteScan':
        return yield await round.once(`cte ${source.cteId}`, source.definition, () =>
          toArray(this.feed(source, round)),
        );
      case 'WorkTableScan':
        return yield round.rowsOf(source.cteId);
    }
  }

  private async piecesOfRows({ output, rows }: LocalTableScan): Promise<Piece[]> {
    const pieces: Piece[] = [];
    for (let from = 0; from < rows.length; from += IN_PLACE_ROWS) {
      if (from > 0) await this.threads.pause();
      const batch = batchOf(typesOf(output), rows.slice(from, from + IN_PLACE_ROWS));
      pieces.push({ ...pieceOf(batch), bytes: sizeOfBatch(batch) });
    }
    return pieces;
  }

  /** A table's rows with their marks or, if there is no table, the join's whole result. */
  private async rowsAfterProbing(join: Join, round: Round): Promise<Piece[]> {
    const built = await this.buildSideOf(join, round);
    if (built.kind === 'tooLarge') return joinInParts(this, join, built.pieces, round);
    const { rows, columns, marks } = built.table;
    const output = columns.slice(0, join.build.output.length);
    return [pieceOf({ length: rows, columns: [...output, numberColumn(null, marks as Uint8Array)] })];
  }

  private record(stage: Stage, report: TaskReport): void {
    for (const [message, count] of report.tallies) this.tallies.set(message, (this.tallies.get(message) ?? 0) + count);
    this.metrics?.recordTask(stage, report);
  }
}

/** The joins whose tables a stage needs, from the bottom up. */
function joinsOf({ source, joins }: Stage): readonly Join[] {
  return source.kind === 'BuildRows' ? [source.join, ...joins] : joins;
}
