// Moves slots: values of one width, side by side.

/** memory.copy is slow on shared memory, where it has to be atomic. May write 15 bytes too many. */
export function copyBytes(from: usize, length: usize, to: usize): void {
  for (let at: usize = 0; at < length; at += 16) v128.store(to + at, v128.load(from + at));
}

/** Repeats the output from `distance` bytes back, which may overlap what is being written. */
export function copyMatch(to: usize, distance: usize, length: usize): void {
  const from = to - distance;
  if (distance >= 16) {
    copyBytes(from, length, to);
  } else if (distance >= 8) {
    for (let at: usize = 0; at < length; at += 8) store<u64>(to + at, load<u64>(from + at));
  } else {
    for (let at: usize = 0; at < length; at++) store<u8>(to + at, load<u8>(from + at));
  }
}

function copySlot(from: usize, width: usize, to: usize): void {
  let at: usize = 0;
  for (; at + 4 <= width; at += 4) store<u32>(to + at, load<u32>(from + at));
  for (; at < width; at++) store<u8>(to + at, load<u8>(from + at));
}

function gatherAs<T>(table: usize, indexes: usize, count: usize, out: usize): void {
  const end = indexes + count * 4;
  for (; indexes + 16 <= end; indexes += 16, out += 4 * sizeof<T>()) {
    store<T>(out, load<T>(table + load<u32>(indexes) * sizeof<T>()));
    store<T>(out, load<T>(table + load<u32>(indexes, 4) * sizeof<T>()), sizeof<T>());
    store<T>(out, load<T>(table + load<u32>(indexes, 8) * sizeof<T>()), 2 * sizeof<T>());
    store<T>(out, load<T>(table + load<u32>(indexes, 12) * sizeof<T>()), 3 * sizeof<T>());
  }
  for (; indexes < end; indexes += 4, out += sizeof<T>()) {
    store<T>(out, load<T>(table + load<u32>(indexes) * sizeof<T>()));
  }
}

/** out[i] = table[indexes[i]]. With ascending indexes, `out` may be the table itself. */
export function gather(table: usize, width: usize, indexes: usize, count: usize, out: usize): void {
  if (width === 4) gatherAs<u32>(table, indexes, count, out);
  else if (width === 8) gatherAs<u64>(table, indexes, count, out);
  else if (width === 1) gatherAs<u8>(table, indexes, count, out);
  else {
    for (let index: usize = 0; index < count; index++) {
      copySlot(table + <usize>load<u32>(indexes + index * 4) * width, width, out + index * width);
    }
  }
}

export function allBelow(values: usize, count: usize, limit: u32): bool {
  const end = values + count * 4;
  let greatest = i32x4.splat(0);
  for (; values + 16 <= end; values += 16) greatest = i32x4.max_u(greatest, v128.load(values));
  for (; values < end; values += 4) greatest = i32x4.max_u(greatest, v128.load32_zero(values));
  return count === 0 || i32x4.all_true(i32x4.lt_u(greatest, i32x4.splat(limit)));
}

/** For each mask of four lanes, the shuffle that deals the first lanes out to the set ones and zeroes the others. */
const DEALS = memory.data(16 * 16, 16);

function describeDeals(): void {
  for (let mask = 0; mask < 16; mask++) {
    for (let lane = 0; lane < 4; lane++) {
      const source = popcnt(mask & ((1 << lane) - 1));
      store<i32>(DEALS + mask * 16 + lane * 4, (mask >> lane) & 1 ? 0x03020100 + source * 0x04040404 : -1);
    }
  }
}
describeDeals();

function spreadAs<T>(slots: usize, count: usize, validity: usize, rows: usize): void {
  const perVector = <usize>(16 / sizeof<T>());
  while (rows > count && rows % perVector !== 0) {
    rows--;
    const valid = <usize>((load<u8>(validity + (rows >> 3)) >> <u8>(rows & 7)) & 1);
    count -= valid;
    store<T>(slots + rows * sizeof<T>(), load<T>(slots + count * sizeof<T>()) & (0 - <T>valid));
  }
  while (rows > count) {
    rows -= perVector;
    const valid = (<usize>load<u8>(validity + (rows >> 3)) >> (rows & 7)) & ((1 << perVector) - 1);
    count -= popcnt(valid);
    // A slot of eight bytes is two lanes.
    const lanes = sizeof<T>() === 4 ? valid : (valid & 1) * 3 + (valid & 2) * 6;
    const dealt = i8x16.swizzle(v128.load(slots + count * sizeof<T>()), v128.load(DEALS + lanes * 16));
    v128.store(slots + rows * sizeof<T>(), dealt);
  }
}

/** Moves `count` slots apart to the rows whose validity bit is set, and zeroes the other rows. */
export function spread(slots: usize, width: usize, count: usize, validity: usize, rows: usize): void {
  if (width === 4) spreadAs<u32>(slots, count, validity, rows);
  else if (width === 8) spreadAs<u64>(slots, count, validity, rows);
  else {
    while (rows > count) {
      rows--;
      const to = slots + rows * width;
      if ((load<u8>(validity + (rows >> 3)) >> <u8>(rows & 7)) & 1) copySlot(slots + --count * width, width, to);
      else for (let at: usize = 0; at < width; at++) store<u8>(to + at, 0);
    }
  }
}
