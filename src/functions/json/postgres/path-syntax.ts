// Reads the SQL/JSON path language: $.items[*] ? (@.price > 10).name
import { JsonNumber, type JsonValue } from '../../../columnar/text/json.js';
import { SqlError, SqlState, unsupported } from '../../../common/errors.js';

const METHODS = ['type', 'size', 'abs', 'floor', 'ceiling'] as const;
export type Method = (typeof METHODS)[number];

export type Step =
  | { readonly kind: 'member'; readonly key: string }
  | { readonly kind: 'members' | 'elements' | 'descendants' }
  | { readonly kind: 'subscripts'; readonly ranges: readonly (readonly [from: PathValue, to: PathValue])[] }
  | { readonly kind: 'filter'; readonly condition: Predicate }
  | { readonly kind: 'method'; readonly name: Method };

export type PathValue =
  | { readonly kind: 'root' | 'current' | 'last' }
  | { readonly kind: 'literal'; readonly value: JsonValue }
  | { readonly kind: 'variable'; readonly name: string }
  | { readonly kind: 'step'; readonly input: PathValue; readonly step: Step }
  | { readonly kind: 'sign'; readonly operator: string; readonly operand: PathValue }
  | { readonly kind: 'arithmetic'; readonly operator: string; readonly left: PathValue; readonly right: PathValue }
  | { readonly kind: 'truth'; readonly predicate: Predicate };

export type Predicate =
  | { readonly kind: 'compare'; readonly operator: string; readonly left: PathValue; readonly right: PathValue }
  | { readonly kind: 'likeRegex'; readonly operand: PathValue; readonly pattern: string; readonly flags: string }
  | { readonly kind: 'and' | 'or'; readonly left: Predicate; readonly right: Predicate }
  | { readonly kind: 'not' | 'isUnknown'; readonly operand: Predicate }
  | { readonly kind: 'exists'; readonly operand: PathValue };

export interface JsonPath {
  /** A lax path unwraps arrays where it needs to, and passes over what is missing. */
  readonly isLax: boolean;
  readonly value: PathValue;
}

const TOKEN = /\$?"(?:[^"\\]|\\.)*"|\d+(?:\.\d+)?(?:[eE][+-]?\d+)?|[$\p{L}_][\p{L}\d_]*|[=!<>]=|<>|&&|\|\||\*\*|\S/gu;
const COMPARISONS = ['==', '!=', '<>', '<', '<=', '>', '>='];
const WORDS = new Map([
  ['true', true],
  ['false', false],
  ['null', null],
]);
/** Reading and evaluating both recurse about once for each token. */
const MAX_TOKENS = 1000;

const truth = (predicate: Predicate): PathValue => ({ kind: 'truth', predicate });

class PathReader {
  private at = 0;
  private filterDepth = 0;
  private subscriptDepth = 0;

  constructor(private readonly tokens: readonly string[]) {}

  path(): JsonPath {
    const isLax = this.take('strict', 'lax') !== 'strict';
    const value = this.disjunction();
    if (this.at < this.tokens.length) throw this.unexpected();
    return { isLax, value };
  }

  private disjunction(): PathValue {
    let left = this.conjunction();
    while (this.take('||')) {
      left = truth({ kind: 'or', left: this.predicate(left), right: this.predicate(this.conjunction()) });
    }
    return left;
  }

  private conjunction(): PathValue {
    let left = this.comparison();
    while (this.take('&&')) {
      left = truth({ kind: 'and', left: this.predicate(left), right: this.predicate(this.comparison()) });
    }
    return left;
  }

  private comparison(): PathValue {
    if (this.take('!')) return truth({ kind: 'not', operand: this.predicate(this.primary()) });
    const left = this.sum();
    const operator = this.take(...COMPARISONS, 'starts', 'like_regex', 'is');
    if (!operator) return left;
    if (operator === 'is') {
      this.expect('unknown');
      return truth({ kind: 'isUnknown', operand: this.predicate(left) });
    }
    if (operator === 'like_regex') {
      return truth({
        kind: 'likeRegex',
        operand: left,
        pattern: this.string(),
        flags: this.take('flag') ? this.string() : '',
      });
    }
    if (operator === 'starts') this.expect('with');
    return truth({ kind: 'compare', operator, left, right: this.sum() });
  }

  private sum(): PathValue {
    return this.chain(['+', '-'], () => this.chain(['*', '/', '%'], () => this.signed()));
  }

  private chain(operators: readonly string[], operand: () => PathValue): PathValue {
    let left = operand();
    for (let operator = this.take(...operators); operator; operator = this.take(...operators)) {
      left = { kind: 'arithmetic', operator, left, right: operand() };
    }
    return left;
  }

  private signed(): PathValue {
    const operator = this.take('+', '-');
    if (operator) return { kind: 'sign', operator, operand: this.signed() };
    let input = this.primary();
    for (let step = this.step(); step; step = this.step()) input = { kind: 'step', input, step };
    return input;
  }

  private primary(): PathValue {
    const token = this.tokens[this.at] ?? '';
    if (token === '(') return this.parenthesized();
    if (this.take('exists')) return truth({ kind: 'exists', operand: this.parenthesized() });
    if (this.take('$')) return { kind: 'root' };
    if (this.filterDepth > 0 && this.take('@')) return { kind: 'current' };
    if (this.subscriptDepth > 0 && this.take('last')) return { kind: 'last' };
    if (token.startsWith('$')) {
      return { kind: 'variable', name: token[1] === '"' ? this.string(1) : this.tokens[this.at++].slice(1) };
    }
    if (/^\d/.test(token)) return { kind: 'literal', value: new JsonNumber(this.tokens[this.at++]) };
    if (WORDS.has(token)) return { kind: 'literal', value: WORDS.get(this.tokens[this.at++]) ?? null };
    return { kind: 'literal', value: this.string() };
  }

  private step(): Step | undefined {
    if (this.take('.')) return this.afterDot();
    if (this.take('[')) return this.subscripts();
    if (!this.take('?')) return undefined;
    this.filterDepth++;
    const condition = this.predicate(this.parenthesized());
    this.filterDepth--;
    return { kind: 'filter', condition };
  }

  private afterDot(): Step {
    if (this.take('*')) return { kind: 'members' };
    if (this.take('**')) {
      if (this.take('{')) throw unsupported('a range of levels in a JSON path');
      return { kind: 'descendants' };
    }
    const key = this.tokens[this.at] ?? '';
    if (!/^[\p{L}_]/u.test(key)) return { kind: 'member', key: this.string() };
    this.at++;
    if (!this.take('(')) return { kind: 'member', key };
    const name = METHODS.find((method) => method === key.toLowerCase());
    if (!name) throw unsupported(`the method ${key}() in a JSON path`);
    this.expect(')');
    return { kind: 'method', name };
  }

  private subscripts(): Step {
    if (this.take('*')) {
      this.expect(']');
      return { kind: 'elements' };
    }
    const ranges: [PathValue, PathValue][] = [];
    this.subscriptDepth++;
    do {
      const from = this.sum();
      ranges.push([from, this.take('to') ? this.sum() : from]);
    } while (this.take(','));
    this.subscriptDepth--;
    this.expect(']');
    return { kind: 'subscripts', ranges };
  }

  private parenthesized(): PathValue {
    this.expect('(');
    const value = this.disjunction();
    this.expect(')');
    return value;
  }

  private predicate(value: PathValue): Predicate {
    if (value.kind !== 'truth') throw this.unexpected();
    return value.predicate;
  }

  private string(from = 0): string {
    const token = this.tokens[this.at]?.slice(from) ?? '';
    if (token.length < 2 || token[0] !== '"') throw this.unexpected();
    if (/\\(?:[xv]|u\{)/.test(token.replaceAll('\\\\', ''))) throw unsupported('this escape in a JSON path');
    this.at++;
    // A backslash before any other character stands for that character.
    return token
      .slice(1, -1)
      .replace(/\\(u[\da-fA-F]{4}|.)/g, (escaped, what: string) =>
        /^(?:[bfnrt]|u.+)$/.test(what) ? JSON.parse(`"${escaped}"`) : what,
      );
  }

  private take(...choices: string[]): string | undefined {
    const token = this.tokens[this.at]?.toLowerCase();
    if (!choices.includes(token)) return undefined;
    this.at++;
    return token;
  }

  private expect(token: string): void {
    if (!this.take(token)) throw this.unexpected();
  }

  private unexpected(): SqlError {
    const place = this.at < this.tokens.length ? `or near "${this.tokens[this.at]}"` : 'end';
    return new SqlError(SqlState.syntaxError, `syntax error at ${place} of jsonpath input`);
  }
}

export function parseJsonPath(text: string): JsonPath {
  const tokens = text.match(TOKEN) ?? [];
  if (tokens.length > MAX_TOKENS) throw new SqlError(SqlState.statementTooComplex, 'the JSON path is too long');
  return new PathReader(tokens).path();
}
