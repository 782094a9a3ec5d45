// Spark's `allow...` options. The text is rewritten as strict JSON on its way to the kernel, with its lines kept.
import { SqlError, SqlState } from '../../common/errors.js';
import type { Input } from '../text/input.js';

export const LENIENCIES = [
  'allowComments',
  'allowSingleQuotes',
  'allowUnquotedFieldNames',
  'allowNumericLeadingZeros',
  'allowBackslashEscapingAnyCharacter',
  'allowUnquotedControlChars',
] as const;

export type Leniency = (typeof LENIENCIES)[number];

const CHUNK_BYTES = 256 * 1024;
const MAX_HELD_BYTES = 256 * 1024 * 1024;

/** Strings, comments and words. The text is read as Latin-1, which leaves the bytes of UTF-8 as they are. */
const TOKEN =
  /"[^"\\\r\n]*(?:\\.[^"\\\r\n]*)*"|'[^'\\\r\n]*(?:\\.[^'\\\r\n]*)*'|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|[\w$@#.+\x80-\xff-]+(\s*:)?/g;

export async function* strictChunks(
  input: Input,
  allowed: readonly Leniency[],
  path: string,
): AsyncGenerator<Uint8Array, void> {
  let held = '';
  try {
    for (let isLast = false; !isLast; ) {
      if (held.length > MAX_HELD_BYTES) {
        throw new SqlError(SqlState.programLimitExceeded, `a line or comment of "${path}" is longer than 256 MB`);
      }
      const chunk = Buffer.allocUnsafe(Math.max(CHUNK_BYTES, held.length));
      const count = await input.read(chunk);
      isLast = count < chunk.length;
      const text = held + chunk.toString('latin1', 0, count);
      const end = isLast ? text.length : safeEndOf(text);
      held = text.slice(end);
      const strict = text.slice(0, end).replace(TOKEN, (token, colon?: string) => strictToken(token, colon, allowed));
      yield Buffer.from(strict, 'latin1');
    }
  } finally {
    input.close?.();
  }
}

/** The end of the last whole line, or the start of a token that reaches past it. */
function safeEndOf(text: string): number {
  const end = text.lastIndexOf('\n') + 1;
  let last: RegExpExecArray | undefined;
  for (const match of text.slice(0, end).matchAll(TOKEN)) last = match;
  // A comment may be open, and a name may have its colon on a later line.
  return last && text.slice(last.index + last[0].length, end).trim() === '' ? last.index : end;
}

/** What is not allowed stays as it is, for the kernel to refuse. */
function strictToken(token: string, colon: string | undefined, allowed: readonly Leniency[]): string {
  if (token[0] === '"' || token[0] === "'") {
    return token[0] === '"' || allowed.includes('allowSingleQuotes') ? strictString(token, allowed) : token;
  }
  if (token[0] === '/') {
    const isClosed = token[1] === '/' || /.{2}\*\/$/s.test(token);
    return isClosed && allowed.includes('allowComments') ? token.replace(/[^\r\n]+/g, ' ') : token;
  }
  if (colon) return allowed.includes('allowUnquotedFieldNames') ? `"${token.slice(0, -colon.length)}"${colon}` : token;
  return allowed.includes('allowNumericLeadingZeros') ? token.replace(/^(-?)0+(?=\d)/, '$1') : token;
}

function strictString(token: string, allowed: readonly Leniency[]): string {
  const body = token.slice(1, -1).replace(/\\.|[^ !#-\xff]/g, (found) => {
    if (found === '"') return '\\"';
    const isControl = found.length === 1;
    if (isControl) return allowed.includes('allowUnquotedControlChars') ? JSON.stringify(found).slice(1, -1) : found;
    if ('"\\/bfnrtu'.includes(found[1])) return found;
    const isAllowed =
      allowed.includes('allowBackslashEscapingAnyCharacter') ||
      (found[1] === "'" && allowed.includes('allowSingleQuotes'));
    return isAllowed ? found[1] : found;
  });
  return `"${body}"`;
}
