import { isUtf8 } from 'node:buffer';
import { SqlError, SqlState } from '../../common/errors.js';

/** Up to this length, a loop is faster than a native call. */
const SHORT_BYTES = 64;

/** Checks that some bytes are UTF-8. Column builders take them as they are, which saves making a string. */
export function storedText(bytes: Uint8Array): Uint8Array {
  let highBits = bytes.length > SHORT_BYTES ? 0x80 : 0;
  for (let at = 0; at < bytes.length && highBits < 0x80; at++) highBits |= bytes[at];
  if (highBits < 0x80 || isUtf8(bytes)) return bytes;
  throw new SqlError(SqlState.characterNotInRepertoire, 'a string is not valid UTF-8');
}
