// A compiled regular expression of either dialect.
import { SqlError, SqlState, unsupported } from '../../../common/errors.js';
import { bestMatcherOf, type Span } from './best-match.js';
import { parseJavaRegex } from './java-syntax.js';
import { parsePostgresRegex } from './postgres-syntax.js';
import { isChainOfRuns, preferenceOf, triesLongestFirst } from './preference.js';
import { checkReferences, mayBeEmpty, type ParsedRegex, type RegexNode, someNode, translate } from './tree.js';

/** Without it, V8 finds empty matches between the halves of a surrogate pair. */
const BETWEEN_CHARACTERS = '(?=[^]|$)';

/** Positions are in UTF-16 units. */
export interface Match {
  readonly start: number;
  readonly end: number;
  /** The whole match and then each group, or undefined for one that took no part. */
  readonly groups: readonly (string | undefined)[];
}

export class Regex {
  readonly groupCount: number;
  readonly groupNames: ReadonlyMap<string, number>;
  private readonly native: RegExp;
  /** Only if JavaScript numbers the groups in another way. */
  private readonly slots: readonly number[] | undefined;
  private withIndices: RegExp | undefined;

  constructor({ root, groupCount, groupNames, needsCaseFlag }: ParsedRegex) {
    checkReferences(root);
    const { source, slots } = translate(root);
    this.groupCount = groupCount;
    this.groupNames = groupNames;
    this.slots = someNode(root, ({ kind }) => kind === 'atomic') ? slots : undefined;
    try {
      this.native = new RegExp(mayBeEmpty(root) ? BETWEEN_CHARACTERS + source : source, needsCaseFlag ? 'gui' : 'gu');
      // JavaScript compiles on first use, and only then finds a pattern too large.
      this.native.test('');
    } catch {
      throw new SqlError(SqlState.invalidRegularExpression, 'regular expression is too complex');
    }
  }

  test(text: string): boolean {
    this.native.lastIndex = 0;
    return this.native.test(text);
  }

  find(text: string, from = 0): Match | undefined {
    this.native.lastIndex = from;
    const found = this.native.exec(text);
    if (found === null) return undefined;
    return { start: found.index, end: this.native.lastIndex, groups: this.slots?.map((slot) => found[slot]) ?? found };
  }

  /** After an empty match, the next is sought one character on. */
  findAll(text: string, from = 0, limit = Infinity): Match[] {
    const matches: Match[] = [];
    for (let at = from; matches.length < limit; ) {
      const match = this.find(text, at);
      if (match === undefined) break;
      matches.push(match);
      at = match.end > match.start ? match.end : match.end + ((text.codePointAt(match.end) ?? 0) > 0xffff ? 2 : 1);
    }
    return matches;
  }

  spanOf(text: string, match: Match, group: number): Span | undefined {
    this.withIndices ??= new RegExp(this.native, `${this.native.flags}d`);
    this.withIndices.lastIndex = match.start;
    return this.withIndices.exec(text)?.indices?.[this.slots?.[group] ?? group];
  }
}

/** JavaScript finds where a match begins, and PostgreSQL's rules then settle the rest. */
class BestMatchRegex extends Regex {
  private readonly spansAt: (text: string, start: number) => (Span | undefined)[];
  private readonly triesLongestFirst: boolean;

  constructor(parsed: ParsedRegex) {
    super(parsed);
    this.spansAt = bestMatcherOf(parsed.root);
    this.triesLongestFirst =
      preferenceOf(parsed.root) === 'longest' && (parsed.groupCount === 0 || triesLongestFirst(parsed.root));
  }

  override find(text: string, from = 0): Match | undefined {
    const first = super.find(text, from);
    if (first === undefined || (this.triesLongestFirst && first.end === text.length)) return first;
    const spans = this.spansAt(text, first.start);
    const groups = first.groups.map((_, group) => spans[group] && text.slice(...spans[group]));
    return { start: first.start, end: (spans[0] as Span)[1], groups };
  }

  override spanOf(text: string, match: Match, group: number): Span | undefined {
    return this.spansAt(text, match.start)[group];
  }
}

/** Java ends a loop at a round that matches nothing, and JavaScript backtracks into it. Only `test` is unaffected. */
class TestOnlyRegex extends Regex {
  override find(): never {
    throw unsupported('extracting by a pattern that repeats a group which can match nothing', {
      hint: 'Make the group match at least one character, as in (a+)* for (a*)*.',
    });
  }
}

export function javaRegex(pattern: string): Regex {
  const parsed = parseJavaRegex(pattern);
  const loopsOnNothing = (node: RegexNode): boolean =>
    node.kind === 'repeat' && node.max > Math.max(node.min, 1) && mayBeEmpty(node.body);
  return someNode(parsed.root, loopsOnNothing) ? new TestOnlyRegex(parsed) : new Regex(parsed);
}

export function postgresRegex(pattern: string, flags = ''): Regex {
  const parsed = parsePostgresRegex(pattern, flags);
  const { root } = parsed;
  const isFirstBest = isChainOfRuns(root, preferenceOf(root));
  return isFirstBest || someNode(root, ({ kind }) => kind === 'backreference')
    ? new Regex(parsed)
    : new BestMatchRegex(parsed);
}

/** A replacement: texts, and the numbers of groups. */
export type Template = readonly (string | number)[];

export function replaceMatches(text: string, matches: readonly Match[], template: Template): string {
  let replaced = '';
  let copied = 0;
  for (const { start, end, groups } of matches) {
    replaced += text.slice(copied, start);
    for (const part of template) replaced += typeof part === 'string' ? part : (groups[part] ?? '');
    copied = end;
  }
  return replaced + text.slice(copied);
}

export function splitAtMatches(text: string, matches: readonly Match[]): string[] {
  const parts = matches.map(({ start }, at) => text.slice(at === 0 ? 0 : matches[at - 1].end, start));
  parts.push(text.slice(matches.at(-1)?.end));
  return parts;
}
