// Compiles LIKE patterns. The parts between % signs have fixed lengths, so the earliest match of each is the best
// one and nothing is ever tried again.
import { encodeUtf8 } from '../../columnar/utf8.js';
import type { Dialect } from '../../common/dialect.js';
import { SqlError, SqlState } from '../../common/errors.js';
import type { CallSite, Implementation } from '../define.js';
import { byteSearchFor, hasBytesAt } from './byte-search.js';
import { countCodePoints, unitOffset } from './code-points.js';

const ANY_CHARACTER = null;

/** What stands between two % signs, a character at a time. */
type Segment = (string | typeof ANY_CHARACTER)[];

export interface LikePattern {
  /** One more than there are % signs. */
  readonly segments: readonly Segment[];
  /** It ends in an escape character, which PostgreSQL refuses only when matching gets that far. */
  readonly isUnfinished: boolean;
}

export type TextTest = (text: string) => boolean;
type BytesTest = (data: Uint8Array, start: number, end: number) => boolean;

export function checkEscape(escaper: string, dialect: Dialect): void {
  const length = countCodePoints(escaper);
  if (length === 1 || (length === 0 && dialect === 'postgres')) return;
  if (dialect === 'spark') throw new SqlError(SqlState.invalidEscapeInSpark, 'the escape must be one character');
  throw new SqlError(SqlState.invalidEscapeSequence, 'invalid escape string', {
    hint: 'Escape string must be empty or one character.',
  });
}

export function parseLike(pattern: string, escaper: string, dialect: Dialect): LikePattern {
  checkEscape(escaper, dialect);
  const segments: Segment[] = [[]];
  let isEscaped = false;
  for (const character of pattern) {
    const segment = segments[segments.length - 1];
    if (isEscaped) {
      if (dialect === 'spark' && !['%', '_', escaper].includes(character)) throw misplacedEscape(pattern);
      segment.push(character);
      isEscaped = false;
    } else if (character === escaper) isEscaped = true;
    else if (character === '%') segments.push([]);
    else segment.push(character === '_' ? ANY_CHARACTER : character);
  }
  if (isEscaped && dialect === 'spark') throw misplacedEscape(pattern);
  return { segments, isUnfinished: isEscaped };
}

function misplacedEscape(pattern: string): SqlError {
  const message = `in the pattern '${pattern}', the escape character must come before %, _ or itself`;
  return new SqlError(SqlState.syntaxError, message);
}

/** The pattern with each of its own characters mapped, which must not happen to the escape character. */
export function mapCharacters(pattern: LikePattern, map: (character: string) => string): LikePattern {
  const segments = pattern.segments.map((segment) =>
    segment.flatMap((item): Segment => (item === ANY_CHARACTER ? [item] : [...map(item)])),
  );
  return { ...pattern, segments };
}

const isLiteral = (segment: Segment): boolean => !segment.includes(ANY_CHARACTER);

/** Gives where the segment's match ends, or -1. It begins at `from` if it is anchored, and otherwise there or later. */
function segmentSearchFor(segment: Segment, isAnchored: boolean): (text: string, from: number) => number {
  if (isLiteral(segment)) {
    const literal = segment.join('');
    if (isAnchored) return (text, from) => (text.startsWith(literal, from) ? from + literal.length : -1);
    return (text, from) => {
      const at = text.indexOf(literal, from);
      return at < 0 ? -1 : at + literal.length;
    };
  }
  const atoms = segment.map((item) => (item === ANY_CHARACTER ? '.' : `\\u{${item.codePointAt(0)?.toString(16)}}`));
  const regex = new RegExp(atoms.join(''), isAnchored ? 'suy' : 'sug');
  return (text, from) => {
    regex.lastIndex = from;
    return regex.test(text) ? regex.lastIndex : -1;
  };
}

export function textTestOf({ segments, isUnfinished }: LikePattern): TextTest {
  const last = segments[segments.length - 1];
  if (isUnfinished) return refusing([...segments.slice(0, -1), [...last, ANY_CHARACTER], []]);
  const prefix = segmentSearchFor(segments[0], true);
  if (segments.length === 1) return (text) => prefix(text, 0) === text.length;
  const middle = segments.slice(1, -1).map((segment) => segmentSearchFor(segment, false));
  const suffix = segmentSearchFor(last, true);
  return (text) => {
    let at = prefix(text, 0);
    for (let index = 0; index < middle.length && at >= 0; index++) at = middle[index](text, at);
    if (at < 0 || last.length === 0) return at >= 0;
    const suffixStart = unitOffset(text, -last.length);
    return suffixStart >= at && suffix(text, suffixStart) >= 0;
  };
}

function refusing(segments: readonly Segment[]): TextTest {
  const reachesEscape = textTestOf({ segments, isUnfinished: false });
  return (text) => {
    if (!reachesEscape(text)) return false;
    throw new SqlError(SqlState.invalidEscapeSequence, 'LIKE pattern must not end with escape character');
  };
}

/** What stands between the % signs of a pattern without _. */
export function literalsOf({ segments, isUnfinished }: LikePattern): string[] | undefined {
  return isUnfinished || !segments.every(isLiteral) ? undefined : segments.map((segment) => segment.join(''));
}

/** The fast paths of a test for texts with anything between them, where a call's arguments say which. */
export function matchingLiterals(
  matchedLiterals: NonNullable<Implementation['matchedLiterals']>,
): Pick<Implementation, 'matchedLiterals' | 'onBytes'> {
  const onBytes = ({ args }: CallSite): BytesTest | undefined => {
    const literals = matchedLiterals(args);
    return literals && literalsTestOf(literals);
  };
  return { matchedLiterals, onBytes };
}

/** Tests for these texts with anything between them. Each common shape has its own body, for the compiler's sake. */
function literalsTestOf(literals: readonly string[]): BytesTest {
  const parts = literals.map(encodeUtf8);
  const prefix = parts[0];
  if (parts.length === 1) return (data, start, end) => end - start === prefix.length && hasBytesAt(data, start, prefix);
  const suffix = parts[parts.length - 1];
  const searches = parts
    .slice(1, -1)
    .filter((part) => part.length > 0)
    .map(byteSearchFor);
  const fixed = prefix.length + suffix.length;
  const hasEnds: BytesTest = (data, start, end) =>
    end - start >= fixed && hasBytesAt(data, start, prefix) && hasBytesAt(data, end - suffix.length, suffix);
  if (searches.length === 0) return hasEnds;
  const [first, second] = searches;
  if (fixed === 0 && searches.length === 1) return (data, start, end) => first(data, start, end) >= 0;
  if (fixed === 0 && searches.length === 2) {
    return (data, start, end) => {
      const at = first(data, start, end);
      return at >= 0 && second(data, at, end) >= 0;
    };
  }
  return (data, start, end) => {
    if (!hasEnds(data, start, end)) return false;
    let at = start + prefix.length;
    for (let index = 0; index < searches.length && at >= 0; index++) {
      at = searches[index](data, at, end - suffix.length);
    }
    return at >= 0;
  };
}
