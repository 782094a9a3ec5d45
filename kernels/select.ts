// Thins out a list of row numbers by a range of integers or by a bitmap of them. `values` holds 32-bit integers or
// doubles. Each function writes the rows that pass to `rows`, and counts them.
//
// Rows are tested 32 at a time into a mask, and only then moved. So no loop branches on the data, and no load has to
// wait for a store whose address depends on the last test.

const BLOCK = 32;

/** For each mask of four lanes, the shuffle that packs its set lanes to the front. */
const SHUFFLES = memory.data(16 * 16, 16);

export function prepare(): void {
  for (let mask = 0; mask < 16; mask++) {
    let place = SHUFFLES + mask * 16;
    for (let lane = 0; lane < 4; lane++) {
      if (((mask >> lane) & 1) === 0) continue;
      store<i32>(place, 0x03020100 + lane * 0x04040404);
      place += 4;
    }
  }
}

/** Appends the marked rows of the block at `first`. Without a list, a row's number is its position. */
function keepBlock(rows: usize, count: i32, first: i32, mask: i32, isListed: bool): i32 {
  let kept = count;
  let rest = mask;
  for (let at = first; rest !== 0; at += 4) {
    const four = isListed ? v128.load(rows + (at << 2)) : i32x4.add(i32x4.splat(at), i32x4(0, 1, 2, 3));
    v128.store(rows + (kept << 2), i8x16.swizzle(four, v128.load(SHUFFLES + ((rest & 15) << 4))));
    kept += popcnt(rest & 15);
    rest >>>= 4;
  }
  return kept;
}

/** The last block may have been read past its end. */
function within(mask: i32, left: i32): i32 {
  return left < BLOCK ? mask & ((1 << left) - 1) : mask;
}

export function scanInts(values: usize, rows: usize, length: i32, low: i32, high: i32): i32 {
  const lows = i32x4.splat(low);
  const spans = i32x4.splat(high - low);
  let count = 0;
  for (let first = 0; first < length; first += BLOCK) {
    let mask = 0;
    for (let lane = 0; lane < BLOCK; lane += 4) {
      const offsets = i32x4.sub(v128.load(values + ((first + lane) << 2)), lows);
      mask |= i32x4.bitmask(i32x4.le_u(offsets, spans)) << lane;
    }
    count = inline.always(keepBlock(rows, count, first, within(mask, length - first), false));
  }
  return count;
}

export function scanDoubles(values: usize, rows: usize, length: i32, low: f64, high: f64): i32 {
  const lows = f64x2.splat(low);
  const highs = f64x2.splat(high);
  let count = 0;
  for (let first = 0; first < length; first += BLOCK) {
    let mask = 0;
    for (let lane = 0; lane < BLOCK; lane += 2) {
      const pair = v128.load(values + ((first + lane) << 3));
      mask |= i64x2.bitmask(v128.and(f64x2.ge(pair, lows), f64x2.le(pair, highs))) << lane;
    }
    count = inline.always(keepBlock(rows, count, first, within(mask, length - first), false));
  }
  return count;
}

function listedValue<T>(values: usize, rows: usize, index: i32): T {
  return load<T>(values + load<i32>(rows + (index << 2)) * sizeof<T>());
}

function narrowToRange<T>(values: usize, rows: usize, size: i32, low: T, high: T): i32 {
  let count = 0;
  for (let first = 0; first < size; first += BLOCK) {
    let mask = 0;
    for (let index = min(first + BLOCK, size) - 1; index >= first; index--) {
      const value = inline.always(listedValue<T>(values, rows, index));
      mask = (mask << 1) | (i32(value >= low) & i32(value <= high));
    }
    count = inline.always(keepBlock(rows, count, first, mask, true));
  }
  return count;
}

export function narrowInts(values: usize, rows: usize, size: i32, low: i32, high: i32): i32 {
  return narrowToRange<i32>(values, rows, size, low, high);
}

export function narrowDoubles(values: usize, rows: usize, size: i32, low: f64, high: f64): i32 {
  return narrowToRange<f64>(values, rows, size, low, high);
}

/** Every listed row's value must lie within the bitmap, whose first bit stands for `low`. */
function narrowToBits<T extends number>(values: usize, rows: usize, size: i32, low: f64, bits: usize): i32 {
  const lowInt = i32(i64(low));
  let count = 0;
  for (let first = 0; first < size; first += BLOCK) {
    let mask = 0;
    for (let index = min(first + BLOCK, size) - 1; index >= first; index--) {
      const value = inline.always(listedValue<T>(values, rows, index));
      // Adding 2^52 leaves a small whole number in a double's low bits, which is quicker than converting it.
      const offset = isFloat<T>() ? i32(reinterpret<i64>(f64(value) - low + 4503599627370496.0)) : i32(value) - lowInt;
      mask = (mask << 1) | ((load<i32>(bits + ((offset >>> 5) << 2)) >>> offset) & 1);
    }
    count = inline.always(keepBlock(rows, count, first, mask, true));
  }
  return count;
}

export function matchInts(values: usize, rows: usize, size: i32, low: f64, bits: usize): i32 {
  return narrowToBits<i32>(values, rows, size, low, bits);
}

export function matchDoubles(values: usize, rows: usize, size: i32, low: f64, bits: usize): i32 {
  return narrowToBits<f64>(values, rows, size, low, bits);
}
