// The three ways of writing special characters with a backslash.
import { SqlError, SqlState } from '../../common/errors.js';
import { syntaxError } from './token.js';

const CONTROL_CHARACTERS: Readonly<Record<string, string>> = { b: '\b', n: '\n', r: '\r', t: '\t' };
const POSTGRES_ESCAPES: Readonly<Record<string, string>> = { ...CONTROL_CHARACTERS, f: '\f' };
// \% and \_ keep their backslash, for the sake of LIKE.
const SPARK_ESCAPES: Readonly<Record<string, string>> = {
  ...CONTROL_CHARACTERS,
  0: '\0',
  Z: '\x1a',
  '%': '\\%',
  _: '\\_',
};

const BYTE_ESCAPE = /\\(?:[0-7]{1,3}|x[\da-fA-F]{1,2})/g;
const POSTGRES_ESCAPE = /''|((?:\\[0-7]{1,3}|\\x[\da-fA-F]{1,2})+)|\\(u[\da-fA-F]{4}|U[\da-fA-F]{8})|\\(.)/gs;
const SPARK_ESCAPE = /''|""|\\([01][0-7]{2})|\\(u[\da-fA-F]{4}|U[\da-fA-F]{8})|\\(.)/gs;
const LONE_SURROGATE = /\p{Surrogate}/u;

/** The inside of E'...'. */
export function decodePostgresEscapes(body: string, position: number): string {
  const decoded = body.replace(POSTGRES_ESCAPE, (_, bytes?: string, unicode?: string, single?: string) => {
    if (bytes) return decodeBytes(bytes, position);
    if (unicode) return postgresCharacter(unicode.slice(1), position);
    if (single === 'u' || single === 'U') {
      const hint = 'Unicode escapes must be \\uXXXX or \\UXXXXXXXX.';
      throw new SqlError(SqlState.invalidEscapeSequence, 'invalid Unicode escape', { position, hint });
    }
    return single === undefined ? "'" : (POSTGRES_ESCAPES[single] ?? single);
  });
  return requirePairedSurrogates(decoded, position);
}

export function decodeSparkEscapes(body: string, quote: string, position: number): string {
  return body.replace(SPARK_ESCAPE, (whole, octal?: string, unicode?: string, single?: string) => {
    if (octal) return String.fromCharCode(Number.parseInt(octal, 8));
    if (unicode) return character(unicode.slice(1), position);
    if (single !== undefined) return SPARK_ESCAPES[single] ?? single;
    return whole[0] === quote ? quote : whole;
  });
}

/** The inside of U&'...' or U&"...", where `marker` is a backslash unless UESCAPE names another. */
export function decodeUnicodeEscapes(body: string, marker: string, position: number): string {
  let decoded = '';
  let from = 0;
  for (let at = body.indexOf(marker); at >= 0; at = body.indexOf(marker, from)) {
    decoded += body.slice(from, at);
    if (body[at + 1] === marker) {
      decoded += marker;
      from = at + 2;
      continue;
    }
    const digits = /^(?:[\da-f]{4}|\+[\da-f]{6})/i.exec(body.slice(at + 1, at + 8))?.[0];
    if (!digits) throw syntaxError('invalid Unicode escape', position);
    decoded += postgresCharacter(digits, position);
    from = at + 1 + digits.length;
  }
  return requirePairedSurrogates(decoded + body.slice(from), position);
}

/** A run of \ooo and \xhh escapes spells UTF-8 bytes, not characters. */
function decodeBytes(escapes: string, position: number): string {
  const bytes = Buffer.from(
    (escapes.match(BYTE_ESCAPE) ?? []).map((text) =>
      text[1] === 'x' ? Number.parseInt(text.slice(2), 16) : Number.parseInt(text.slice(1), 8),
    ),
  );
  const decoded = bytes.toString();
  if (bytes.includes(0) || !Buffer.from(decoded).equals(bytes)) {
    throw new SqlError(SqlState.characterNotInRepertoire, 'invalid byte sequence for encoding "UTF8"', { position });
  }
  return decoded;
}

function character(hex: string, position: number): string {
  const codePoint = Number.parseInt(hex, 16);
  if (codePoint > 0x10ffff) throw syntaxError('invalid Unicode escape value', position);
  return String.fromCodePoint(codePoint);
}

function postgresCharacter(hex: string, position: number): string {
  const decoded = character(hex, position);
  if (decoded === '\0') throw syntaxError('invalid Unicode escape value', position);
  return decoded;
}

function requirePairedSurrogates(text: string, position: number): string {
  if (LONE_SURROGATE.test(text)) throw syntaxError('invalid Unicode surrogate pair', position);
  return text;
}
