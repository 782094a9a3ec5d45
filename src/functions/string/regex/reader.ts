import type { SqlError } from '../../../common/errors.js';
import { type RegexNode, sequenceOf } from './tree.js';

/** What the parsers of both syntaxes share: a place in the pattern, and branches made of pieces. */
export abstract class RegexReader {
  protected at = 0;
  protected groupCount = 0;
  protected needsCaseFlag = false;

  constructor(protected text: string) {}

  protected abstract invalid(reason: string): SqlError;
  /** An atom with its quantifier. */
  protected abstract piece(): RegexNode;
  /** Passes over comments, and over white space where the flags make it so. */
  protected abstract skipIgnored(): void;

  protected get isDone(): boolean {
    return this.at >= this.text.length;
  }

  protected sees(prefix: string): boolean {
    return this.text.startsWith(prefix, this.at);
  }

  protected accept(prefix: string): boolean {
    if (!this.sees(prefix)) return false;
    this.at += prefix.length;
    return true;
  }

  /** The pattern must be sticky. */
  protected match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text);
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  protected nextCode(reasonIfDone: string): number {
    const code = this.text.codePointAt(this.at);
    if (code === undefined) throw this.invalid(reasonIfDone);
    this.at += code > 0xffff ? 2 : 1;
    return code;
  }

  protected whole(): RegexNode {
    const root = this.branches();
    if (!this.isDone) throw this.invalid(UNBALANCED_PARENTHESES);
    return root;
  }

  /** After an opening parenthesis. */
  protected enclosed(): RegexNode {
    const body = this.branches();
    if (!this.accept(')')) throw this.invalid(UNBALANCED_PARENTHESES);
    return body;
  }

  private branches(): RegexNode {
    const items = [this.branch()];
    while (this.accept('|')) items.push(this.branch());
    return items.length === 1 ? items[0] : { kind: 'choice', items };
  }

  private branch(): RegexNode {
    const items: RegexNode[] = [];
    for (this.skipIgnored(); !this.isDone && !this.sees('|') && !this.sees(')'); this.skipIgnored()) {
      items.push(this.piece());
    }
    return sequenceOf(items);
  }
}

const UNBALANCED_PARENTHESES = 'parentheses () not balanced';
export const UNBALANCED_BRACKETS = 'brackets [] not balanced';
export const BAD_ESCAPE = 'invalid escape \\ sequence';
export const BAD_RANGE = 'invalid character range';
export const BAD_COUNT = 'invalid repetition count(s)';
export const BAD_OPERAND = 'quantifier operand invalid';

export const COUNTS_BY_SYMBOL: Readonly<Record<string, readonly [min: number, max: number]>> = {
  '*': [0, Infinity],
  '+': [1, Infinity],
  '?': [0, 1],
};
