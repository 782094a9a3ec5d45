// A frame's checksum: the low half of XXH64 with seed 0, taken as the output comes.
const PRIME_1: u64 = 11400714785074694791;
const PRIME_2: u64 = 14029467366897019727;
const PRIME_3: u64 = 1609587929392839161;
const PRIME_4: u64 = 9650029242287828579;
const PRIME_5: u64 = 2870177450012600261;

const LANES = memory.data(32, 8);
let summedBytes: u64 = 0;

function mix(lane: u64, input: u64): u64 {
  return rotl<u64>(lane + input * PRIME_2, 31) * PRIME_1;
}

export function beginChecksum(): void {
  store<u64>(LANES, PRIME_1 + PRIME_2);
  store<u64>(LANES, PRIME_2, 8);
  store<u64>(LANES, 0, 16);
  store<u64>(LANES, 0 - PRIME_1, 24);
  summedBytes = 0;
}

/** Takes whole stripes of 32 bytes, and returns where it stopped. */
export function addToChecksum(from: usize, end: usize): usize {
  for (; from + 32 <= end; from += 32) {
    for (let at: usize = 0; at < 32; at += 8) store<u64>(LANES + at, mix(load<u64>(LANES + at), load<u64>(from + at)));
    summedBytes += 32;
  }
  return from;
}

/** Takes the bytes that are left, which are less than a stripe. */
export function finishChecksum(from: usize, end: usize): i32 {
  let hash = PRIME_5;
  if (summedBytes > 0) {
    hash = rotl<u64>(load<u64>(LANES), 1) + rotl<u64>(load<u64>(LANES, 8), 7);
    hash += rotl<u64>(load<u64>(LANES, 16), 12) + rotl<u64>(load<u64>(LANES, 24), 18);
    for (let at: usize = 0; at < 32; at += 8) hash = (hash ^ mix(0, load<u64>(LANES + at))) * PRIME_1 + PRIME_4;
  }
  hash += summedBytes + <u64>(end - from);
  for (; from + 8 <= end; from += 8) hash = rotl<u64>(hash ^ mix(0, load<u64>(from)), 27) * PRIME_1 + PRIME_4;
  for (; from + 4 <= end; from += 4) hash = rotl<u64>(hash ^ (<u64>load<u32>(from) * PRIME_1), 23) * PRIME_2 + PRIME_3;
  for (; from < end; from++) hash = rotl<u64>(hash ^ (<u64>load<u8>(from) * PRIME_5), 11) * PRIME_1;
  hash = (hash ^ (hash >> 33)) * PRIME_2;
  hash = (hash ^ (hash >> 29)) * PRIME_3;
  return <i32>(hash ^ (hash >> 32));
}
