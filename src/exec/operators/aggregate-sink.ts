import { type DataType, INT, isText } from '../../columnar/types.js';
import type { FunctionContext } from '../../functions/define.js';
import { taskBytes } from '../memory/budget.js';
import type { Piece } from '../memory/piece.js';
import type { Arena } from '../memory/pool.js';
import type { QueryMemory } from '../memory/query-memory.js';
import { CACHED_GROUPS, GroupTable } from './group-table.js';
import { keepExchanged } from './partition.js';
import type { SinkState } from './sink.js';
import { createState, type StateSpec, stateTypeOf } from './states.js';

export interface AggregateSinkSpec {
  readonly kind: 'aggregate';
  readonly keyTypes: readonly DataType[];
  readonly states: readonly StateSpec[];
  /** Set if its groups will be merged with others: it may then give them up early, partitioned at this level. */
  readonly partitionLevel?: number;
}

/** A partial table starts afresh near this size, to stay in the processor's cache. */
const PARTIAL_GROUPS = 250_000;
/** Giving up text keys and merging them again costs more than missing the cache does. */
const PARTIAL_TEXT_GROUPS = 1_000_000;
const FEWEST_PARTIAL_GROUPS = 1024;
/** A table that does not fit the cache must put so many times more rows in a group than one that does. */
const WORTHWHILE_GAIN = 1.3;

export function aggregateTypesOf({ keyTypes, states }: AggregateSinkSpec): DataType[] {
  return [...keyTypes, ...states.map(stateTypeOf), INT];
}

export class AggregateSink implements SinkState {
  readonly isSatisfied = false;
  table: GroupTable;
  private readonly scratch: Arena;
  private rows = 0;
  /** What the first table had reached when it outgrew the cache. */
  private cachedRowsPerGroup?: number;
  private forgets = false;

  constructor(
    private readonly spec: AggregateSinkSpec,
    private readonly memory: QueryMemory,
    private readonly context: FunctionContext,
  ) {
    this.scratch = memory.createArena();
    this.table = this.createTable();
  }

  reserve(rows: number): void {
    this.rows += rows;
    this.table.reserve(rows);
  }

  /** Only a sink that merges is a task's own. Each of its rows was a group of some thread's. */
  expect(rows: number): void {
    if (this.spec.keyTypes.length > 0) this.table.expect(Math.min(Math.ceil(rows / 2), PARTIAL_GROUPS));
  }

  drain(): Piece[] {
    const { size } = this.table;
    if (size >= CACHED_GROUPS) this.cachedRowsPerGroup ??= this.rows / size;
    const most = this.spec.keyTypes.some(isText) ? PARTIAL_TEXT_GROUPS : PARTIAL_GROUPS;
    const isLarge = size >= FEWEST_PARTIAL_GROUPS && this.scratch.bytes > 2 * taskBytes(this.memory.budget);
    if (this.spec.partitionLevel === undefined || (size < most && !isLarge)) return [];
    const pieces = this.copyOut();
    this.scratch.releaseAll();
    // Either equal keys come together, or there are too many keys for any table to meet them again.
    this.forgets ||= !isLarge && this.rows / size < WORTHWHILE_GAIN * (this.cachedRowsPerGroup ?? 0);
    this.rows = 0;
    this.table = this.createTable();
    if (!isLarge) this.table.expect(PARTIAL_GROUPS);
    return pieces;
  }

  finish(): Piece[] {
    const pieces = this.table.size === 0 ? [] : this.copyOut();
    this.memory.dispose(this.scratch);
    return pieces;
  }

  private copyOut(): Piece[] {
    const { spec, memory } = this;
    const [groups, types] = [this.table.finish(), aggregateTypesOf(spec)];
    const isWhole = spec.partitionLevel === undefined || spec.keyTypes.length === 0;
    return isWhole ? memory.keep(groups, types) : keepExchanged(groups, types, spec.partitionLevel, memory);
  }

  private createTable(): GroupTable {
    const states = this.spec.states.map((state) => createState(state, this.scratch, this.context));
    return new GroupTable(this.spec.keyTypes, states, this.scratch, this.forgets);
  }
}
