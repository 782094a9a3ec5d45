// Tokens between quotes: strings of every kind, and quoted names.
import type { Dialect } from '../../common/dialect.js';
import { unsupported } from '../../common/errors.js';
import { decodePostgresEscapes, decodeSparkEscapes, decodeUnicodeEscapes } from './escapes.js';
import { errorNear, type Token, token } from './token.js';

const OPENING = /[EeNnBb]?'|[RrXx]'|[Uu]&['"]|["`]|\$(?:[A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*)?\$/y;
const SPARK_OPENING = /[RrXx]"/y;
const UESCAPE = /\s*uescape\s*'([^\da-f+'"\s])'/iy;
/** An E'...' string goes on, escapes and all, in a quote on a later line. */
const CONTINUATION = /[ \t]*[\r\n]\s*'/y;

export function matchAt(pattern: RegExp, text: string, position: number): RegExpExecArray | null {
  pattern.lastIndex = position;
  return pattern.exec(text);
}

/** The quoted token that starts at `position`, if one does. */
export function scanQuoted(text: string, position: number, dialect: Dialect): Token | undefined {
  const match = matchAt(OPENING, text, position) ?? (dialect === 'spark' && matchAt(SPARK_OPENING, text, position));
  if (!match) return undefined;
  const opening = match[0];
  const start = position + opening.length;
  if (opening[0] === '$') return scanUntil(opening, text, position, start, 'dollar-quoted string');

  const quote = opening.slice(-1);
  const prefix = opening.slice(0, -1).toLowerCase();
  if (prefix === 'b') throw unsupported('a bit string', { position });
  if (prefix === 'r') return scanUntil(quote, text, position, start, 'quoted string');
  if (prefix === 'x') return { ...scanUntil(quote, text, position, start, 'hexadecimal string'), kind: 'hexString' };
  if (prefix === 'e') return scanEscapeString(text, position, start);
  if (prefix === '' && quote !== '`' && dialect === 'spark') {
    const close = findClosingQuote(text, position, start, true);
    return token('string', decodeSparkEscapes(text.slice(start, close), quote, position), position, close + 1);
  }

  const close = findClosingQuote(text, position, start, false);
  const kind = quote === "'" ? 'string' : 'quotedName';
  const value = text.slice(start, close).replaceAll(quote + quote, quote);
  if (prefix !== 'u&') return token(kind, value, position, close + 1);
  const clause = matchAt(UESCAPE, text, close + 1);
  const decoded = decodeUnicodeEscapes(value, clause?.[1] ?? '\\', position);
  return token(kind, decoded, position, close + 1 + (clause?.[0].length ?? 0));
}

function scanUntil(closing: string, text: string, position: number, start: number, what: string): Token {
  const close = text.indexOf(closing, start);
  if (close < 0) throw errorNear(`unterminated ${what}`, text, position);
  return token('string', text.slice(start, close), position, close + closing.length);
}

function scanEscapeString(text: string, position: number, start: number): Token {
  let value = '';
  for (let from = start; ; ) {
    const close = findClosingQuote(text, position, from, true);
    value += decodePostgresEscapes(text.slice(from, close), position);
    const continuation = matchAt(CONTINUATION, text, close + 1);
    if (!continuation) return token('string', value, position, close + 1);
    from = close + 1 + continuation[0].length;
  }
}

/** The opening quote stands just before `start`. A doubled quote does not close. */
function findClosingQuote(text: string, position: number, start: number, backslashEscapes: boolean): number {
  const quote = text[start - 1];
  for (let at = start; at < text.length; at++) {
    if (text[at] === quote) {
      if (text[at + 1] !== quote) return at;
      at++;
    } else if (backslashEscapes && text[at] === '\\') {
      at++;
    }
  }
  const isString = quote === "'" || backslashEscapes;
  throw errorNear(`unterminated quoted ${isString ? 'string' : 'identifier'}`, text, position);
}
