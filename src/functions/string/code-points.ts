// SQL counts code points, where JavaScript counts UTF-16 units and columns hold UTF-8.

const isSecondHalf = (unit: number): boolean => (unit & 0xfc00) === 0xdc00;
const isContinuation = (byte: number): boolean => (byte & 0xc0) === 0x80;

/** How many code points come before the unit at `end`. */
export function countCodePoints(text: string, end = text.length): number {
  let count = end;
  for (let at = 1; at < end; at++) if (isSecondHalf(text.charCodeAt(at))) count--;
  return count;
}

export function countCodePointsInBytes(data: Uint8Array, start: number, end: number): number {
  let count = end - start;
  for (let at = start; at < end; at++) if (isContinuation(data[at])) count--;
  return count;
}

/** The unit at which a code point begins. A negative position counts from the end. Both stop at the text's ends. */
export function unitOffset(text: string, position: number): number {
  if (position >= text.length) return text.length;
  if (position >= 0) {
    let at = 0;
    for (let left = position; left > 0 && at < text.length; left--) at += isSecondHalf(text.charCodeAt(at + 1)) ? 2 : 1;
    return at;
  }
  let at = text.length;
  for (let left = -position; left > 0 && at > 0; left--) at -= at > 1 && isSecondHalf(text.charCodeAt(at - 1)) ? 2 : 1;
  return at;
}

/** unitOffset for UTF-8. */
export function byteOffset(data: Uint8Array, start: number, end: number, position: number): number {
  if (position >= end - start) return end;
  if (position >= 0) {
    let at = start;
    for (let left = position; left > 0 && at < end; left--) {
      at++;
      while (at < end && isContinuation(data[at])) at++;
    }
    return at;
  }
  let at = end;
  for (let left = -position; left > 0 && at > start; left--) {
    at--;
    while (at > start && isContinuation(data[at])) at--;
  }
  return at;
}

/** String.prototype.slice, by code point. */
export function sliceCodePoints(text: string, from: number, to: number = text.length): string {
  return text.slice(unitOffset(text, from), unitOffset(text, to));
}
