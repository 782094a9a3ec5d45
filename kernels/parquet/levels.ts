// Definition levels, each a 32-bit integer.

/** Writes how many levels equal `defined` before each entry, and before the end. */
export function rankValues(levels: usize, count: usize, defined: u32, ranks: usize): void {
  const zero = i32x4.splat(0);
  let before = zero;
  store<u32>(ranks, 0);
  for (let at: usize = 0; at < count * 4; at += 16) {
    // A match is -1. Two shifted additions sum the matches up to each lane.
    let sums = i32x4.eq(v128.load(levels + at), i32x4.splat(defined));
    sums = i32x4.add(sums, i32x4.shuffle(zero, sums, 3, 4, 5, 6));
    sums = i32x4.add(sums, i32x4.shuffle(zero, sums, 2, 3, 4, 5));
    sums = i32x4.sub(before, sums);
    v128.store(ranks + at, sums, 4);
    before = i32x4.shuffle(sums, sums, 3, 3, 3, 3);
  }
}

/** Sets a bit for each level that is at least `defined`, and counts them. */
export function markDefined(levels: usize, count: usize, defined: i32, bitmap: usize): i32 {
  const least = i32x4.splat(defined);
  let marked = 0;
  for (let index: usize = 0; index < count; index += 8, levels += 32) {
    const low = i32x4.bitmask(i32x4.ge_s(v128.load(levels), least));
    const high = i32x4.bitmask(i32x4.ge_s(v128.load(levels, 16), least));
    const bits = (low | (high << 4)) & ((1 << (<i32>min<usize>(count - index, 8))) - 1);
    store<u8>(bitmap + (index >> 3), bits);
    marked += popcnt(bits);
  }
  return marked;
}
