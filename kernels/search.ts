// Thins out a list of row numbers by a pattern of literals with anything between them, as in LIKE 'a%b%c'.
// A pattern is its prefix, its suffix and then the literals between them, each as a length and its bytes. A length
// of 0 ends it. The searches read up to 15 bytes past a text.

const LENGTH_BYTES: usize = 4;

function isAt(at: usize, literal: usize): bool {
  const length = load<usize>(literal);
  for (let offset: usize = 0; offset < length; offset++) {
    if (load<u8>(at + offset) !== load<u8>(literal + offset, LENGTH_BYTES)) return false;
  }
  return true;
}

function after(literal: usize): usize {
  return literal + LENGTH_BYTES + load<usize>(literal);
}

/** Where the first match ends, or 0. Sixteen places at a time are tested for the literal's first and last byte. */
function find(from: usize, end: usize, literal: usize): usize {
  const length = load<usize>(literal);
  const firsts = v128.load8_splat(literal, LENGTH_BYTES);
  const lasts = v128.load8_splat(literal + length - 1, LENGTH_BYTES);
  for (let at = from; at + length <= end; at += 16) {
    const both = v128.and(i8x16.eq(v128.load(at), firsts), i8x16.eq(v128.load(at + length - 1), lasts));
    for (let mask = i8x16.bitmask(both); mask !== 0; mask &= mask - 1) {
      const place = at + ctz(mask);
      if (place + length > end) return 0;
      if (isAt(place, literal)) return place + length;
    }
  }
  return 0;
}

function fits(start: usize, end: usize, prefix: usize): bool {
  const suffix = after(prefix);
  if (end - start < load<usize>(prefix) + load<usize>(suffix)) return false;
  const middleEnd = end - load<usize>(suffix);
  let at = start + load<usize>(prefix);
  for (let literal = after(suffix); at !== 0 && load<usize>(literal) !== 0; literal = after(literal)) {
    at = inline.always(find(at, middleEnd, literal));
  }
  return at !== 0 && isAt(start, prefix) && isAt(middleEnd, suffix);
}

/** A span is a row, and the addresses of its text's start and end. Writes the rows whose fit is `wanted`, and counts them. */
export function selectFitting(spans: usize, size: usize, pattern: usize, wanted: bool, rows: usize): i32 {
  let count = 0;
  for (let span = spans; span < spans + 12 * size; span += 12) {
    store<i32>(rows + (count << 2), load<i32>(span));
    count += i32(inline.always(fits(load<usize>(span, 4), load<usize>(span, 8), pattern)) === wanted);
  }
  return count;
}
