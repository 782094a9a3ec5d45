// Java's regular expressions, which are Spark's.
import { invalidParameter, type SqlError, unsupported } from '../../../common/errors.js';
import { propertySet, shorthandSet, VERTICAL_SPACE } from './java-classes.js';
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
  intersectionOf,
  literalSet,
  rangeSet,
  unionOf,
  wordBoundary,
} from './sets.js';
import { assertion, character, mayBeEmpty, type ParsedRegex, type RegexNode, sequenceOf, someNode } from './tree.js';

const CODE_ESCAPES: Readonly<Record<string, number>> = { a: 7, e: 27, f: 12, n: 10, r: 13, t: 9 };
const NOT_WITHIN_CRLF = '(?!(?<=\\r)\\n)';

const LINE_BREAK: RegexNode = {
  kind: 'choice',
  items: [sequenceOf([character('[\\r]'), character('[\\n]')]), character(VERTICAL_SPACE)],
};

/** Writes what stands between \Q and \E as escapes, as Java does before it parses. */
function expandQuotes(pattern: string): string {
  return pattern.replace(/\\Q(.*?)(?:\\E|$)|\\./gs, (found, quoted: string | undefined) =>
    quoted === undefined
      ? found
      : Array.from(quoted, (letter) => `\\x{${letter.codePointAt(0)?.toString(16)}}`).join(''),
  );
}

class JavaReader extends RegexReader {
  /** The letters of (?idmsuxU) that are in force. */
  private flags = '';
  private readonly groupNames = new Map<string, number>();
  private hasExactLetters = false;

  constructor(private readonly pattern: string) {
    super(expandQuotes(pattern));
  }

  parse(): ParsedRegex {
    const root = this.whole();
    if (this.needsCaseFlag && this.hasExactLetters) {
      throw unsupported('a back reference that ignores case in a pattern that elsewhere does not');
    }
    return { root, groupCount: this.groupCount, groupNames: this.groupNames, needsCaseFlag: this.needsCaseFlag };
  }

  protected invalid(reason: string): SqlError {
    return invalidParameter(`invalid regular expression '${this.pattern}': ${reason}`);
  }

  protected skipIgnored(): void {
    if (this.has('x')) this.match(/(?:[\t-\r ]|#.*)*/y);
  }

  protected piece(): RegexNode {
    const change = this.match(/\(\?([idmsuxU]*)(?:-([idmsuxU]*))?\)/y);
    if (change) {
      this.changeFlags(change);
      return sequenceOf([]);
    }
    const body = this.atom();
    this.skipIgnored();
    const counts = this.counts();
    if (!counts) return body;
    const [min, max] = counts;
    const prefers = this.accept('?') ? 'shortest' : 'longest';
    // JavaScript's ? would not let its body match nothing.
    const isChoice = min === 0 && max === 1 && prefers === 'longest' && mayBeEmpty(body);
    const repeat: RegexNode = isChoice
      ? { kind: 'choice', items: [body, sequenceOf([])] }
      : { kind: 'repeat', body, min, max, prefers };
    return prefers === 'longest' && this.accept('+') ? { kind: 'atomic', body: repeat } : repeat;
  }

  private has(flag: string): boolean {
    return this.flags.includes(flag);
  }

  private changeFlags([, added, removed = '']: RegExpExecArray): void {
    this.flags = [...this.flags, ...added].filter((flag) => !removed.includes(flag)).join('');
  }

  private get folding(): Folding {
    if (!this.has('i')) return 'none';
    return this.has('u') || this.has('U') ? 'unicode' : 'ascii';
  }

  private get terminators(): string {
    return this.has('d') ? '[\\n]' : '[\\n\\r\\x85\\u2028\\u2029]';
  }

  private counts(): readonly [number, number] | undefined {
    const symbol = this.match(/[*+?]/y);
    if (symbol) return COUNTS_BY_SYMBOL[symbol[0]];
    if (!this.sees('{')) return undefined;
    const [, least, comma, most] = this.match(/\{(\d{1,9})(,(\d{0,9}))?\}/y) ?? [];
    const min = Number(least);
    const max = comma === undefined ? min : most === '' ? Infinity : Number(most);
    if (least === undefined || min > max) throw this.invalid(BAD_COUNT);
    return [min, max];
  }

  private atom(): RegexNode {
    if (this.match(/[*+?{]/y)) throw this.invalid(BAD_OPERAND);
    if (this.accept('(')) {
      const outerFlags = this.flags;
      const group = this.group();
      this.flags = outerFlags;
      return group;
    }
    const special = this.anchor() ?? this.backreference();
    if (special) return special;
    if (this.accept('\\R')) return LINE_BREAK;
    if (this.accept('.')) return character(this.has('s') ? ANY_CHARACTER : complementOf(this.terminators));
    this.hasExactLetters ||= !this.has('i');
    const member = this.member();
    return character(typeof member === 'number' ? literalSet(member, this.folding) : member);
  }

  private group(): RegexNode {
    if (this.accept('?>')) return { kind: 'atomic', body: this.enclosed() };
    const look = this.match(/\?(<?[=!])/y);
    if (look) {
      const body = this.enclosed();
      if (look[1].startsWith('<') && someNode(body, ({ kind }) => kind === 'atomic')) {
        throw unsupported('an atomic group or possessive quantifier in a lookbehind');
      }
      return { kind: 'look', opener: look[1], body };
    }
    const change = this.match(/\?([idmsuxU]*)(?:-([idmsuxU]*))?:/y);
    if (change) {
      this.changeFlags(change);
      return this.enclosed();
    }
    const index = ++this.groupCount;
    const name = this.match(/\?<([a-zA-Z][a-zA-Z0-9]*)>/y)?.[1];
    if (name !== undefined) {
      if (this.groupNames.has(name)) throw this.invalid(`the group <${name}> is defined twice`);
      this.groupNames.set(name, index);
    }
    return { kind: 'group', index, body: this.enclosed() };
  }

  private anchor(): RegexNode | undefined {
    const { terminators } = this;
    const [notWithinBreak, lastBreak] = this.has('d') ? ['', terminators] : [NOT_WITHIN_CRLF, `\\r\\n|${terminators}`];
    const beforeLastBreak = `(?=(?:${lastBreak})?$)${notWithinBreak}`;
    const others = complementOf(terminators);
    if (this.accept('^')) return assertion(this.has('m') ? `(?<!${others})(?!$)${notWithinBreak}` : '^');
    if (this.accept('$')) return assertion(this.has('m') ? `(?!${others})${notWithinBreak}` : beforeLastBreak);
    if (this.accept('\\A')) return assertion('^');
    if (this.accept('\\z')) return assertion('$');
    if (this.accept('\\Z')) return assertion(beforeLastBreak);
    const refused = this.match(/\\[GXN]|\\b\{g\}/y);
    if (refused) throw unsupported(`${refused[0]} in a regular expression`);
    const boundary = wordBoundary(this.has('U') ? shorthandSet('w', true) : '[\\p{L}\\p{Nd}_]');
    if (this.accept('\\b')) return assertion(boundary);
    return this.accept('\\B') ? assertion(`(?!${boundary})`) : undefined;
  }

  private backreference(): RegexNode | undefined {
    const found = this.match(/\\(?:([1-9])|k<(\w+)>)/y);
    if (!found) return undefined;
    let index = found[1] === undefined ? this.groupNames.get(found[2]) : Number(found[1]);
    if (index === undefined) throw this.invalid(`there is no group <${found[2]}>`);
    while (
      found[1] &&
      /\d/.test(this.text.charAt(this.at)) &&
      index * 10 + Number(this.text[this.at]) <= this.groupCount
    ) {
      index = index * 10 + Number(this.text[this.at++]);
    }
    if (this.has('i')) this.needsCaseFlag = true;
    else this.hasExactLetters = true;
    return { kind: 'backreference', index };
  }

  /** What may stand both inside and outside brackets: a code point, or a set. */
  private member(): number | string {
    if (this.accept('[')) return this.bracket();
    if (!this.accept('\\')) return this.nextCode(UNBALANCED_BRACKETS);
    const named = this.match(/([dswhvDSWHV])|([pP])(?:\{([^}]*)\}|(\w))/y);
    if (!named) return this.escapedCode();
    const [, shorthand, sign, braced, letter] = named;
    const set = shorthand
      ? shorthandSet(shorthand.toLowerCase(), this.has('U'))
      : propertySet(braced ?? letter, this.has('U'), this.has('i'));
    return /[A-Z]/.test(shorthand ?? sign) ? complementOf(set) : set;
  }

  private escapedCode(): number {
    const pair = this.match(/u(d[89ab][\da-f]{2})\\u(d[c-f][\da-f]{2})/iy);
    if (pair) {
      return String.fromCharCode(Number.parseInt(pair[1], 16), Number.parseInt(pair[2], 16)).codePointAt(0) as number;
    }
    const hex = this.match(/u([\da-fA-F]{4})|x([\da-fA-F]{2})|x\{0*((?:10|[\da-fA-F])?[\da-fA-F]{1,4})\}/y);
    if (hex) return Number.parseInt(hex[1] ?? hex[2] ?? hex[3], 16);
    const octal = this.match(/0([0-3][0-7]{2}|[0-7]{1,2})/y);
    if (octal) return Number.parseInt(octal[1], 8);
    if (this.accept('c')) return this.nextCode(BAD_ESCAPE) ^ 0x40;
    const code = this.nextCode(BAD_ESCAPE);
    const letter = String.fromCodePoint(code);
    if (!/[a-zA-Z0-9]/.test(letter)) return code;
    if (CODE_ESCAPES[letter] === undefined) throw this.invalid(BAD_ESCAPE);
    return CODE_ESCAPES[letter];
  }

  private bracket(): string {
    const isNegated = this.accept('^');
    let set = this.bracketUnion();
    while (this.accept('&&')) if (!this.sees(']')) set = intersectionOf(set, this.bracketUnion());
    this.accept(']');
    return isNegated ? complementOf(set) : set;
  }

  private bracketUnion(): string {
    const sets: string[] = [];
    this.skipIgnored();
    do {
      sets.push(this.bracketItem());
      this.skipIgnored();
    } while (!this.sees(']') && !this.sees('&&'));
    return unionOf(sets);
  }

  private bracketItem(): string {
    const first = this.member();
    if (typeof first !== 'number') return first;
    if (!this.match(/-(?![[\]])/y)) return literalSet(first, this.folding);
    const last = this.member();
    if (typeof last !== 'number' || first > last) throw this.invalid(BAD_RANGE);
    return rangeSet(first, last, this.folding);
  }
}

export function parseJavaRegex(pattern: string): ParsedRegex {
  return new JavaReader(pattern).parse();
}
