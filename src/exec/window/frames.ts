// The frame of every row of a sorted batch.
import { isNullAt } from '../../columnar/column.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import type { Layout } from './layout.js';
import { columnOfOperand, readerOf, rowOrderOf } from './operands.js';
import type { BoundSpec, FrameSpec, Operand } from './spec.js';

/**
 * For each row, the range from `starts[row]` up to `ends[row]`, where start <= end. Among the ranges that are not
 * empty, neither bound ever moves back.
 */
export interface Ranges {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

/** A frame is one range, or with EXCLUDE two or three, in the order of their rows. */
export type Frames = readonly Ranges[];

type Side = 'start' | 'end';
type OffsetBound = Extract<BoundSpec, { offset: Operand }>;

export function framesOf(layout: Layout, { unit, start, end, exclude }: FrameSpec): Frames {
  const starts = boundsOf(layout, unit, start, 'start');
  const ends = boundsOf(layout, unit, end, 'end');
  for (let row = 0; row < layout.length; row++) ends[row] = Math.max(starts[row], ends[row]);
  if (exclude === undefined) return [{ starts, ends }];

  const currentWithinFrame = (currentUnit: 'rows' | 'groups', side: Side): Int32Array =>
    countedBounds(layout, currentUnit, 0, side).map((bound, row) => Math.min(Math.max(bound, starts[row]), ends[row]));
  const excluded = exclude === 'currentRow' ? 'rows' : 'groups';
  const before = { starts, ends: currentWithinFrame(excluded, 'start') };
  const after = { starts: currentWithinFrame(excluded, 'end'), ends };
  if (exclude !== 'ties') return [before, after];
  return [before, { starts: currentWithinFrame('rows', 'start'), ends: currentWithinFrame('rows', 'end') }, after];
}

function boundsOf(layout: Layout, unit: FrameSpec['unit'], bound: BoundSpec, side: Side): Int32Array {
  if (bound.kind === 'unbounded')
    return countedBounds(layout, 'rows', side === 'start' ? -layout.length : layout.length, side);
  if (!('offset' in bound)) return countedBounds(layout, unit === 'rows' ? 'rows' : 'groups', 0, side);
  if (unit === 'range') return rangeBounds(layout, bound, side);
  const count = countOf(layout, bound.offset, side);
  return countedBounds(layout, unit, bound.kind === 'preceding' ? 0 - count : count, side);
}

function nullOffset(side: Side): SqlError {
  return new SqlError(SqlState.nullValueNotAllowed, `frame ${side}ing offset must not be null`);
}

function countOf({ batch, length }: Layout, offset: Operand, side: Side): number {
  const read = readerOf(batch, offset);
  const count = read(0);
  if (count === null) throw nullOffset(side);
  if (Number(count) < 0) {
    throw new SqlError(SqlState.invalidPrecedingOrFollowingSize, `frame ${side}ing offset must not be negative`);
  }
  for (let row = 1; 'column' in offset && row < length; row++) {
    if (read(row) !== count) throw unsupported('a frame offset that changes from row to row');
  }
  return Math.min(Number(count), length);
}

/** The bound that lies a number of rows, or of groups of peers, from each row's own. */
function countedBounds(layout: Layout, unit: 'rows' | 'groups', offset: number, side: Side): Int32Array {
  const { partitions, length } = layout;
  const peers = unit === 'groups' ? layout.peers : undefined;
  const shift = side === 'end' ? offset + 1 : offset;
  const bounds = new Int32Array(length);
  for (let partition = 0; partition < partitions.count; partition++) {
    const first = partitions.starts[partition];
    const end = partitions.starts[partition + 1];
    for (let row = first; row < end; row++) {
      const bound = peers ? peers.starts[Math.min(Math.max(peers.runOfRow[row] + shift, 0), peers.count)] : row + shift;
      bounds[row] = Math.min(Math.max(bound, first), end);
    }
  }
  return bounds;
}

/** The frame begins at the first key that is not before the row's moved key, and ends at the first after it. */
function rangeBounds(layout: Layout, { offset, key }: OffsetBound, side: Side): Int32Array {
  const { batch, partitions } = layout;
  const [{ operand, descending, nullsFirst }] = layout.orderBy;
  const keys = columnOfOperand(batch, key ?? operand);
  const movedKeys = columnOfOperand(batch, offset);
  const order = rowOrderOf(keys, movedKeys, offset.type);
  const direction = descending ? -1 : 1;
  const passesEqualKeys = side === 'end';
  const bounds = new Int32Array(layout.length);
  for (let partition = 0; partition < partitions.count; partition++) {
    let first = partitions.starts[partition];
    let end = partitions.starts[partition + 1];
    // The frame of a NULL key is the NULL keys, whatever the offset.
    if (nullsFirst) while (first < end && isNullAt(keys, first)) first++;
    else while (end > first && isNullAt(keys, end - 1)) end--;
    const nullStart = nullsFirst ? partitions.starts[partition] : end;
    const nullEnd = nullsFirst ? first : partitions.starts[partition + 1];
    bounds.fill(side === 'start' ? nullStart : nullEnd, nullStart, nullEnd);

    for (let row = first, bound = first; row < end; row++) {
      if (isNullAt(movedKeys, row)) throw nullOffset(side);
      for (; bound < end; bound++) {
        const position = direction * order(bound, row);
        if (position > 0 || (position === 0 && !passesEqualKeys)) break;
      }
      bounds[row] = bound;
    }
  }
  return bounds;
}

export function isSameFrameAsBefore(frames: Frames, row: number): boolean {
  if (row === 0) return false;
  for (const { starts, ends } of frames) {
    if (starts[row] !== starts[row - 1] || ends[row] !== ends[row - 1]) return false;
  }
  return true;
}
