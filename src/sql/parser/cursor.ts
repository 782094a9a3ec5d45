import type { Dialect } from '../../common/dialect.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { type LexedStatement, lexStatement } from '../lexer/lexer.js';
import { errorNear, type Token } from '../lexer/token.js';

/** Later phases recurse over the tree too, so it has to stay well inside the call stack. */
const MAX_DEPTH = 1000;

/** A place among the tokens of one statement. Grammar rules match tokens by key: a lower-case word or a symbol. */
export class Cursor {
  index = 0;
  readonly hints: LexedStatement['hints'];
  private readonly tokens: Token[];
  private readonly endToken: Token;
  /** For each opening parenthesis, the index of its partner. It lets a rule look past one instead of backtracking. */
  private readonly partners = new Map<number, number>();
  private depth = 0;

  constructor(
    readonly text: string,
    offset: number,
    readonly dialect: Dialect,
  ) {
    const { tokens, hints } = lexStatement(text, offset, dialect);
    this.tokens = tokens;
    this.hints = hints;
    this.endToken = tokens[tokens.length - 1];
    const open: number[] = [];
    tokens.forEach(({ key, position }, index) => {
      if (key === '(' && open.push(index) > MAX_DEPTH) throw tooDeep(position);
      if (key === ')') this.partners.set(open.pop() ?? -1, index);
    });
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
    return (this.partners.get(this.index + ahead) ?? this.tokens.length) + 1 - this.index;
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

function tooDeep(position: number): SqlError {
  return new SqlError(SqlState.statementTooComplex, 'the statement is nested too deeply', { position });
}
