// Zstandard's bit streams. A position is the number of a bit in the whole memory.

/** The `count` bits from `position` up, for a count of at most 56. */
export function bitsAt(position: u64, count: u32): u32 {
  return <u32>((load<u64>(<usize>(position >> 3)) >> (position & 7)) & (((<u64>1) << count) - 1));
}

export function positionOf(address: usize): u64 {
  return (<u64>address) << 3;
}

export function highestBit(value: u32): u32 {
  return 31 - clz(value);
}

/** A stream is read backward from the highest set bit of its last byte. 0 if it has no such mark. */
export function topOfStream(start: usize, end: usize): u64 {
  if (end <= start || load<u8>(end - 1) === 0) return 0;
  return positionOf(end - 1) + highestBit(load<u8>(end - 1));
}
