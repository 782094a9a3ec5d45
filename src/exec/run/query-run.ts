// Walks a physical plan on the main thread, running each stage when the one above it needs its rows.
import { batchOf } from '../../columnar/builder.js';
import { type Batch, numberColumn } from '../../columnar/column.js';
import { sliceBatch } from '../../columnar/take.js';
import { INT } from '../../columnar/types.js';
import {
  emitsBuildRows,
  type FinalAggregate,
  type Join,
  keepsUnmatchedProbeRows,
  type Limit,
  type PhysicalNode,
  type RecursiveUnion,
  type Sort,
  type Window,
} from '../../planner/physical/physical.js';
import type { PipelineSource } from '../../planner/physical/pipelines.js';
import { joinLayoutOf } from '../codegen/join.js';
import { typesOf } from '../codegen/sinks.js';
import { generateMergeStage, generateStages, type Stage } from '../codegen/stage.js';
import { type AggregateSinkSpec, aggregateTypesOf } from '../operators/aggregate-sink.js';
import { DistinctRows } from '../operators/distinct-rows.js';
import type { JoinTable, KeySet } from '../operators/join-table.js';
import type { Output } from '../operators/sink.js';
import { sortOrderOf } from '../operators/sort.js';
import type { SortJob } from '../threads/query-runner.js';
import type { QueryThreads } from '../threads/query-threads.js';
import type { TaskInput } from '../threads/task.js';
import { windowSpecOf } from '../window/spec.js';
import { buildTable } from './build-table.js';
import { type Feed, feedsOf } from './feeds.js';
import { inputOfSlices, inputsOfBatches, inputsOfRange, inputsOfScan, partitionsOf, wholeBatch } from './inputs.js';
import { Round } from './round.js';
import { IN_PLACE_ROWS, StageRun } from './stage-run.js';

export class QueryRun {
  readonly tallies = new Map<string, number>();
  private readonly stages = new Map<PhysicalNode, Stage[][]>();
  private readonly tablesById = new Map<number, JoinTable>();

  constructor(private readonly threads: QueryThreads) {}

  run({ plan, sink }: Feed, isStreamed: boolean): AsyncGenerator<Output> {
    return this.runStages(generateStages(plan, sink), new Round(), isStreamed);
  }

  private async *runStages(stages: readonly Stage[], round: Round, isStreamed: boolean): AsyncGenerator<Output> {
    for (const stage of stages) {
      const tables = await this.tablesOf(stage, round);
      if (!tables) continue;
      const { source, program, traits } = stage;
      const filters = source.kind === 'Scan' ? source.keyFilters : [];
      const keySets = filters.map(({ joinId, keyIndex }) => this.tablesById.get(joinId)?.keySets[keyIndex] ?? null);
      const fanOut = fanOutOf(stage, tables);
      const options = { traits, fanOut: fanOut.most, isStreamed, tally: this.tally };
      const inputs = this.inputsOf(source, round, keySets, fanOut.least);
      yield* new StageRun(this.threads, { program, tables, keySets }, options).run(inputs);
    }
  }

  /** Undefined if a join has no build rows, so that the stage can give nothing. */
  private async tablesOf({ joins }: Stage, round: Round): Promise<JoinTable[] | undefined> {
    const tables: JoinTable[] = [];
    // From the top down, since an upper join's keys may filter the scans under a lower one.
    for (const join of joins.toReversed()) {
      const table = await this.tableOf(join, round);
      if (table.rows === 0 && !keepsUnmatchedProbeRows(join)) return undefined;
      tables.unshift(table);
    }
    return tables;
  }

  private tableOf(join: Join, round: Round): Promise<JoinTable> {
    // Marks depend on the probe side too.
    return round.once(`join ${join.id}`, emitsBuildRows(join) ? join : join.build, async () => {
      const table = await buildTable(this.threads, joinLayoutOf(join), await this.gatherBatches(join, round));
      this.tablesById.set(join.id, table);
      return table;
    });
  }

  private async *inputsOf(
    source: PipelineSource,
    round: Round,
    keySets: readonly (KeySet | null)[],
    fanOut: number,
  ): AsyncGenerator<TaskInput> {
    if (source.kind === 'Scan') {
      yield* await inputsOfScan(source, keySets);
    } else if (source.kind === 'Range') {
      yield* inputsOfRange(source, fanOut);
    } else if (source.kind === 'Limit' || source.kind === 'RecursiveUnion') {
      const batches = source.kind === 'Limit' ? this.limit(source, round) : this.recurse(source, round);
      for await (const batch of batches) yield* inputsOfBatches([batch], fanOut);
    } else {
      yield* inputsOfBatches(await this.batchesOf(source, round), fanOut);
    }
  }

  private async batchesOf(
    source: Exclude<PipelineSource, { kind: 'Scan' | 'Range' | 'Limit' | 'RecursiveUnion' }>,
    round: Round,
  ): Promise<readonly Batch[]> {
    switch (source.kind) {
      case 'LocalTableScan':
        return [batchOf(typesOf(source.output), source.rows)];
      case 'BuildRows': {
        const { rows, columns, marks } = await this.tableOf(source.join, round);
        return [
          {
            length: rows,
            columns: [...columns.slice(0, source.output.length), numberColumn(null, marks as Uint8Array)],
          },
        ];
      }
      case 'FinalAggregate':
        return this.aggregate(source, round);
      case 'Sort':
        return this.sort(source, round);
      case 'Window':
        return this.window(source, round);
      case 'CteScan':
        return round.once(`cte ${source.cteId}`, source.definition, () => this.gatherBatches(source, round));
      case 'WorkTableScan':
        return round.rowsOf(source.cteId);
    }
  }

  private async aggregate(node: FinalAggregate, round: Round): Promise<Batch[]> {
    const partials = await toArray(this.feed(node, round));
    if (partials.length === 1) return [partials[0].batch];
    const { program, traits } = generateMergeStage(node.child.child);
    const inputs = partitionsOf(partials, aggregateTypesOf(program.sink as AggregateSinkSpec)).map(inputOfSlices);
    const options = { traits, fanOut: 1, isStreamed: false, tally: this.tally };
    const merged = await toArray(new StageRun(this.threads, { program, tables: [], keySets: [] }, options).run(inputs));
    return merged.map((output) => output.batch);
  }

  private async sort(node: Sort, round: Round): Promise<Batch[]> {
    const slices = (await this.gatherBatches(node, round)).map(wholeBatch);
    const order = sortOrderOf(node.keys, node.output);
    return [await this.runSort({ slices, types: typesOf(node.output), order, limit: node.limit })];
  }

  private async window(node: Window, round: Round): Promise<Batch[]> {
    const input = node.child.output;
    const types = typesOf(input);
    const partitionKeys = node.partitionBy.map((expression) => ({ expression, descending: false, nullsFirst: false }));
    const order = sortOrderOf([...partitionKeys, ...node.orderBy], input);
    const window = windowSpecOf(node, input);
    const outputs = await toArray(this.feed(node, round));
    if (outputs.length === 0) return [];
    return Promise.all(
      partitionsOf(outputs, [...types, INT]).map((slices) => this.runSort({ slices, types, order, window })),
    );
  }

  private runSort(job: SortJob): Promise<Batch> {
    // A window frame may make each row visit all the others.
    const most = job.window ? IN_PLACE_ROWS / 16 : IN_PLACE_ROWS;
    return this.threads.call(inputOfSlices(job.slices).rows <= most ? 'main' : 'anyWorker', 'sort', () => job);
  }

  private async *limit(node: Limit, round: Round): AsyncGenerator<Batch> {
    const end = node.offset + (node.count ?? Infinity);
    if (node.count === 0) return;
    let seen = 0;
    for await (const { batch } of this.feed(node, round, 0, true)) {
      const [from, to] = [Math.max(node.offset - seen, 0), Math.min(end - seen, batch.length)];
      if (from < to) yield sliceBatch(batch, typesOf(node.output), from, to);
      seen += batch.length;
      if (seen >= end) return;
    }
  }

  private async *recurse(node: RecursiveUnion, outer: Round): AsyncGenerator<Batch> {
    const distinct = node.distinct ? new DistinctRows(typesOf(node.output)) : undefined;
    for (let outputs = this.feed(node, outer); ; ) {
      const batches: Batch[] = [];
      for await (const { batch } of outputs) {
        await this.threads.pause();
        const fresh = distinct ? distinct.keepNew(batch) : batch;
        if (fresh.length > 0) batches.push(fresh);
      }
      if (batches.length === 0) return;
      yield* batches;
      outputs = this.feed(node, new Round(outer, { cteId: node.cteId, batches }), 1);
    }
  }

  /** Runs one of the node's feeds. Its code is generated once, however many rounds run it. */
  private feed(node: PhysicalNode, round: Round, index = 0, isStreamed = false): AsyncGenerator<Output> {
    let stages = this.stages.get(node);
    if (!stages) {
      stages = feedsOf(node).map(({ plan, sink }) => generateStages(plan, sink));
      this.stages.set(node, stages);
    }
    return this.runStages(stages[index], round, isStreamed);
  }

  private async gatherBatches(node: PhysicalNode, round: Round): Promise<Batch[]> {
    return (await toArray(this.feed(node, round))).map((output) => output.batch);
  }

  private readonly tally = (message: string, count: number): void => {
    this.tallies.set(message, (this.tallies.get(message) ?? 0) + count);
  };
}

/** Bounds on how many rows the stage's loops visit for each input row. */
function fanOutOf({ operators, joins }: Stage, tables: readonly JoinTable[]): { least: number; most: number } {
  let least = 1;
  let most = 1;
  for (const operator of operators) {
    if (operator.kind === 'Expand') least *= operator.projections.length;
  }
  for (const [index, { rows, chain }] of tables.entries()) {
    if (joins[index].keys.length === 0) least *= Math.max(rows, 1);
    else if (chain !== null) most *= rows;
  }
  return { least, most: least * most };
}

async function toArray<T>(items: AsyncIterable<T>): Promise<T[]> {
  const array: T[] = [];
  for await (const item of items) array.push(item);
  return array;
}
