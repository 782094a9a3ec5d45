// count, sum, min and max over every row's frame, in constant time a row however wide the frames are.
import { type Allocator, allocateArray } from '../../columnar/allocator.js';
import { allValid, type Column, markNull, type NumberColumn, numberColumn } from '../../columnar/column.js';
import { wideAt } from '../../columnar/read.js';
import { takeColumn } from '../../columnar/take.js';
import { BIGINT, type DataType, DOUBLE, isFloating } from '../../columnar/types.js';
import { addWide, subtractWide, type Wide } from '../../columnar/wide.js';
import type { Fold } from '../../functions/define.js';
import type { Frames, Ranges } from './frames.js';
import { type RowOrder, rowOrderOf } from './operands.js';

export type FrameFold = Exclude<Fold, 'count' | 'squares'>;

export interface TypedColumn {
  readonly column: Column;
  readonly type: DataType;
}

export interface FoldInput {
  readonly length: number;
  /** Ranges of items. */
  readonly frames: Frames;
  readonly rowOfItem: Int32Array;
  readonly allocator: Allocator;
}

/** Up to this many doubles are added afresh from the left, so that they round just as in PostgreSQL and Spark. */
const SHORT_FRAME = 32;

export function countFrames({ length, frames, allocator }: FoldInput): TypedColumn {
  const counts = zeros(length, allocator);
  for (const { starts, ends } of frames) {
    for (let row = 0; row < length; row++) counts[row] += ends[row] - starts[row];
  }
  return { column: numberColumn(null, counts), type: BIGINT };
}

/** A sum too large for doubles comes as a column of objects, since it may pass 128 bits. */
export function foldFrames(fold: FrameFold, { column, type }: TypedColumn, input: FoldInput): TypedColumn {
  const validity = markEmptyFrames(input);
  if (fold !== 'sum') {
    const order = rowOrderOf(column, column, type);
    const rows = leastRows(fold === 'max' ? (row, other) => order(other, row) : order, input);
    return { column: { ...takeColumn(column, type, rows, input.allocator), validity }, type };
  }
  const numbers = column as NumberColumn;
  if (isFloating(type)) return { column: numberColumn(validity, doubleSums(numbers, input)), type: DOUBLE };
  const sums = safeIntegerSums(numbers, input);
  return {
    column: sums ? numberColumn(validity, sums) : { form: 'object', validity, values: wideSums(numbers, input) },
    type: BIGINT,
  };
}

function zeros(length: number, allocator: Allocator): Float64Array {
  return allocateArray<Float64Array>(Float64Array, length, allocator).fill(0);
}

function markEmptyFrames({ length, frames }: FoldInput): Uint8Array | null {
  let validity: Uint8Array | null = null;
  for (let row = 0; row < length; row++) {
    let part = 0;
    while (part < frames.length && frames[part].starts[row] === frames[part].ends[row]) part++;
    if (part < frames.length) continue;
    validity ??= allValid(length);
    markNull(validity, row);
  }
  return validity;
}

/** Differences of running totals, which are exact while no sum of the values can pass 2^53. */
function safeIntegerSums(
  { values }: NumberColumn,
  { length, frames, rowOfItem, allocator }: FoldInput,
): Float64Array | undefined {
  const totals = new Float64Array(rowOfItem.length + 1);
  let magnitude = 0;
  for (let item = 0; item < rowOfItem.length; item++) {
    const value = values[rowOfItem[item]];
    totals[item + 1] = totals[item] + value;
    magnitude += Math.abs(value);
  }
  // A value past 2^53 is NaN here, and fails this too.
  if (!(magnitude <= Number.MAX_SAFE_INTEGER)) return undefined;
  const sums = zeros(length, allocator);
  for (const { starts, ends } of frames) {
    for (let row = 0; row < length; row++) sums[row] += totals[ends[row]] - totals[starts[row]];
  }
  return sums;
}

function wideSums(column: NumberColumn, { length, frames, rowOfItem }: FoldInput): Wide[] {
  const totals: Wide[] = [0];
  for (const [item, row] of rowOfItem.entries()) totals.push(addWide(totals[item], wideAt(column, row)));
  return Array.from({ length }, (_, row) =>
    frames.reduce<Wide>(
      (sum, { starts, ends }) => addWide(sum, subtractWide(totals[ends[row]], totals[starts[row]])),
      0,
    ),
  );
}

function doubleSums({ values }: NumberColumn, { length, frames, rowOfItem, allocator }: FoldInput): Float64Array {
  const items = new Float64Array(rowOfItem.length);
  for (let item = 0; item < items.length; item++) items[item] = values[rowOfItem[item]];
  const sums = zeros(length, allocator);
  for (const ranges of frames) addDoubleSums(items, ranges, sums);
  return sums;
}

/**
 * Taking a double away again would leave its rounding, or its infinity, behind. So a range is cut at `split`: before
 * it are sums from each item up to the split, and after it is one running sum. Each item is added at most twice.
 */
function addDoubleSums(items: Float64Array, { starts, ends }: Ranges, sums: Float64Array): void {
  const upToSplit = new Float64Array(items.length + 1);
  let split = 0;
  let reached = 0;
  let afterSplit = 0;
  for (let row = 0; row < sums.length; row++) {
    const start = starts[row];
    const end = ends[row];
    if (end - start <= SHORT_FRAME) {
      for (let item = start; item < end; item++) sums[row] += items[item];
      continue;
    }
    if (start > split) {
      reached = Math.max(reached, start);
      split = reached;
      afterSplit = 0;
      for (let item = split - 1; item >= start; item--) upToSplit[item] = items[item] + upToSplit[item + 1];
    }
    for (; reached < end; reached++) afterSplit += items[reached];
    sums[row] += upToSplit[start] + afterSplit;
  }
}

/** The row with the least value in each frame, or row 0 for an empty frame. */
function leastRows(order: RowOrder, { length, frames, rowOfItem }: FoldInput): Int32Array {
  const least = new Int32Array(length).fill(-1);
  // The items that may yet be the least: each is less than every item after it.
  const queue = new Int32Array(rowOfItem.length);
  for (const { starts, ends } of frames) {
    let [head, tail, reached] = [0, 0, 0];
    for (let row = 0; row < length; row++) {
      if (starts[row] === ends[row]) continue;
      for (; reached < ends[row]; reached++) {
        while (tail > head && order(rowOfItem[queue[tail - 1]], rowOfItem[reached]) >= 0) tail--;
        queue[tail++] = reached;
      }
      while (queue[head] < starts[row]) head++;
      const candidate = rowOfItem[queue[head]];
      if (least[row] < 0 || order(candidate, least[row]) < 0) least[row] = candidate;
    }
  }
  for (let row = 0; row < length; row++) least[row] = Math.max(least[row], 0);
  return least;
}
