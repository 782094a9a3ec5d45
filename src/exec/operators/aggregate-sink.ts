import { concatBatches } from '../../columnar/take.js';
import { type DataType, INT } from '../../columnar/types.js';
import type { Arena } from '../memory.js';
import { GroupTable } from './group-table.js';
import { PARTITION_THRESHOLD, partitionBatch } from './partition.js';
import type { Output, SinkContext, SinkState } from './sink.js';
import { createState, type StateSpec, stateTypeOf } from './states.js';

export interface AggregateSinkSpec {
  readonly kind: 'aggregate';
  readonly keyTypes: readonly DataType[];
  readonly states: readonly StateSpec[];
  /** Its groups will be merged with others, so it may give them up early. */
  readonly isPartial: boolean;
}

/** A partial table starts afresh near this size, to stay in the processor's cache. */
const PARTIAL_GROUPS = 120_000;

export function aggregateTypesOf({ keyTypes, states }: AggregateSinkSpec): DataType[] {
  return [...keyTypes, ...states.map(stateTypeOf), INT];
}

export class AggregateSink implements SinkState {
  readonly isSatisfied = false;
  table: GroupTable;
  private readonly scratch: Arena;

  constructor(
    private readonly spec: AggregateSinkSpec,
    private readonly context: SinkContext,
  ) {
    this.scratch = context.createScratch();
    this.table = this.createTable();
  }

  reserve(rows: number): void {
    this.table.reserve(rows);
  }

  drain(): Output | undefined {
    if (!this.spec.isPartial || this.table.size < PARTIAL_GROUPS) return undefined;
    const output = this.finish();
    this.table = this.createTable();
    this.table.reserve(PARTIAL_GROUPS);
    return output;
  }

  finish(): Output | undefined {
    const output = this.table.size === 0 ? undefined : this.copyOut();
    this.scratch.releaseAll();
    return output;
  }

  private copyOut(): Output {
    const types = aggregateTypesOf(this.spec);
    const groups = this.table.finish();
    const isPartitioned = this.spec.isPartial && groups.length >= PARTITION_THRESHOLD;
    const { batch, bounds }: Output = isPartitioned ? partitionBatch(groups, types, this.scratch) : { batch: groups };
    return { batch: concatBatches([batch], types, this.context.memory), bounds };
  }

  private createTable(): GroupTable {
    const states = this.spec.states.map((state) => createState(state, this.scratch, this.context.functions));
    return new GroupTable(this.spec.keyTypes, states, this.scratch);
  }
}
