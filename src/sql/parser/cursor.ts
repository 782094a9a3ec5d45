import type { Dialect } from '../../common/dialect.js';
import { type SqlError, unsupported } from '../../common/errors.js';
import type { LexedStatement } from '../lexer/lexer.js';
import { errorNear, type Token } from '../lexer/token.js';
import { MAX_DEPTH, tooDeep } from '../limits.js';

/** A place among the tokens of one statement. Grammar rules match tokens by key: a lower-case word or a symbol. */
export class Cursor {
  index = 0;
  readonly text: string;
  readonly dialect: Dialect;
  readonly hints: LexedStatement['hints'];
  private readonly tokens: Token[];
  private readonly endToken: Token;
  private readonly partners: LexedStatement['partners'];
  private depth = 0;

  constructor({ text, dialect, tokens, partners, hints }: LexedStatement) {
    this.text = text;
    this.dialect = dialect;
    this.hints = hints;
    this.tokens = tokens;
    this.endToken = tokens[tokens.length - 1];
    this.partners = partners;
  }

  get token(): Token {
    return this.peek(0);
  }

  get position(): number {
    return this.token.position;
  }

  get atEnd(): boolean {
    return this.token.kind === 'end';
  }

  /** The offset after the statement and its semicolon. */
  get endOffset(): number {
    return this.endToken.end;
  }

  peek(ahead: number): Token {
    return this.tokens[this.index + ahead] ?? this.endToken;
  }

  next(): Token {
    const { token } = this;
    if (token.kind !== 'end') this.index++;
    return token;
  }

  /** Given how far ahead a parenthesis opens, how far ahead the token after its partner is. */
  pastParentheses(ahead: number): number {
    return (this.partners[this.index + ahead] ?? this.tokens.length) + 1 - this.index;
  }

  /** Whether the next tokens are these, in this order. */
  at(...keys: string[]): boolean {
    for (let ahead = 0; ahead < keys.length; ahead++) {
      if (this.peek(ahead).key !== keys[ahead]) return false;
    }
    return true;
  }

  atOneOf(...keys: string[]): boolean {
    return keys.includes(this.token.key);
  }

  accept(...keys: string[]): boolean {
    if (!this.at(...keys)) return false;
    this.index += keys.length;
    return true;
  }

  acceptOneOf<Key extends string>(...keys: Key[]): Key | undefined {
    return keys.find((key) => this.accept(key));
  }

  expect(...keys: string[]): void {
    for (const key of keys) {
      if (!this.accept(key)) throw this.unexpected();
    }
  }

  expectOneOf<Key extends string>(...keys: Key[]): Key {
    const key = this.acceptOneOf(...keys);
    if (key === undefined) throw this.unexpected();
    return key;
  }

  expectEnd(): void {
    if (!this.atEnd) throw this.unexpected();
  }

  /** Takes one `>`, even from the front of a longer operator, as at the end of array<array<int>>. */
  expectClosingAngle(): void {
    const { token } = this;
    if (token.key.length > 1 && token.key[0] === '>') {
      const rest = token.key.slice(1);
      this.tokens[this.index] = { ...token, key: rest, value: rest, position: token.position + 1 };
    } else {
      this.expect('>');
    }
  }

  /** One or more, with commas between. */
  list<Item>(item: () => Item): Item[] {
    const items = [item()];
    while (this.accept(',')) items.push(item());
    return items;
  }

  parenthesized<Inside>(inside: () => Inside): Inside {
    this.expect('(');
    const result = inside();
    this.expect(')');
    return result;
  }

  parenthesizedList<Item>(item: () => Item): Item[] {
    return this.parenthesized(() => this.list(item));
  }

  /** Like parenthesizedList, but it may be empty. */
  argumentList<Item>(item: () => Item): Item[] {
    return this.accept('(', ')') ? [] : this.parenthesizedList(item);
  }

  /** Every rule that can reach itself again runs inside this. */
  nested<Result>(rule: () => Result): Result {
    if (++this.depth > MAX_DEPTH) throw tooDeep(this.position);
    try {
      return rule();
    } finally {
      this.depth--;
    }
  }

  /** The source from `position` to the end of the last token taken. */
  textFrom(position: number): string {
    return this.text.slice(position, this.peek(-1).end);
  }

  unexpected(token = this.token): SqlError {
    return errorNear(token.kind === 'invalid' ? token.value : 'syntax error', this.text, token.position, token.end);
  }

  unsupported(what: string, position = this.position): SqlError {
    return unsupported(what, { position });
  }

  /** Fails with 0A000 at any of these phrases: valid SQL that has no node in the tree. */
  refuse(...phrases: string[]): void {
    for (const phrase of phrases) {
      if (this.at(...phrase.split(' '))) throw this.unsupported(phrase.toUpperCase());
    }
  }
}
