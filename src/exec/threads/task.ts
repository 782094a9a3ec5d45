// One piece of input going through one stage, a little at a time.

import { heapAllocator } from '../../columnar/allocator.js';
import { NumberBuilder } from '../../columnar/builder.js';
import type { Batch } from '../../columnar/column.js';
import type { DataType } from '../../columnar/types.js';
import { addWide, multiplyWide, type Wide } from '../../columnar/wide.js';
import { loadReader } from '../../connectors/registry.js';
import type { ReadContext, ScanRequest, Split, SplitReader } from '../../connectors/source.js';
import { batchUnder, type Piece } from '../memory/piece.js';
import { failCancelled } from '../runtime/library.js';
import type { LinkedLoop } from '../runtime/linked-loop.js';
import { BLOCK_ROWS, type LookAhead } from '../runtime/look-ahead.js';
import type { Environment } from '../runtime/program.js';
import type { Selection } from '../runtime/selection.js';

interface Slice {
  readonly batch: Batch;
  readonly from: number;
  readonly to: number;
}

/** `rows` is an estimate for a split, and exact for the others. */
export type TaskInput = { readonly rows: number } & (
  | {
      readonly kind: 'split';
      readonly format: string;
      readonly split: Split;
      readonly request: ScanRequest;
      readonly mayBlock: boolean;
      /** The source's own, which runs only on the main thread. */
      readonly read?: SplitReader;
    }
  | { readonly kind: 'pieces'; readonly pieces: readonly Piece[] }
  | { readonly kind: 'range'; readonly type: DataType; readonly start: Wide; readonly step: Wide }
);

export interface TaskProgress {
  readonly pieces: readonly Piece[];
  readonly isDone: boolean;
  readonly readMs: number;
  readonly loopMs: number;
}

/** A task hands the thread back after this long, so that other queries get their turn. */
const TURN_MS = 25;
/** Where a row may multiply, the rows of one call grow while it takes under this, and shrink if far over. */
const CALL_MS = 1;
const CLOSE_MS = 1000;

export interface TaskCode {
  readonly loop: LinkedLoop<Environment>;
  readonly selection?: Selection;
  readonly lookAhead?: LookAhead;
  readonly multipliesRows: boolean;
  /** What the stage's tasks on this thread have learnt. */
  rowsPerCall: number;
}

/** Shared by all tasks of a thread, since none yields between selecting rows and using them. */
let selected = new Int32Array(0);

/** Even a module that is loaded already takes a while to import. */
const readers = new Map<string, SplitReader>();

export class Task {
  private readonly slices: AsyncIterator<Slice>;
  private readonly mayBlock: boolean;
  /** A read that outlasted the last turn. */
  private awaited?: Promise<IteratorResult<Slice>>;
  private current?: Slice;
  private position = 0;

  constructor(
    input: TaskInput,
    private readonly code: TaskCode,
    private readonly env: Environment,
    private readonly reading: ReadContext,
  ) {
    this.slices = slicesOf(input, reading);
    this.mayBlock = input.kind === 'split' && input.mayBlock;
  }

  /** Runs until the input ends, the sink gives up rows, or the turn is over. */
  async advance(): Promise<TaskProgress> {
    const { sink, cancelled } = this.env;
    const started = performance.now();
    let readMs = 0;
    const progress = (pieces: readonly Piece[], isDone: boolean): TaskProgress => {
      return { pieces, isDone, readMs, loopMs: performance.now() - started - readMs };
    };
    while (!sink.isSatisfied) {
      if (cancelled[0] !== 0) failCancelled();
      if (!this.current || this.position === this.current.to) {
        readMs -= performance.now();
        const next = await (this.mayBlock ? this.nextWithinTurn() : this.slices.next());
        readMs += performance.now();
        if (!next) return progress([], false);
        if (next.done) break;
        this.current = next.value;
        this.position = next.value.from;
      }
      const now = this.runLoop(this.current);
      const pieces = sink.drain();
      if (pieces.length > 0 || now > started + TURN_MS) return progress(pieces, false);
    }
    return progress([], true);
  }

  /** In place of `advance`, for a task whose input is these pieces. */
  runThrough(pieces: readonly Piece[]): Piece[] {
    const { sink } = this.env;
    const given: Piece[] = [];
    for (const piece of pieces) {
      const slice = sliceOf(piece);
      for (this.position = slice.from; this.position < slice.to && !sink.isSatisfied; ) {
        this.runLoop(slice);
        given.push(...sink.drain());
      }
    }
    return given;
  }

  async close(): Promise<void> {
    const closed = Promise.allSettled([this.awaited, this.slices.return?.()]);
    // A reader cannot be closed while it waits, and one that ignores the signal must not hold up the query's end.
    await (this.awaited ? within(CLOSE_MS, closed) : closed);
  }

  /** A slow database must not keep the thread from other queries. */
  private async nextWithinTurn(): Promise<IteratorResult<Slice> | undefined> {
    this.awaited ??= this.slices.next();
    const next = await within(TURN_MS, this.awaited);
    if (next) this.awaited = undefined;
    return next;
  }

  private runLoop(slice: Slice): number {
    const { code, env, position: from } = this;
    const { selection, multipliesRows } = code;
    const to = Math.min(from + code.rowsPerCall, slice.to);
    const started = performance.now();
    this.position = to;
    if (selection) {
      if (selected.length < to - from) selected = new Int32Array(to - from);
      env.selected = selected;
      env.selectedBase = from;
      this.runRows(slice.batch, 0, selection.select(slice.batch.columns, from, to, selected));
    } else {
      this.runRows(slice.batch, from, to);
    }
    const now = performance.now();
    if (!multipliesRows) return now;
    if (now - started < CALL_MS) code.rowsPerCall = Math.min(4 * code.rowsPerCall, this.reading.batchRows);
    else if (now - started > 8 * CALL_MS) code.rowsPerCall = Math.ceil(code.rowsPerCall / 2);
    return now;
  }

  private runRows(batch: Batch, from: number, to: number): void {
    const { env } = this;
    const { loop, lookAhead } = this.code;
    env.sink.reserve(to - from);
    if (!lookAhead?.pays(batch, env)) {
      env.hashes = null;
      loop.run(batch.columns, from, to, env);
      return;
    }
    for (let first = from; first < to; first += BLOCK_ROWS) {
      const end = Math.min(first + BLOCK_ROWS, to);
      lookAhead.run(batch, first, end, env);
      loop.run(batch.columns, first, end, env);
    }
  }
}

/** Undefined if it takes longer. */
function within<T>(milliseconds: number, work: Promise<T>): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => resolve(undefined), milliseconds);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

const sliceOf = (piece: Piece): Slice => ({ batch: batchUnder(piece), from: piece.from, to: piece.to });

async function* slicesOf(input: TaskInput, reading: ReadContext): AsyncGenerator<Slice> {
  if (input.kind === 'pieces') {
    for (const piece of input.pieces) yield sliceOf(piece);
  } else if (input.kind === 'range') {
    yield* rangeSlices(input, reading.batchRows);
  } else {
    const read = input.read ?? readers.get(input.format) ?? (await loadReader(input.format));
    if (!input.read) readers.set(input.format, read);
    for await (const batch of read(input.split, input.request, reading)) yield { batch, from: 0, to: batch.length };
  }
}

function* rangeSlices({ type, start, step, rows }: TaskInput & { kind: 'range' }, batchRows: number): Generator<Slice> {
  const builder = new NumberBuilder(type, Math.min(rows, batchRows), heapAllocator);
  for (let done = 0; done < rows; done += batchRows) {
    const length = Math.min(rows - done, batchRows);
    fillRange(builder, addWide(start, multiplyWide(done, step)), step, length);
    yield { batch: { length, columns: [builder.finish()] }, from: 0, to: length };
  }
}

function fillRange(builder: NumberBuilder, start: Wide, step: Wide, length: number): void {
  const span = multiplyWide(length, step);
  if (typeof start === 'number' && typeof span === 'number' && typeof addWide(start, span) === 'number') {
    const { values } = builder;
    for (let row = 0; row < length; row++) values[row] = start + row * (step as number);
  } else {
    for (let row = 0; row < length; row++) builder.set(row, addWide(start, multiplyWide(row, step)));
  }
}
