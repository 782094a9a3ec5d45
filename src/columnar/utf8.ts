const encoder = new TextEncoder();

// Buffer's decoder takes any Uint8Array and a range, so no view has to be made for each value.
const { utf8Slice } = Buffer.prototype as { utf8Slice(this: Uint8Array, start: number, end: number): string };

/** Below this length, building the string here is faster than the call into Node. */
const SHORT_TEXT = 10;

export function decodeUtf8(data: Uint8Array, start: number, end: number): string {
  if (end - start > SHORT_TEXT) return utf8Slice.call(data, start, end);
  let text = '';
  for (let at = start; at < end; at++) {
    const byte = data[at];
    if (byte >= 0x80) return utf8Slice.call(data, start, end);
    text += String.fromCharCode(byte);
  }
  return text;
}

export function encodeUtf8(text: string): Uint8Array {
  return encoder.encode(text);
}

/** Writes a string where there is room for three bytes a code unit. Returns where it ends. */
export function writeUtf8(text: string, data: Uint8Array, start: number): number {
  if (text.length <= 40) {
    let index = 0;
    for (; index < text.length && text.charCodeAt(index) < 0x80; index++) {
      data[start + index] = text.charCodeAt(index);
    }
    if (index === text.length) return start + index;
  }
  return start + encoder.encodeInto(text, data.subarray(start)).written;
}

/** By code point. JavaScript's `<` goes by UTF-16 unit, which puts U+10000 and above before U+E000. */
export function compareStrings(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let index = 0; index < shared; index++) {
    if (a.charCodeAt(index) !== b.charCodeAt(index)) {
      return (a.codePointAt(index) as number) - (b.codePointAt(index) as number);
    }
  }
  return a.length - b.length;
}
