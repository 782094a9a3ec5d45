import type { Dialect } from '../../common/dialect.js';
import { wordSet } from '../../common/identifiers.js';
import type { Steps } from '../../common/steps.js';
import { MAX_DEPTH, MAX_TOKENS, tooDeep, tooLong } from '../limits.js';
import { matchAt, scanQuoted } from './quoted.js';
import { errorNear, type Token, token } from './token.js';

const SPACE_OR_LINE_COMMENT = /[ \t\n\r\f\v]+|--[^\n\r]*/y;
const COMMENT_BRACKET = /\/\*|\*\//g;
const WORD = /[A-Za-z_\u0080-\uffff][\w$\u0080-\uffff]*/y;
const NUMBER = /(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?/y;
const NUMBER_SUFFIX = /^(?:[yslfd]|bd)$/i;
const PARAMETER = /\$\d+/y;
const PUNCTUATION = /::|:=|[(),.:[\]]/y;
const OPERATOR = /(?:(?!--|\/\*)[-+*/<>=~!@#%^&|?]){1,63}/y;

const KNOWN_OPERATORS = wordSet(`
  + - * / % ^ & | ~ ! # @ ? = == != <> < <= > >= <=> => || << >> >>> -> ->> #> #>> #- @> <@ && ?| ?& @? @@ ^@ |/ ||/
  ~* !~ !~* ~~ ~~* !~~ !~~* <-> -|- |>`);

const LEXEMES_IN_A_STEP = 4096;

export interface LexedStatement {
  readonly text: string;
  readonly dialect: Dialect;
  /** The last is of the kind `end`. */
  readonly tokens: Token[];
  /** For each opening parenthesis, the index of its partner. It lets a rule look past one instead of backtracking. */
  readonly partners: readonly (number | undefined)[];
  /** Where the text inside each hint comment starts and ends, by the index of the SELECT before it. */
  readonly hints: ReadonlyMap<number, readonly (readonly [number, number])[]>;
}

/** Reads from `offset` to the next semicolon. */
export function* lexStatement(text: string, offset: number, dialect: Dialect): Steps<LexedStatement> {
  const tokens: Token[] = [];
  const partners: (number | undefined)[] = [];
  const open: number[] = [];
  const hints = new Map<number, [number, number][]>();
  let position = offset;
  for (let lexemes = 1; position < text.length && text[position] !== ';'; lexemes++) {
    if (lexemes % LEXEMES_IN_A_STEP === 0) yield;
    const space = matchAt(SPACE_OR_LINE_COMMENT, text, position);
    if (space) {
      position += space[0].length;
    } else if (text.startsWith('/*', position)) {
      const end = skipBlockComment(text, position);
      if (text[position + 2] === '+' && tokens.at(-1)?.key === 'select') {
        const ranges = hints.get(tokens.length - 1) ?? [];
        ranges.push([position + 3, end - 2]);
        hints.set(tokens.length - 1, ranges);
      }
      position = end;
    } else {
      const next = scanToken(text, position, dialect);
      if (next.key === '(' && open.push(tokens.length) > MAX_DEPTH) throw tooDeep(position);
      if (next.key === ')' && open.length > 0) partners[open.pop() as number] = tokens.length;
      partners.push(undefined);
      if (tokens.push(next) > MAX_TOKENS) throw tooLong(`the statement has more than ${MAX_TOKENS} tokens`);
      position = next.end;
    }
  }
  tokens.push(token('end', '', position, Math.min(position + 1, text.length)));
  return { text, dialect, tokens, partners, hints };
}

/** Block comments nest. */
function skipBlockComment(text: string, position: number): number {
  let depth = 0;
  COMMENT_BRACKET.lastIndex = position;
  do {
    const bracket = COMMENT_BRACKET.exec(text);
    if (!bracket) throw errorNear('unterminated /* comment', text, position);
    depth += bracket[0] === '/*' ? 1 : -1;
  } while (depth > 0);
  return COMMENT_BRACKET.lastIndex;
}

function scanToken(text: string, position: number, dialect: Dialect): Token {
  const number = matchAt(NUMBER, text, position)?.[0];
  if (number) return scanNumber(text, position, number, dialect);

  const punctuation = matchAt(PUNCTUATION, text, position)?.[0];
  if (punctuation) return token('punctuation', punctuation, position, position + punctuation.length, punctuation);

  const quoted = scanQuoted(text, position, dialect);
  if (quoted) return quoted;

  const word = matchAt(WORD, text, position)?.[0];
  if (word) return token('word', word, position, position + word.length, foldCase(word));

  const symbols = matchAt(OPERATOR, text, position)?.[0];
  if (symbols) {
    const operator = leadingOperator(symbols);
    return token('operator', operator, position, position + operator.length, operator);
  }

  const parameter = matchAt(PARAMETER, text, position)?.[0];
  if (!parameter) return token('invalid', 'syntax error', position, position + 1);
  const end = position + parameter.length;
  if (matchAt(WORD, text, end)) return token('invalid', 'trailing junk after parameter', position, end + 1);
  return token('parameter', parameter.slice(1), position, end);
}

function scanNumber(text: string, position: number, digits: string, dialect: Dialect): Token {
  const tail = matchAt(WORD, text, position + digits.length)?.[0] ?? '';
  const value = digits + tail;
  const end = position + value.length;
  if (tail === '' || NUMBER_SUFFIX.test(tail)) return token('number', value, position, end);
  // Spark's names may start with a digit.
  if (dialect === 'spark' && /^\d+$/.test(digits)) return token('word', value, position, end, foldCase(value));
  return token('invalid', 'trailing junk after numeric literal', position, end);
}

/** Like PostgreSQL, folds only ASCII letters. */
function foldCase(word: string): string {
  if (!/[\u0080-\uffff]/.test(word)) return word.toLowerCase();
  return word.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

/**
 * A run of symbols is one operator, unless it is a known one with prefix operators behind, as in `a<=-1` or `a&~b`.
 * An unknown one stays whole, so that the analyzer can say that it does not exist.
 */
function leadingOperator(symbols: string): string {
  for (let length = symbols.length; length > 0; length--) {
    const operator = symbols.slice(0, length);
    if (KNOWN_OPERATORS.has(operator)) return operator;
    if (!'+-~!@'.includes(symbols.charAt(length - 1))) break;
  }
  return symbols;
}
