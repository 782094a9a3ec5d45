import { SqlError, SqlState } from '../../common/errors.js';

type TokenKind =
  | 'word'
  | 'quotedName'
  | 'string'
  | 'hexString'
  | 'number'
  | 'parameter'
  | 'operator'
  | 'punctuation'
  /** No rule takes it, and its value says why. It is not an error at once, since SET takes raw text such as 10MB. */
  | 'invalid'
  /** The semicolon or the end of the text. */
  | 'end';

export interface Token {
  readonly kind: TokenKind;
  /** What the grammar matches: a word in lower case, or a symbol. Empty for other kinds. */
  readonly key: string;
  /** Without quotes, and with escapes decoded. */
  readonly value: string;
  readonly position: number;
  readonly end: number;
}

export function token(kind: TokenKind, value: string, position: number, end: number, key = ''): Token {
  return { kind, key, value, position, end };
}

export function syntaxError(message: string, position: number): SqlError {
  return new SqlError(SqlState.syntaxError, message, { position });
}

const LONGEST_QUOTATION = 200;

export function errorNear(problem: string, text: string, position: number, end = text.length): SqlError {
  const near = text.slice(position, Math.min(end, position + LONGEST_QUOTATION));
  return syntaxError(near ? `${problem} at or near "${near}"` : `${problem} at end of input`, position);
}
