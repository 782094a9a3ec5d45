import { type DataType, INT, isText } from '../../columnar/types.js';
import type { FunctionContext } from '../../functions/define.js';
import { taskBytes } from '../memory/budget.js';
import type { Piece } from '../memory/piece.js';
import type { Arena } from '../memory/pool.js';
import type { QueryMemory } from '../memory/query-memory.js';
import { GroupTable } from './group-table.js';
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

export function aggregateTypesOf({ keyTypes, states }: AggregateSinkSpec): DataType[] {
  return [...keyTypes, ...states.map(stateTypeOf), INT];
}

export class AggregateSink implements SinkState {
  readonly isSatisfied = false;
  table: GroupTable;
  private readonly scratch: Arena;

  constructor(
    private readonly spec: AggregateSinkSpec,
    private readonly memory: QueryMemory,
    private readonly context: FunctionContext,
  ) {
    this.scratch = memory.createArena();
    this.table = this.createTable();
  }

  reserve(rows: number): void {
    this.table.reserve(rows);
  }

  drain(): Piece[] {
    const { size } = this.table;
    const most = this.spec.keyTypes.some(isText) ? PARTIAL_TEXT_GROUPS : PARTIAL_GROUPS;
    const isLarge = size >= FEWEST_PARTIAL_GROUPS && this.scratch.bytes > 2 * taskBytes(this.memory.budget);
    if (this.spec.partitionLevel === undefined || (size < most && !isLarge)) return [];
    const pieces = this.copyOut();
    this.scratch.releaseAll();
    this.table = this.createTable();
    if (!isLarge) this.table.reserve(PARTIAL_GROUPS);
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
    return new GroupTable(this.spec.keyTypes, states, this.scratch);
  }
}
