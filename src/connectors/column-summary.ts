import { formOf } from '../columnar/column.js';
import { type Comparator, comparatorOf } from '../columnar/compare.js';
import { type DataType, isIntegral } from '../columnar/types.js';
import type { Value } from '../columnar/values.js';
import type { ColumnStatistics } from './source.js';

export function canSummarize(type: DataType): boolean {
  return formOf(type) === 'number' || type.kind === 'string';
}

/** Estimates a column's statistics from runs of rows that were taken at several places. */
export class ColumnSummary {
  private readonly lastPlaceOf = new Map<Value, number>();
  /** The values that were seen in more than one place. */
  private readonly repeated = new Set<Value>();
  private readonly compare: Comparator;
  private sightings = 0;
  private nulls = 0;
  private min: Value = null;
  private max: Value = null;

  constructor(readonly type: DataType) {
    this.compare = comparatorOf(type);
  }

  add(value: Value, place: number): void {
    if (value === null) {
      this.nulls++;
      return;
    }
    const last = this.lastPlaceOf.get(value);
    if (last === place) return;
    this.lastPlaceOf.set(value, place);
    this.sightings++;
    if (last !== undefined) {
      this.repeated.add(value);
      return;
    }
    if (this.min === null || this.compare(value, this.min) < 0) this.min = value;
    if (this.max === null || this.compare(value, this.max) > 0) this.max = value;
  }

  /**
   * Haas and Stokes' first-order jackknife. A value counts once for each place where it was seen, since a sorted
   * column repeats values within a place however many it has.
   */
  finish(sampledRows: number, rows: number): ColumnStatistics {
    const nullShare = this.nulls / Math.max(sampledRows, 1);
    const { min, max } = this;
    if (min === null) return { nullShare };
    const seen = this.lastPlaceOf.size;
    const unsampledShare = Math.max(0, 1 - sampledRows / Math.max(rows, 1));
    const estimate = seen / (1 - (unsampledShare * (seen - this.repeated.size)) / this.sightings);
    const isCountable = isIntegral(this.type) || this.type.kind === 'date';
    const possible = isCountable ? Number(max) - Number(min) + 1 : rows;
    return { min, max, nullShare, distinct: Math.round(Math.max(seen, Math.min(estimate, possible))) };
  }
}
