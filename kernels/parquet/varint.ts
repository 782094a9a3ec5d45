/** Where the last varint ended. Past the `end` that was given if it was cut short or too long. */
export let varintEnd: usize = 0;

export function readVarint(at: usize, end: usize): u64 {
  let value: u64 = 0;
  for (let shift: u64 = 0; at < end && shift < 70; shift += 7) {
    const byte = <u64>load<u8>(at++);
    value |= (byte & 0x7f) << shift;
    if (byte < 0x80) {
      varintEnd = at;
      return value;
    }
  }
  varintEnd = end + 1;
  return 0;
}

export function readZigzag(at: usize, end: usize): i64 {
  const value = readVarint(at, end);
  return <i64>(value >> 1) ^ -(<i64>(value & 1));
}
