// Takes a nested column apart into leaves, each with the levels that say where its values belong.
import {
  type BytesColumn,
  type Column,
  isNullAt,
  type ListColumn,
  type NumberColumn,
  type StructColumn,
} from '../../../columnar/column.js';
import { rowRange } from '../../../columnar/take.js';
import type { DataType } from '../../../columnar/types.js';
import { SqlError, SqlState } from '../../../common/errors.js';

/** One slot for each value, and one for each NULL or empty list on the way down to the values. */
export interface Slots {
  /** The slot's row in the column, or `NO_ROW`. */
  readonly rows: Int32Array;
  readonly definitions: Int32Array;
  readonly repetitions: Int32Array;
  readonly maxDefinition: number;
  readonly maxRepetition: number;
}

export type LeafColumn = NumberColumn | BytesColumn;

export interface LeafData extends Slots {
  readonly column: LeafColumn;
}

export const NO_ROW = -1;

/** The slots at the top of the tree, which all columns share. */
export function slotsOfRows(length: number): Slots {
  const zeros = new Int32Array(length);
  return { rows: rowRange(0, length), definitions: zeros, repetitions: zeros, maxDefinition: 0, maxRepetition: 0 };
}

/** In the order of the file's leaves. */
export function leavesOfColumn(column: Column, type: DataType, outer: Slots, isKey = false): LeafData[] {
  if (isKey && column.validity && outer.rows.some((row) => row !== NO_ROW && isNullAt(column, row))) {
    throw new SqlError(SqlState.nullMapKey, 'a key of a map cannot be NULL');
  }
  const slots = isKey ? outer : withoutNulls(column, outer);
  switch (type.kind) {
    case 'struct':
      return type.fields.flatMap((field, index) =>
        leavesOfColumn((column as StructColumn).fields[index], field.type, slots),
      );
    case 'array':
      return leavesOfColumn((column as ListColumn).items, type.element, itemSlots(column as ListColumn, slots));
    case 'map': {
      const [keys, values] = ((column as ListColumn).items as StructColumn).fields;
      const entries = itemSlots(column as ListColumn, slots);
      return [...leavesOfColumn(keys, type.key, entries, true), ...leavesOfColumn(values, type.value, entries)];
    }
    default:
      return [{ ...slots, column: column as LeafColumn }];
  }
}

function withoutNulls(column: Column, outer: Slots): Slots {
  if (outer.maxDefinition === 0 && column.validity === null) {
    return { ...outer, definitions: new Int32Array(outer.rows.length).fill(1), maxDefinition: 1 };
  }
  const rows = outer.rows.slice();
  const definitions = outer.definitions.slice();
  for (let slot = 0; slot < rows.length; slot++) {
    if (rows[slot] === NO_ROW || isNullAt(column, rows[slot])) rows[slot] = NO_ROW;
    else definitions[slot]++;
  }
  return { ...outer, rows, definitions, maxDefinition: outer.maxDefinition + 1 };
}

function itemSlots({ offsets }: ListColumn, outer: Slots): Slots {
  const sizeOf = (row: number): number => (row === NO_ROW ? 0 : offsets[row + 1] - offsets[row]);
  const count = outer.rows.reduce((sum, row) => sum + Math.max(1, sizeOf(row)), 0);
  const rows = new Int32Array(count);
  const definitions = new Int32Array(count);
  const repetitions = new Int32Array(count);
  const maxRepetition = outer.maxRepetition + 1;
  for (let list = 0, slot = 0; slot < count; list++) {
    const row = outer.rows[list];
    const size = sizeOf(row);
    for (let item = 0; item < Math.max(1, size); item++, slot++) {
      rows[slot] = size === 0 ? NO_ROW : offsets[row] + item;
      definitions[slot] = outer.definitions[list] + (size === 0 ? 0 : 1);
      repetitions[slot] = item === 0 ? outer.repetitions[list] : maxRepetition;
    }
  }
  return { rows, definitions, repetitions, maxDefinition: outer.maxDefinition + 1, maxRepetition };
}
