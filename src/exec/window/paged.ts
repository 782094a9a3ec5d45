// Evaluates a window over one partition that is too large for memory. Its sorted rows stay on disk, and are read a
// piece at a time. This is several times slower than evaluate.ts, and takes only frames that move simply.
import { createBuilder } from '../../columnar/builder.js';
import type { Batch, Column } from '../../columnar/column.js';
import { comparatorOf, withNulls } from '../../columnar/compare.js';
import { valueAt } from '../../columnar/read.js';
import type { DataType } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import type {
  AggregateOverload,
  CallSite,
  FunctionContext,
  WindowOverload,
  WindowPartition,
} from '../../functions/define.js';
import { overloadById } from '../../functions/registry.js';
import { loadPiece, type Piece } from '../memory/piece.js';
import type { BoundSpec, CallSpec, Operand, WindowSpec } from './spec.js';

const PAGES_HELD = 3;
/** An aggregate over a frame that loses rows is computed afresh for each row, so such a frame must be short. */
const WIDEST_SLIDING_FRAME = 1000;

export function canEvaluatePaged({ calls }: WindowSpec): boolean {
  return calls.every(({ kind, frame: { unit, start, end, exclude }, distinct, orderBy }) => {
    const isSimple = (bound: BoundSpec): boolean =>
      !('offset' in bound) || (unit === 'rows' && offsetOf(bound) !== undefined);
    if (exclude || distinct || orderBy.length > 0 || !isSimple(start) || !isSimple(end)) return false;
    if (kind === 'window' || start.kind === 'unbounded') return true;
    return end.kind !== 'unbounded' && (offsetOf(end) ?? 0) - (offsetOf(start) ?? 0) <= WIDEST_SLIDING_FRAME;
  });
}

/** How many rows after the current one a bound lies. */
function offsetOf(bound: BoundSpec): number | undefined {
  const count = 'offset' in bound && 'constant' in bound.offset ? bound.offset.constant : undefined;
  if (typeof count !== 'number' || count < 0) return undefined;
  return bound.kind === 'preceding' ? -count : count;
}

/** Gives each piece's rows with the calls' columns added. */
export function* evaluatePaged(
  pieces: readonly Piece[],
  types: readonly DataType[],
  spec: WindowSpec,
  context: FunctionContext,
): Generator<Batch> {
  const pages = new Pages(pieces, types);
  const readers = spec.calls.map((call) => {
    const site: CallSite = { args: call.args, type: call.type, context };
    const partition = new PagedPartition(pages, spec, call);
    if (call.kind === 'aggregate') return aggregateReader(partition, call, site);
    return (overloadById(call.overloadId) as WindowOverload).prepare(site)(partition);
  });
  for (const index of pieces.keys()) {
    const { first, batch } = pages.page(index);
    const added = spec.calls.map(({ type }, call): Column => {
      const builder = createBuilder(type, batch.length);
      for (let row = 0; row < batch.length; row++) builder.set(row, readers[call](first + row));
      return builder.finish();
    });
    yield { length: batch.length, columns: [...batch.columns, ...added] };
  }
}

interface Page {
  readonly first: number;
  readonly batch: Batch;
}

class Pages {
  readonly size: number;
  private readonly firstRows: number[] = [];
  /** In order of last use. */
  private readonly held = new Map<number, Page>();
  private last: Page = { first: 0, batch: { length: 0, columns: [] } };

  constructor(
    private readonly pieces: readonly Piece[],
    private readonly types: readonly DataType[],
  ) {
    let rows = 0;
    for (const { from, to } of pieces) {
      this.firstRows.push(rows);
      rows += to - from;
    }
    this.size = rows;
  }

  page(index: number): Page {
    const page = this.held.get(index) ?? {
      first: this.firstRows[index],
      batch: loadPiece(this.pieces[index], this.types),
    };
    this.held.delete(index);
    this.held.set(index, page);
    if (this.held.size > PAGES_HELD) this.held.delete(this.held.keys().next().value as number);
    return page;
  }

  read(operand: Operand, row: number): Value {
    if ('constant' in operand) return operand.constant;
    if (row < this.last.first || row >= this.last.first + this.last.batch.length) {
      this.last = this.page(this.firstRows.findLastIndex((first) => first <= row));
    }
    return valueAt(this.last.batch.columns[operand.column], operand.type, row - this.last.first);
  }
}

/** It is asked about rows in order, so it finds each group of peers once. */
class PagedPartition implements WindowPartition {
  readonly size: number;
  ignoreNulls: boolean;
  private readonly peers = { start: 0, end: 0, group: -1 };
  private readonly orders: readonly ((a: Value, b: Value) => number)[];

  constructor(
    readonly pages: Pages,
    private readonly spec: WindowSpec,
    private readonly call: CallSpec,
  ) {
    this.size = pages.size;
    this.ignoreNulls = call.ignoreNulls;
    this.orders = spec.orderBy.map(({ operand }) => withNulls(comparatorOf(operand.type), 'last'));
  }

  argument(index: number, row: number): Value {
    return this.pages.read(this.call.args[index], row);
  }

  peerStart(row: number): number {
    return this.peersOf(row).start;
  }

  peerEnd(row: number): number {
    return this.peersOf(row).end;
  }

  peerGroup(row: number): number {
    return this.peersOf(row).group;
  }

  rowAfter(row: number, offset: number): number {
    return offset === 0 ? row : this.count(row + Math.sign(offset), offset, 0, this.size);
  }

  frameRow(row: number, nth: number): number {
    const [start, end] = [this.bound(row, 'start'), this.bound(row, 'end')];
    return this.count(nth > 0 ? start : end - 1, nth, start, end);
  }

  bound(row: number, side: 'start' | 'end'): number {
    const { frame } = this.call;
    if (frame[side].kind === 'unbounded') return side === 'start' ? 0 : this.size;
    if (frame.unit !== 'rows') return this.peersOf(row)[side];
    return Math.min(Math.max(row + (offsetOf(frame[side]) ?? 0) + (side === 'end' ? 1 : 0), 0), this.size);
  }

  /** The nth row that counts, going from `first` forwards or, if negative, backwards. -1 if it is not in the range. */
  private count(first: number, nth: number, start: number, end: number): number {
    const step = Math.sign(nth);
    let row = this.ignoreNulls ? first : first + nth - step;
    for (let left = this.ignoreNulls ? Math.abs(nth) : 1; row >= start && row < end; row += step) {
      if ((!this.ignoreNulls || this.argument(0, row) !== null) && --left === 0) return row;
    }
    return -1;
  }

  private peersOf(row: number): { start: number; end: number; group: number } {
    const { peers, pages, orders } = this;
    const keys = this.spec.orderBy;
    while (row >= peers.end) {
      peers.start = peers.end++;
      peers.group++;
      const values = keys.map(({ operand }) => pages.read(operand, peers.start));
      const isPeer = (other: number): boolean =>
        keys.every(({ operand }, key) => orders[key](values[key], pages.read(operand, other)) === 0);
      while (peers.end < this.size && isPeer(peers.end)) peers.end++;
    }
    return peers;
  }
}

function aggregateReader(partition: PagedPartition, call: CallSpec, site: CallSite): (row: number) => Value {
  const overload = overloadById(call.overloadId) as AggregateOverload;
  const accumulator = overload.prepare(site);
  const skipsFirst = call.ignoreNulls ? 1 : 0;
  const strictArguments = overload.acceptsNulls ? skipsFirst : call.args.length;
  const held = { start: 0, end: 0, state: accumulator.create(), value: undefined as Value | undefined };
  return (row) => {
    const [start, end] = [partition.bound(row, 'start'), partition.bound(row, 'end')];
    if (start !== held.start) Object.assign(held, { start, end: start, state: accumulator.create(), value: undefined });
    for (; held.end < end; held.end++) {
      if (call.filter && partition.pages.read(call.filter, held.end) !== true) continue;
      const args = call.args.map((_, index) => partition.argument(index, held.end));
      if (args.some((value, index) => value === null && index < strictArguments)) continue;
      held.state = accumulator.add(held.state, args);
      held.value = undefined;
    }
    if (held.value === undefined) held.value = accumulator.finish(held.state);
    return held.value;
  };
}
