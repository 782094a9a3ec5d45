// Writes numbers as PostgreSQL's text, from their arrays to the buffer. `otherwise` gets the values that need a string.
import type { NumberColumn } from '../column.js';
import type { ByteWriter } from './byte-writer.js';
import type { FieldWriter } from './fields.js';

const MINUS = 0x2d;
const POINT = 0x2e;
/** 10 to any higher power is past the safe integers. */
export const MAX_FAST_SCALE = 15;
const POWERS_OF_TEN = Float64Array.from({ length: MAX_FAST_SCALE + 1 }, (_, scale) => Number(`1e${scale}`));
/** Below this, a double is written with an exponent. */
const SMALLEST_PLAIN = 1e-4;
/** Two decimals with fewer digits than this has are never the same double. */
const DISTINCT_BELOW = 1e15;
/** A double with more places than this is likely to have all 17 digits, so the search ends. */
const MAX_TRIED_SCALE = 8;

export function integerWriter(otherwise: FieldWriter): FieldWriter {
  return (column, row, out) => {
    const value = (column as NumberColumn).values[row];
    if (Number.isNaN(value)) return otherwise(column, row, out);
    if (value < 0) out.byte(MINUS);
    out.digits(Math.abs(value));
  };
}

export function decimalWriter(scale: number, otherwise: FieldWriter): FieldWriter {
  return (column, row, out) => {
    const value = (column as NumberColumn).values[row];
    if (Number.isNaN(value)) return otherwise(column, row, out);
    if (value < 0) out.byte(MINUS);
    writeScaled(Math.abs(value), scale, out);
  };
}

/** Most doubles in tables were short decimals once. The first decimal that reads back as the value is its shortest. */
export function doubleWriter(otherwise: FieldWriter): FieldWriter {
  return (column, row, out) => {
    const value = (column as NumberColumn).values[row];
    const magnitude = Math.abs(value);
    for (let scale = 0; scale <= MAX_TRIED_SCALE && magnitude >= SMALLEST_PLAIN; scale++) {
      const unscaled = Math.floor(magnitude * POWERS_OF_TEN[scale] + 0.5);
      if (unscaled >= DISTINCT_BELOW) break;
      if (unscaled / POWERS_OF_TEN[scale] !== magnitude) continue;
      if (value < 0) out.byte(MINUS);
      return writeScaled(unscaled, scale, out);
    }
    otherwise(column, row, out);
  };
}

function writeScaled(unscaled: number, scale: number, out: ByteWriter): void {
  const unit = POWERS_OF_TEN[scale];
  // The quotient of safe integers never rounds up to the next integer, and this is much faster than `%`.
  const whole = Math.floor(unscaled / unit);
  out.digits(whole);
  if (scale === 0) return;
  out.byte(POINT);
  out.digits(unscaled - whole * unit, scale);
}
