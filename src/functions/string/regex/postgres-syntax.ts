// PostgreSQL's advanced regular expressions, with the character classes of a UTF-8 locale.
import { invalidParameter, SqlError, SqlState, unsupported } from '../../../common/errors.js';
import {
  BAD_COUNT,
  BAD_ESCAPE,
  BAD_OPERAND,
  BAD_RANGE,
  COUNTS_BY_SYMBOL,
  RegexReader,
  UNBALANCED_BRACKETS,
} from './reader.js';
import {
  ANY_CHARACTER,
  complementOf,
  type Folding,
  literalSet,
  rangeSet,
  unionOf,
  wordBoundary,
  wordEnd,
  wordStart,
} from './sets.js';
import { assertion, character, type ParsedRegex, type RegexNode, sequenceOf } from './tree.js';

const MAX_COUNT = 255;
const SPACES = '\\t-\\r \\u1680\\u2000-\\u2006\\u2008-\\u200a\\u2028\\u2029\\u205f\\u3000';
const WORD = '[\\p{Alphabetic}\\p{Nd}_]';

const CLASSES: ReadonlyMap<string, string> = new Map([
  ['alnum', '[\\p{Alphabetic}\\p{Nd}]'],
  ['alpha', '[\\p{Alphabetic}]'],
  ['ascii', '[\\0-\\x7f]'],
  ['blank', '[\\t ]'],
  ['cntrl', '[\\p{Cc}]'],
  ['digit', '[0-9]'],
  ['graph', `[^\\p{Cc}\\p{Cn}${SPACES}]`],
  ['lower', '[\\p{Lowercase}]'],
  ['print', '[^\\p{Cc}\\p{Cn}\\u2028\\u2029]'],
  ['punct', `[^\\p{Cc}\\p{Cn}\\p{Alphabetic}\\p{Nd}${SPACES}]`],
  ['space', `[${SPACES}]`],
  ['upper', '[\\p{Uppercase}]'],
  ['word', WORD],
  ['xdigit', '[0-9A-Fa-f]'],
]);

const CLASS_ESCAPES: Readonly<Record<string, string>> = { d: '[0-9]', s: `[${SPACES}]`, w: WORD };
const CODE_ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, B: 92, e: 27, f: 12, n: 10, r: 13, t: 9, v: 11 };
const CONSTRAINT_ESCAPES: Readonly<Record<string, string>> = {
  A: '^',
  Z: '$',
  m: wordStart(WORD),
  M: wordEnd(WORD),
  y: wordBoundary(WORD),
  Y: `(?!${wordBoundary(WORD)})`,
};

interface Options {
  folding: Folding;
  /** Neither . nor a negated set takes a newline. */
  stopsAtNewline: boolean;
  anchorsLines: boolean;
  isExpanded: boolean;
  isLiteral: boolean;
}

const OPTION_LETTERS: Readonly<Record<string, Partial<Options>>> = {
  c: { folding: 'none' },
  i: { folding: 'unicode' },
  m: { stopsAtNewline: true, anchorsLines: true },
  n: { stopsAtNewline: true, anchorsLines: true },
  p: { stopsAtNewline: true, anchorsLines: false },
  w: { stopsAtNewline: false, anchorsLines: true },
  s: { stopsAtNewline: false, anchorsLines: false },
  q: { isLiteral: true },
  t: { isExpanded: false },
  x: { isExpanded: true },
};

class PostgresReader extends RegexReader {
  private readonly options: Options = {
    folding: 'none',
    stopsAtNewline: false,
    anchorsLines: false,
    isExpanded: false,
    isLiteral: false,
  };
  private readonly closedGroups = new Set<number>();
  private lookDepth = 0;

  parse(flags: string): ParsedRegex {
    const badFlag = (letter: string) => invalidParameter(`invalid regular expression option: "${letter}"`);
    this.setOptions(flags, badFlag);
    if (!this.options.isLiteral) this.readPrefix();
    const root = this.options.isLiteral ? this.literalRest() : this.whole();
    return { root, groupCount: this.groupCount, groupNames: new Map(), needsCaseFlag: this.needsCaseFlag };
  }

  protected invalid(reason: string): SqlError {
    return new SqlError(SqlState.invalidRegularExpression, `invalid regular expression: ${reason}`);
  }

  protected skipIgnored(): void {
    this.match(this.options.isExpanded ? /(?:\s|#[^\n]*|\(\?#[^)]*\)?)*/y : /(?:\(\?#[^)]*\)?)*/y);
  }

  protected piece(): RegexNode {
    const constraint = this.constraint();
    if (constraint) return constraint;
    const body = this.atom();
    this.skipIgnored();
    const symbol = this.match(/[*+?]/y);
    const bounds = symbol ? null : this.match(/\{(\d+)(,(\d*))?\}/y);
    if (!symbol && !bounds) {
      if (this.match(/\{\d/y)) throw this.invalid(BAD_COUNT);
      return body;
    }
    const [min, max] = bounds ? this.countsOf(bounds) : COUNTS_BY_SYMBOL[(symbol as RegExpExecArray)[0]];
    const prefers = this.accept('?') ? 'shortest' : 'longest';
    return { kind: 'repeat', body, min, max, prefers: bounds && bounds[2] === undefined ? undefined : prefers };
  }

  private setOptions(letters: string, badLetter: (letter: string) => SqlError): void {
    for (const letter of letters) {
      if (letter === 'b' || letter === 'e') throw unsupported(`the regular expression option "${letter}"`);
      if (!OPTION_LETTERS[letter]) throw badLetter(letter);
      Object.assign(this.options, OPTION_LETTERS[letter]);
    }
  }

  private readPrefix(): void {
    if (this.accept('***=')) {
      this.options.isLiteral = true;
      return;
    }
    this.accept('***:');
    const embedded = this.match(/\(\?([a-zA-Z]+)(\)?)/y);
    const badOption = () => this.invalid('invalid embedded option');
    if (embedded?.[2] === '') throw badOption();
    this.setOptions(embedded?.[1] ?? '', badOption);
  }

  private literalRest(): RegexNode {
    return sequenceOf(Array.from(this.text.slice(this.at), (letter) => this.literal(letter.codePointAt(0) as number)));
  }

  private literal(code: number): RegexNode {
    return character(literalSet(code, this.options.folding));
  }

  private countsOf([, least, comma, most]: RegExpExecArray): [number, number] {
    const min = Number(least);
    const max = comma === undefined ? min : most === '' ? Infinity : Number(most);
    if (min > max || min > MAX_COUNT || (max > MAX_COUNT && max !== Infinity)) throw this.invalid(BAD_COUNT);
    return [min, max];
  }

  private constraint(): RegexNode | undefined {
    if (this.accept('^')) return assertion(this.options.anchorsLines ? '(?<![^\\n])' : '^');
    if (this.accept('$')) return assertion(this.options.anchorsLines ? '(?![^\\n])' : '$');
    if (this.accept('[[:<:]]')) return assertion(CONSTRAINT_ESCAPES.m);
    if (this.accept('[[:>:]]')) return assertion(CONSTRAINT_ESCAPES.M);
    const escaped = this.match(/\\([AZmMyY])/y);
    if (escaped) return assertion(CONSTRAINT_ESCAPES[escaped[1]]);
    const look = this.match(/\(\?(<?[=!])/y);
    if (!look) return undefined;
    this.lookDepth++;
    const body = this.enclosed();
    this.lookDepth--;
    return { kind: 'look', opener: look[1], body };
  }

  private atom(): RegexNode {
    if (this.match(/[*+?]|\{\d/y)) throw this.invalid(BAD_OPERAND);
    if (this.accept('(?:')) return this.enclosed();
    if (this.accept('(')) return this.lookDepth > 0 ? this.enclosed() : this.group();
    if (this.accept('.')) return character(this.options.stopsAtNewline ? '[^\\n]' : ANY_CHARACTER);
    if (this.accept('[')) return character(this.bracket());
    if (!this.accept('\\')) return this.literal(this.nextCode(BAD_ESCAPE));
    const meaning = this.backreference() ?? this.escape();
    if (typeof meaning === 'number') return this.literal(meaning);
    return typeof meaning === 'string' ? character(meaning) : meaning;
  }

  private group(): RegexNode {
    const index = ++this.groupCount;
    const body = this.enclosed();
    this.closedGroups.add(index);
    return { kind: 'group', index, body };
  }

  /** Several digits are a character in octal, unless there is such a group. */
  private backreference(): RegexNode | undefined {
    const start = this.at;
    const index = Number(this.match(/[1-9]\d*/y)?.[0] ?? 0);
    if (index === 0 || (index > 9 && index > this.groupCount)) {
      this.at = start;
      return undefined;
    }
    if (!this.closedGroups.has(index) || this.lookDepth > 0) throw this.invalid('invalid backreference number');
    this.needsCaseFlag = this.options.folding !== 'none';
    return { kind: 'backreference', index };
  }

  /** After a backslash: a code point, or a set. */
  private escape(): number | string {
    const hex = this.match(/u[\da-fA-F]{4}|U[\da-fA-F]{8}|x[\da-fA-F]+/y);
    if (hex) {
      const code = Number.parseInt(hex[0].slice(1), 16);
      if (code > 0x10ffff) throw this.invalid(BAD_ESCAPE);
      return code;
    }
    const octal = this.match(/[0-3][0-7]{2}|[0-7]{2}|0/y);
    if (octal) return Number.parseInt(octal[0], 8);
    if (this.accept('c')) return this.nextCode(BAD_ESCAPE) & 0x1f;
    const code = this.nextCode(BAD_ESCAPE);
    const letter = String.fromCodePoint(code);
    if (!/[a-zA-Z0-9]/.test(letter)) return code;
    if ('DSW'.includes(letter)) return complementOf(CLASS_ESCAPES[letter.toLowerCase()]);
    const meaning = CLASS_ESCAPES[letter] ?? CODE_ESCAPES[letter];
    if (meaning === undefined) throw this.invalid(BAD_ESCAPE);
    return meaning;
  }

  private bracket(): string {
    const isNegated = this.accept('^');
    const sets: string[] = [];
    do sets.push(this.bracketItem());
    while (!this.accept(']'));
    if (!isNegated) return unionOf(sets);
    return complementOf(unionOf(this.options.stopsAtNewline ? [...sets, '[\\n]'] : sets));
  }

  private bracketItem(): string {
    const { folding } = this.options;
    const seesRange = (): boolean => this.sees('-') && !this.sees('-]');
    const first = this.bracketMember();
    if (!seesRange()) return typeof first === 'number' ? literalSet(first, folding) : first;
    this.accept('-');
    const last = this.bracketMember();
    if (typeof first !== 'number' || typeof last !== 'number' || first > last || seesRange()) {
      throw this.invalid(BAD_RANGE);
    }
    return rangeSet(first, last, folding);
  }

  private bracketMember(): number | string {
    if (this.accept('\\')) return this.escape();
    const [, kind, name] = this.match(/\[([:.=])(.*?)\1\]/sy) ?? [];
    if (kind === undefined) {
      if (this.match(/\[[:.=]/y)) throw this.invalid(UNBALANCED_BRACKETS);
      return this.nextCode(UNBALANCED_BRACKETS);
    }
    if (kind !== ':') {
      if ([...name].length !== 1) throw unsupported('a named character in a regular expression');
      return name.codePointAt(0) as number;
    }
    const isFolded = this.options.folding !== 'none' && (name === 'lower' || name === 'upper');
    const set = CLASSES.get(isFolded ? 'alpha' : name);
    if (set === undefined) throw this.invalid('invalid character class');
    return set;
  }
}

export function parsePostgresRegex(pattern: string, flags: string): ParsedRegex {
  return new PostgresReader(pattern).parse(flags);
}
