// What the footer says of a chunk's values.
import type { BytesColumn, NumberColumn } from '../../../columnar/column.js';
import { wideAt } from '../../../columnar/read.js';
import { compareRows, type Dictionary } from './dictionary.js';
import type { LeafColumn } from './levels.js';
import type { ColumnMetaData, SchemaElement } from './types.js';

type Statistics = NonNullable<ColumnMetaData['statistics']> & { nan_count?: bigint };
type Bounds = Pick<Statistics, 'min_value' | 'max_value'>;

/** Longer bounds would swell the footer. */
export const MAX_BOUND_BYTES = 256;

/** `rows` are those with values. */
export function statisticsOf(
  column: LeafColumn,
  rows: Int32Array,
  element: SchemaElement,
  dictionary?: Dictionary,
): Statistics {
  const bounds = boundsOfRows(column, dictionary?.rows ?? rows, element);
  const statistics = { ...bounds, distinct_count: dictionary && BigInt(dictionary.rows.length) };
  if (column.form === 'bytes' || !isFloating(element)) return statistics;
  const nans = bounds.min_value === undefined ? rows.filter((row) => Number.isNaN(column.values[row])).length : 0;
  return { ...statistics, nan_count: BigInt(nans) };
}

const isFloating = ({ type }: SchemaElement): boolean => type === 'FLOAT' || type === 'DOUBLE';

function boundsOfRows(column: LeafColumn, rows: Int32Array, element: SchemaElement): Bounds {
  if (rows.length === 0) return {};
  return column.form === 'bytes' ? boundsOfBytes(column, rows) : boundsOfNumbers(column, rows, element);
}

function boundsOfBytes(column: BytesColumn, rows: Int32Array): Bounds {
  let least = rows[0];
  let greatest = rows[0];
  for (let index = 1; index < rows.length; index++) {
    if (compareRows(column, rows[index], least) < 0) least = rows[index];
    else if (compareRows(column, rows[index], greatest) > 0) greatest = rows[index];
  }
  const [min, max] = [least, greatest].map((row) => column.data.subarray(column.starts[row], column.ends[row]));
  if (Math.max(min.length, max.length) > MAX_BOUND_BYTES) return {};
  return { min_value: new Uint8Array(min), max_value: new Uint8Array(max) };
}

function boundsOfNumbers(column: NumberColumn, rows: Int32Array, element: SchemaElement): Bounds {
  let min = Infinity;
  let max = -Infinity;
  for (let index = 0; index < rows.length; index++) {
    min = Math.min(min, column.values[rows[index]]);
    max = Math.max(max, column.values[rows[index]]);
  }
  if (isFloating(element)) {
    // Readers disagree on what bounds mean beside a NaN. The format wants the lower zero as a minimum, and the upper as a maximum.
    return Number.isNaN(min) ? {} : { min_value: min === 0 ? -0 : min, max_value: max === 0 ? 0 : max };
  }
  if (Number.isNaN(min)) {
    let least = wideAt(column, rows[0]);
    let greatest = least;
    for (const row of rows) {
      const value = wideAt(column, row);
      if (value < least) least = value;
      else if (value > greatest) greatest = value;
    }
    return { min_value: BigInt(least), max_value: BigInt(greatest) };
  }
  // The footer's writer takes a decimal for unscaled only if it is a bigint.
  return element.converted_type === 'DECIMAL'
    ? { min_value: BigInt(min), max_value: BigInt(max) }
    : { min_value: min, max_value: max };
}
