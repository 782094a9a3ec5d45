// Reading and comparing the rows of a window's operands.
import { createBuilder } from '../../columnar/builder.js';
import { compareBytes } from '../../columnar/bytes.js';
import { type Batch, type Column, isNullAt } from '../../columnar/column.js';
import { comparatorOf, compareDoubles, comparesAsBytes } from '../../columnar/compare.js';
import { valueAt } from '../../columnar/read.js';
import type { DataType } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import type { KeySpec, Operand } from './spec.js';

export type RowOrder = (row: number, other: number) => number;

export function columnOfOperand(batch: Batch, operand: Operand): Column {
  if ('column' in operand) return batch.columns[operand.column];
  const builder = createBuilder(operand.type, batch.length);
  for (let row = 0; row < batch.length; row++) builder.set(row, operand.constant);
  return builder.finish();
}

export function readerOf(batch: Batch, operand: Operand): (row: number) => Value {
  if ('constant' in operand) return () => operand.constant;
  const column = batch.columns[operand.column];
  return (row) => valueAt(column, operand.type, row);
}

/** Compares a row of `left` with one of `right`. Neither may be NULL. */
export function rowOrderOf(left: Column, right: Column, type: DataType, nullsInside?: 'first' | 'last'): RowOrder {
  if (left.form === 'number' && right.form === 'number' && left.exact === null && right.exact === null) {
    const [a, b] = [left.values, right.values];
    return (row, other) => compareDoubles(a[row], b[other]);
  }
  if (left.form === 'bytes' && right.form === 'bytes' && comparesAsBytes(type)) {
    return (row, other) => {
      const a = left.codes === null ? row : left.codes[row];
      const b = right.codes === null ? other : right.codes[other];
      return compareBytes(left.data, left.starts[a], left.ends[a], right.data, right.starts[b], right.ends[b]);
    };
  }
  const compare = comparatorOf(type, nullsInside);
  return (row, other) => compare(valueAt(left, type, row), valueAt(right, type, other));
}

export function sortOrderOf(batch: Batch, keys: readonly KeySpec[]): RowOrder {
  const orders = keys.map(({ operand, descending, nullsFirst, nullsInside }): RowOrder => {
    const column = columnOfOperand(batch, operand);
    const order = rowOrderOf(column, column, operand.type, nullsInside);
    return (row, other) => {
      const [isNull, isOtherNull] = [isNullAt(column, row), isNullAt(column, other)];
      if (isNull || isOtherNull) return (Number(isNull) - Number(isOtherNull)) * (nullsFirst ? -1 : 1);
      return descending ? order(other, row) : order(row, other);
    };
  });
  return orders.reduce((first, next) => (row, other) => first(row, other) || next(row, other));
}
