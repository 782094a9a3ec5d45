// Values as the binary formats store them, checked on their way in.
import { isUtf8 } from 'node:buffer';
import { MICROS_PER_DAY } from '../../columnar/time/micros.js';
import { type DataType, decimalType, MAX_PRECISION, NUMERIC } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { powerOfTen, type Wide, wide } from '../../columnar/wide.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { corrupt } from './errors.js';

/** Up to this length, a loop is faster than a native call. */
const SHORT_BYTES = 64;

/** Checks that some bytes are UTF-8. Column builders take them as they are, which saves making a string. */
export function storedText(bytes: Uint8Array): Uint8Array {
  let highBits = bytes.length > SHORT_BYTES ? 0x80 : 0;
  for (let at = 0; at < bytes.length && highBits < 0x80; at++) highBits |= bytes[at];
  if (highBits < 0x80 || isUtf8(bytes)) return bytes;
  throw new SqlError(SqlState.characterNotInRepertoire, 'a string is not valid UTF-8');
}

export function storedTime(micros: Wide): Wide {
  if (micros >= 0 && micros <= MICROS_PER_DAY) return micros;
  throw corrupt('a time lies outside the day');
}

/** One with more digits than a decimal holds is a numeric. */
export function storedDecimal(
  precision: number,
  scale: number,
): { type: DataType; fromUnscaled(unscaled: Wide): Value } {
  if (precision > MAX_PRECISION) return { type: NUMERIC, fromUnscaled: (unscaled) => ({ unscaled, scale }) };
  const limit = powerOfTen(precision);
  const fromUnscaled = (unscaled: Wide): Wide => {
    if (unscaled < limit && -unscaled < limit) return unscaled;
    throw corrupt(`a decimal has more than its ${precision} digits`);
  };
  return { type: decimalType(precision, scale), fromUnscaled };
}

/** Two's complement, from the most significant byte. */
export function signedBigEndian(bytes: Uint8Array): Wide {
  let value = bytes[0] > 127 ? -1 : 0;
  for (const byte of bytes) {
    value = value * 256 + byte;
    if (Math.abs(value) > 2 ** 52) {
      return wide(BigInt.asIntN(8 * bytes.length, BigInt(`0x${Buffer.from(bytes).toString('hex')}`)));
    }
  }
  return value;
}
