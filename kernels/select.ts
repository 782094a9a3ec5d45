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

// In a bitmap the first bit stands for `low` and bit `span` for the greatest value. The bit after that is clear.

/** For sixteen values, which byte of the bitmap each falls in. */
const BYTE_INDEXES = memory.data(64, 16);

/** Notes the bytes for four values, and gives the bit within each. */
function locateFour(values: usize, at: usize, lows: v128, beyond: v128): v128 {
  const offsets = i32x4.min_u(i32x4.sub(v128.load(values + at), lows), beyond);
  v128.store(at, i32x4.shr_u(offsets, 3), BYTE_INDEXES);
  return v128.and(offsets, i32x4.splat(7));
}

function byteFor(bits: usize, lane: usize): usize {
  return bits + load<usize>(lane << 2, BYTE_INDEXES);
}

/** A mask of the sixteen values that are in the bitmap. */
function testSixteen(values: usize, lows: v128, beyond: v128, bits: usize): i32 {
  const places = i8x16.narrow_i16x8_u(
    i16x8.narrow_i32x4_u(locateFour(values, 0, lows, beyond), locateFour(values, 16, lows, beyond)),
    i16x8.narrow_i32x4_u(locateFour(values, 32, lows, beyond), locateFour(values, 48, lows, beyond))
  );
  let bytes = i8x16.splat(0);
  bytes = v128.load8_lane(byteFor(bits, 0), bytes, 0);
  bytes = v128.load8_lane(byteFor(bits, 1), bytes, 1);
  bytes = v128.load8_lane(byteFor(bits, 2), bytes, 2);
  bytes = v128.load8_lane(byteFor(bits, 3), bytes, 3);
  bytes = v128.load8_lane(byteFor(bits, 4), bytes, 4);
  bytes = v128.load8_lane(byteFor(bits, 5), bytes, 5);
  bytes = v128.load8_lane(byteFor(bits, 6), bytes, 6);
  bytes = v128.load8_lane(byteFor(bits, 7), bytes, 7);
  bytes = v128.load8_lane(byteFor(bits, 8), bytes, 8);
  bytes = v128.load8_lane(byteFor(bits, 9), bytes, 9);
  bytes = v128.load8_lane(byteFor(bits, 10), bytes, 10);
  bytes = v128.load8_lane(byteFor(bits, 11), bytes, 11);
  bytes = v128.load8_lane(byteFor(bits, 12), bytes, 12);
  bytes = v128.load8_lane(byteFor(bits, 13), bytes, 13);
  bytes = v128.load8_lane(byteFor(bits, 14), bytes, 14);
  bytes = v128.load8_lane(byteFor(bits, 15), bytes, 15);
  const wanted = i8x16.swizzle(i64x2.splat(0x8040201008040201), places);
  return i8x16.bitmask(i8x16.eq(v128.and(bytes, wanted), wanted));
}

export function scanIntBits(values: usize, rows: usize, length: i32, low: i32, span: i32, bits: usize): i32 {
  const lows = i32x4.splat(low);
  const beyond = i32x4.splat(span + 1);
  let count = 0;
  for (let first = 0; first < length; first += BLOCK) {
    let mask = 0;
    for (let lane = 0; lane < BLOCK; lane += 16) {
      mask |= inline.always(testSixteen(values + ((first + lane) << 2), lows, beyond, bits)) << lane;
    }
    count = inline.always(keepBlock(rows, count, first, within(mask, length - first), false));
  }
  return count;
}

function narrowToBits<T extends number>(values: usize, rows: usize, size: i32, low: T, span: i32, bits: usize): i32 {
  let count = 0;
  for (let first = 0; first < size; first += BLOCK) {
    let mask = 0;
    for (let index = min(first + BLOCK, size) - 1; index >= first; index--) {
      const distance = inline.always(listedValue<T>(values, rows, index)) - low;
      // Adding 2^52 leaves a small whole number in a double's low bits, which is quicker than converting it.
      const whole = isFloat<T>() ? u32(reinterpret<i64>(f64(distance) + 4503599627370496.0)) : u32(distance);
      const offset = min<u32>(whole, span + 1);
      mask = (mask << 1) | ((load<i32>(bits + ((offset >>> 5) << 2)) >>> offset) & 1);
    }
    count = inline.always(keepBlock(rows, count, first, mask, true));
  }
  return count;
}

export function narrowIntBits(values: usize, rows: usize, size: i32, low: i32, span: i32, bits: usize): i32 {
  return narrowToBits<i32>(values, rows, size, low, span, bits);
}

/** Every listed row's value must lie within the bitmap. */
export function narrowDoubleBits(values: usize, rows: usize, size: i32, low: f64, span: i32, bits: usize): i32 {
  return narrowToBits<f64>(values, rows, size, low, span, bits);
}
