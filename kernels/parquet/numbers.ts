// Turns slots into the arrays of a number column. An integer past 2^53 becomes NaN, with its 128 bits in `exact`.

const MAX_SAFE: i64 = 9007199254740991;
const JULIAN_DAY_OF_1970: i64 = 2440588;
const MICROS_PER_DAY: i64 = 86400000000;

/** Keeps the low 32 bits of each, and tells whether that lost nothing. */
export function narrowInt64(slots: usize, count: usize, out: usize): bool {
  const end = slots + count * 8;
  let lost = i32x4.splat(0);
  for (; slots + 32 <= end; slots += 32, out += 16) {
    const first = v128.load(slots);
    const second = v128.load(slots, 16);
    const low = i32x4.shuffle(first, second, 0, 2, 4, 6);
    lost = v128.or(lost, v128.xor(i32x4.shuffle(first, second, 1, 3, 5, 7), i32x4.shr_s(low, 31)));
    v128.store(out, low);
  }
  for (; slots < end; slots += 8, out += 4) {
    if (load<i64>(slots) !== <i64>load<i32>(slots)) return false;
    store<i32>(out, load<i32>(slots));
  }
  return !v128.any_true(lost);
}

/** Returns 1 if the value needed `exact`. */
function storeWide(low: i64, high: i64, index: usize, out: usize, exact: usize): i32 {
  if (high === low >> 63 && <u64>(low + MAX_SAFE) <= <u64>(2 * MAX_SAFE)) {
    store<f64>(out + index * 8, <f64>low);
    return 0;
  }
  store<f64>(out + index * 8, NaN);
  store<i64>(exact + index * 16, low);
  store<i64>(exact + index * 16, high, 8);
  return 1;
}

/** Counts the values that needed `exact`. */
export function int64ToDoubles(slots: usize, count: usize, signed: bool, out: usize, exact: usize): i32 {
  let large = 0;
  for (let index: usize = 0; index < count; index++) {
    const value = load<i64>(slots + index * 8);
    large += inline.always(storeWide(value, signed ? value >> 63 : 0, index, out, exact));
  }
  return large;
}

/**
 * Reads two's complement, most significant byte first, from slots of `width` bytes, or from spans if that is 0.
 * Counts the values that needed `exact`, or answers -1 to one that overflows it.
 */
export function bigEndianToDoubles(slots: usize, width: usize, count: usize, out: usize, exact: usize): i32 {
  let large = 0;
  for (let index: usize = 0; index < count; index++) {
    let start: usize = width ? slots + index * width : load<u32>(slots + index * 8);
    const end: usize = width ? start + width : load<u32>(slots + index * 8, 4);
    let low: i64 = start < end ? <i64>load<i8>(start) >> 63 : 0;
    let high = low;
    for (; start + 8 <= end; start += 8) {
      if (high !== low >> 63) return -1;
      high = low;
      low = inline.always(bswap<i64>(load<i64>(start)));
    }
    if (start < end) {
      const bits = <i64>(end - start) * 8;
      if ((high << bits) >> bits !== high) return -1;
      high = (high << bits) | (low >>> (64 - bits));
      low = (low << bits) | (inline.always(bswap<i64>(load<i64>(start))) >>> (64 - bits));
    }
    large += inline.always(storeWide(low, high, index, out, exact));
  }
  return large;
}

/** Multiplies by 1000, or divides by it and rounds down. False on overflow. */
export function rescaleInt64(slots: usize, count: usize, multiply: bool, out: usize): bool {
  for (let at: usize = 0; at < count * 8; at += 8) {
    const value = load<i64>(slots + at);
    if (multiply && (value > i64.MAX_VALUE / 1000 || value < i64.MIN_VALUE / 1000)) return false;
    store<i64>(out + at, multiply ? value * 1000 : value / 1000 - <i64>(value % 1000 < 0));
  }
  return true;
}

/** Nanoseconds of the day, then a Julian day. Spark wraps around when it writes far dates, and so does this. */
export function int96ToMicros(slots: usize, count: usize, out: usize): void {
  for (let index: usize = 0; index < count; index++, slots += 12) {
    const days = <i64>load<i32>(slots, 8) - JULIAN_DAY_OF_1970;
    store<i64>(out + index * 8, days * MICROS_PER_DAY + load<i64>(slots) / 1000);
  }
}

export function floatsToDoubles(slots: usize, count: usize, out: usize): void {
  for (let at: usize = 0; at < count * 4; at += 8) {
    v128.store(out + at * 2, f64x2.promote_low_f32x4(v128.load64_zero(slots + at)));
  }
}
