// Turns the simple encodings into slots. A byte array's slot is a span: the addresses of its start and its end.

/**
 * Finds up to `most` length-prefixed byte arrays, and counts them. It zeroes each length, so that the page as a
 * whole is valid UTF-8 exactly when every value is.
 */
export function findSpans(data: usize, length: usize, most: i32, spans: usize): i32 {
  const end = data + length;
  let count = 0;
  for (; count < most && data + 4 <= end; count++, spans += 8) {
    const size = <usize>load<u32>(data);
    store<u32>(data, 0);
    data += 4;
    if (size > end - data) return -1;
    store<u32>(spans, data);
    data += size;
    store<u32>(spans, data, 4);
  }
  return count;
}

export function splitSpans(spans: usize, count: usize, starts: usize, ends: usize): void {
  for (let at: usize = 0; at < count * 4; at += 16, spans += 32) {
    const first = v128.load(spans);
    const second = v128.load(spans, 16);
    v128.store(starts + at, i32x4.shuffle(first, second, 0, 2, 4, 6));
    v128.store(ends + at, i32x4.shuffle(first, second, 1, 3, 5, 7));
  }
}

/** A byte for each bit. */
export function unpackBooleans(data: usize, count: usize, out: usize): void {
  const bits = i64x2.splat(0x8040201008040201);
  for (let index: usize = 0; index < count; index += 8) {
    const masked = v128.and(v128.load8_splat(data + (index >> 3)), bits);
    v128.store64_lane(out + index, i8x16.min_u(masked, i8x16.splat(1)), 0);
  }
}

/** BYTE_STREAM_SPLIT keeps every value's first byte, then every value's second, and so on. */
export function joinStreams(data: usize, width: usize, count: usize, out: usize): void {
  for (let stream: usize = 0; stream < width; stream++, data += count) {
    for (let index: usize = 0; index < count; index++) store<u8>(out + index * width + stream, load<u8>(data + index));
  }
}
