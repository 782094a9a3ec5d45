// Looks for bytes within a range of a column's data. The values are too short to repay a call into Node.

/** Gives where the first match within the range ends, or -1. */
export type ByteSearch = (data: Uint8Array, start: number, end: number) => number;

export function hasBytesAt(data: Uint8Array, at: number, needle: Uint8Array): boolean {
  for (let offset = 0; offset < needle.length; offset++) {
    if (data[at + offset] !== needle[offset]) return false;
  }
  return true;
}

/** Each of Horspool's steps waits for two loads, which only pays if the steps are at least this long. */
const MIN_SKIPPING_LENGTH = 3;

/** The needle must not be empty. */
export function byteSearchFor(needle: Uint8Array): ByteSearch {
  return needle.length < MIN_SKIPPING_LENGTH ? scanFor(needle) : skippingSearchFor(needle);
}

function scanFor(needle: Uint8Array): ByteSearch {
  const { length } = needle;
  const firstByte = needle[0];
  return (data, start, end) => {
    for (let at = start; at <= end - length; at++) {
      if (data[at] === firstByte && hasBytesAt(data, at, needle)) return at + length;
    }
    return -1;
  };
}

/** Horspool's search: the byte under the needle's end says how far the needle may move. */
function skippingSearchFor(needle: Uint8Array): ByteSearch {
  const last = needle.length - 1;
  const lastByte = needle[last];
  const shifts = new Int32Array(256).fill(needle.length);
  for (let offset = 0; offset < last; offset++) shifts[needle[offset]] = last - offset;
  return (data, start, end) => {
    for (let at = start + last; at < end; ) {
      const byte = data[at];
      if (byte === lastByte && hasBytesAt(data, at - last, needle)) return at + 1;
      at += shifts[byte];
    }
    return -1;
  };
}
