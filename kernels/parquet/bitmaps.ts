// Bitmaps of which entries have a value, lowest bit first. They are written from the front, and what lies after the
// last bit so far is of no account.

/** So many bits fit in a word wherever in a byte they begin. */
const STEP: u32 = 56;

/** Keeps the bits before `at`. */
function appendWord(bitmap: usize, at: u32, word: u64): void {
  const place = bitmap + (at >> 3);
  const kept = <u64>load<u8>(place) & ((1 << (at & 7)) - 1);
  store<u64>(place, kept | (word << (at & 7)));
}

export function appendRepeatedBit(bitmap: usize, at: u32, count: u32, bit: u32): void {
  for (let done: u32 = 0; done < count; done += STEP) inline.always(appendWord(bitmap, at + done, 0 - <u64>bit));
}

export function appendBits(bitmap: usize, at: u32, count: u32, source: usize, first: u32): void {
  for (let done: u32 = 0; done < count; done += STEP) {
    const from = first + done;
    inline.always(appendWord(bitmap, at + done, load<u64>(source + (from >> 3)) >> (from & 7)));
  }
}

/** Writes how many bits are set before each word of 32, the one that holds bit `count` included. */
export function rankWords(bitmap: usize, count: u32, ranks: usize): void {
  let rank: u32 = 0;
  for (let at: usize = 0; at <= (count >> 5) * 4; at += 4) {
    store<u32>(ranks + at, rank);
    rank += popcnt(load<u32>(bitmap + at));
  }
}

/** How many bits are set before this one. */
export function rankOf(bitmap: usize, ranks: usize, bit: u32): u32 {
  const at = (bit >> 5) * 4;
  return load<u32>(ranks + at) + popcnt(load<u32>(bitmap + at) & ((1 << bit) - 1));
}

/** Appends the source's bits at `picks[i] + bias`. Writes the rank of each that is set, and counts those. */
export function appendPickedBits(
  bitmap: usize,
  at: u32,
  count: u32,
  source: usize,
  ranks: usize,
  picks: usize,
  bias: u32,
  out: usize
): u32 {
  let found: u32 = 0;
  for (let done: u32 = 0; done < count; done += STEP) {
    let word: u64 = 0;
    for (let index: u32 = 0; index < min(STEP, count - done); index++) {
      const entry = load<u32>(picks + (done + index) * 4) + bias;
      const bit = (load<u32>(source + (entry >> 5) * 4) >> entry) & 1;
      store<u32>(out + found * 4, inline.always(rankOf(source, ranks, entry)));
      found += bit;
      word |= (<u64>bit) << index;
    }
    appendWord(bitmap, at + done, word);
  }
  return found;
}
