// The rows that a call looks at: those that pass its FILTER and are not NULL where it skips NULLs.
import { type Batch, isNullAt } from '../../columnar/column.js';
import type { Frames } from './frames.js';
import { readerOf } from './operands.js';
import type { Operand } from './spec.js';

/** An item is a position among the selected rows. */
export interface Selection {
  readonly rowOfItem: Int32Array;
  /** How many items lie before each row, and before the batch's end. */
  readonly itemsBefore: Int32Array;
}

export function selectRows(batch: Batch, notNull: readonly Operand[], filter?: Operand): Selection {
  const { length } = batch;
  const isSkipped = new Uint8Array(length);
  for (const operand of notNull) {
    if ('constant' in operand) {
      if (operand.constant === null) isSkipped.fill(1);
      continue;
    }
    const column = batch.columns[operand.column];
    for (let row = 0; column.validity !== null && row < length; row++) {
      if (isNullAt(column, row)) isSkipped[row] = 1;
    }
  }
  const passes = filter && readerOf(batch, filter);
  const rowOfItem = new Int32Array(length);
  const itemsBefore = new Int32Array(length + 1);
  let items = 0;
  for (let row = 0; row < length; row++) {
    if (isSkipped[row] === 0 && (passes === undefined || passes(row) === true)) rowOfItem[items++] = row;
    itemsBefore[row + 1] = items;
  }
  return { rowOfItem: rowOfItem.subarray(0, items), itemsBefore };
}

/** The same frames as ranges of items, so that whatever reads them meets no row to skip. */
export function itemFrames(frames: Frames, { rowOfItem, itemsBefore }: Selection): Frames {
  if (rowOfItem.length === itemsBefore.length - 1) return frames;
  const toItems = (bounds: Int32Array): Int32Array => {
    const items = new Int32Array(bounds.length);
    for (let row = 0; row < bounds.length; row++) items[row] = itemsBefore[bounds[row]];
    return items;
  };
  return frames.map(({ starts, ends }) => ({ starts: toItems(starts), ends: toItems(ends) }));
}
