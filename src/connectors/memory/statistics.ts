import { type Batch, countRows, formOf } from '../../columnar/column.js';
import { comparatorOf } from '../../columnar/compare.js';
import { valueAt } from '../../columnar/read.js';
import { type DataType, isText, type Schema } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import type { ColumnStatistics, TableStatistics } from '../source.js';

const SAMPLE_ROWS = 2048;
/** Its multiples, less their whole parts, fall evenly and never in step with a period in the data. */
const GOLDEN_RATIO = 0.6180339887498949;

export function sampleStatistics(schema: Schema, batches: readonly Batch[]): TableStatistics {
  const rows = countRows(batches);
  const places = samplePlaces(batches, rows);
  const columns = schema.map(({ type }, index) => {
    if (rows === 0 || (formOf(type) !== 'number' && !isText(type))) return {};
    const sample = places.map(({ batch, row }) => valueAt(batch.columns[index], type, row));
    return describeSample(sample, type, rows);
  });
  return { rows, columns };
}

function samplePlaces(batches: readonly Batch[], rows: number): { batch: Batch; row: number }[] {
  const count = Math.min(rows, SAMPLE_ROWS);
  const places: { batch: Batch; row: number }[] = [];
  let batchIndex = 0;
  let batchStart = 0;
  for (let index = 0; index < count; index++) {
    const jitter = count === rows ? 0 : (index * GOLDEN_RATIO) % 1;
    const position = Math.floor(((index + jitter) * rows) / count);
    while (position >= batchStart + batches[batchIndex].length) batchStart += batches[batchIndex++].length;
    places.push({ batch: batches[batchIndex], row: position - batchStart });
  }
  return places;
}

function describeSample(sample: readonly Value[], type: DataType, rows: number): ColumnStatistics {
  const present = sample.filter((value) => value !== null);
  const nullShare = 1 - present.length / sample.length;
  if (present.length === 0) return { nullShare };
  const compare = comparatorOf(type);
  return {
    min: present.reduce((a, b) => (compare(a, b) <= 0 ? a : b)),
    max: present.reduce((a, b) => (compare(a, b) >= 0 ? a : b)),
    distinct: estimateDistinct(present, rows * (1 - nullShare)),
    nullShare,
  };
}

/**
 * The more values are seen just once, the more there are that were not seen. Haas and Stokes's estimator is far too low
 * if one value fills much of the sample, and Chao's is a lower bound that does not mind that.
 */
function estimateDistinct(sample: readonly Value[], rows: number): number {
  const counts = new Map<Value, number>();
  for (const value of sample) counts.set(value, (counts.get(value) ?? 0) + 1);
  const [once, twice] = [1, 2].map((times) => [...counts.values()].filter((count) => count === times).length);
  const haasStokes = (sample.length * counts.size) / (sample.length - once + (once * sample.length) / rows);
  const unseen = Math.min((once * (once - 1)) / (2 * (twice + 1)), once * (rows / sample.length - 1));
  return Math.round(Math.max(haasStokes, counts.size + unseen));
}
