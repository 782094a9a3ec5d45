import { childTypesOf } from '../../columnar/column.js';
import type { DataType } from '../../columnar/types.js';
import type { Scanner } from './scanner.js';

/** kernels/text/values.ts */
export interface ValueKernel {
  selectColumn(starts: number, ends: number, values: number, exact: number, misses: number): void;
  countExact(): number;
  parseInts(count: number, greatest: number): number;
  parseBigints(count: number): number;
  parseDecimals(count: number, precision: number, scale: number, point: number): number;
  parseDoubles(count: number, point: number): number;
  parseBooleans(count: number): number;
  parseDates(count: number): number;
  parseTimestamps(count: number, takesZoned: boolean, takesLocal: boolean): number;
}

export interface CellArrays {
  /** 0 for a NULL. */
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly validity: Uint8Array;
}

const GREATEST = { tinyint: 127, smallint: 32767, int: 2147483647 };
const MAX_KERNEL_SCALE = 18;

/** How many cells one value takes, if each array has one element. */
export function cellCountOf(type: DataType): number {
  return childTypesOf(type).reduce((count, child) => count + cellCountOf(child), 1);
}

/** Room in a scanner's memory for one column of a batch: first as text, then as the numbers that a kernel reads. */
export class Cells implements CellArrays {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly validity: Uint8Array;
  /** Eight bytes a row, of which a type uses what it needs. */
  readonly values: Float64Array;
  readonly exact: BigInt64Array;
  /** The rows that the last `parse` left for the general parsers. */
  readonly misses: Int32Array;
  hasNulls = false;
  hasExact = false;

  constructor(
    readonly scanner: Scanner,
    capacity = scanner.records.length,
  ) {
    const { workspace } = scanner;
    this.starts = workspace.array<Int32Array>(Int32Array, capacity);
    this.ends = workspace.array<Int32Array>(Int32Array, capacity);
    this.validity = workspace.array<Uint8Array>(Uint8Array, (capacity + 7) >> 3);
    this.values = workspace.array<Float64Array>(Float64Array, capacity);
    this.exact = workspace.array<BigInt64Array>(BigInt64Array, 2 * capacity);
    this.misses = workspace.array<Int32Array>(Int32Array, capacity);
  }

  /** The validity as a column has it. */
  get bitmap(): Uint8Array | null {
    return this.hasNulls ? this.validity : null;
  }

  gather(field: number, type: DataType, count: number): void {
    this.validity.fill(0xff);
    this.hasNulls = this.scanner.gather(field, type, count, this) > 0;
  }

  /** Returns the number of misses. */
  parse(type: DataType, count: number): number {
    const { kernel } = this.scanner.workspace;
    const { starts, ends, values, exact, misses } = this;
    kernel.selectColumn(starts.byteOffset, ends.byteOffset, values.byteOffset, exact.byteOffset, misses.byteOffset);
    const missCount = this.runKernel(type, count) ?? this.missAll(count);
    this.hasExact = kernel.countExact() > 0;
    return missCount;
  }

  private runKernel(type: DataType, count: number): number | undefined {
    const { kernel } = this.scanner.workspace;
    const { settings } = this.scanner.table;
    const point = settings.spelling.decimalSeparator.charCodeAt(0);
    switch (type.kind) {
      case 'boolean':
        return kernel.parseBooleans(count);
      case 'tinyint':
      case 'smallint':
      case 'int':
        return kernel.parseInts(count, GREATEST[type.kind]);
      case 'bigint':
        return kernel.parseBigints(count);
      case 'decimal':
        return type.scale > MAX_KERNEL_SCALE
          ? undefined
          : kernel.parseDecimals(count, type.precision, type.scale, point);
      case 'float':
      case 'double':
        return kernel.parseDoubles(count, point);
      case 'date':
        return settings.dateFormat ? undefined : kernel.parseDates(count);
      case 'timestamp':
      case 'timestamptz': {
        if (settings.timestampFormat || settings.timestampNtzFormat) return undefined;
        const isInstant = type.kind === 'timestamptz';
        return kernel.parseTimestamps(count, isInstant, !isInstant || settings.timeZone === 'UTC');
      }
      default:
        return undefined;
    }
  }

  private missAll(count: number): number {
    let missCount = 0;
    for (let row = 0; row < count; row++) {
      if (this.starts[row] !== 0) this.misses[missCount++] = row;
    }
    return missCount;
  }
}
