// JSON with exact numbers, which JSON.parse would round to doubles, and PostgreSQL's normal form of it.
import { SqlError, SqlState } from '../../common/errors.js';
import { formatScaled } from '../numeric-text.js';
import { compareStrings } from '../utf8.js';
import { parseNumeric } from './number.js';

/** A number as it was written. */
export class JsonNumber {
  constructor(readonly text: string) {}
}

/** An object keeps its keys in the order written. Of a repeated key, the last value stands. */
export type JsonValue = null | boolean | string | JsonNumber | JsonValue[] | Map<string, JsonValue>;

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const WORDS: readonly (readonly [string, JsonValue])[] = [
  ['true', true],
  ['false', false],
  ['null', null],
];

class JsonReader {
  private at = 0;

  constructor(private readonly text: string) {}

  document(): JsonValue {
    const value = this.value();
    if (this.peek() !== undefined) throw this.invalid('the end of the text');
    return value;
  }

  private value(): JsonValue {
    if (this.take('{')) return this.object();
    if (this.take('[')) return this.array();
    if (this.peek() === '"') return this.string();
    for (const [word, value] of WORDS) {
      if (this.take(word)) return value;
    }
    NUMBER.lastIndex = this.at;
    const number = NUMBER.exec(this.text);
    if (!number) throw this.invalid('a value');
    this.at = NUMBER.lastIndex;
    return new JsonNumber(number[0]);
  }

  private object(): JsonValue {
    const members = new Map<string, JsonValue>();
    if (this.take('}')) return members;
    do {
      if (this.peek() !== '"') throw this.invalid('a string');
      const key = this.string();
      if (!this.take(':')) throw this.invalid('":"');
      members.set(key, this.value());
    } while (this.take(','));
    if (!this.take('}')) throw this.invalid('"," or "}"');
    return members;
  }

  private array(): JsonValue {
    const items: JsonValue[] = [];
    if (this.take(']')) return items;
    do items.push(this.value());
    while (this.take(','));
    if (!this.take(']')) throw this.invalid('"," or "]"');
    return items;
  }

  private string(): string {
    const { text } = this;
    let end = this.at + 1;
    while (end < text.length && text[end] !== '"') end += text[end] === '\\' ? 2 : 1;
    try {
      const value: string = JSON.parse(text.slice(this.at, end + 1));
      this.at = end + 1;
      return value;
    } catch {
      throw this.invalid('a well-formed string');
    }
  }

  /** The next character that is not white space. */
  private peek(): string | undefined {
    let char = this.text[this.at];
    while (char === ' ' || char === '\n' || char === '\t' || char === '\r') char = this.text[++this.at];
    return char;
  }

  private take(token: string): boolean {
    if (this.peek() !== token[0] || !this.text.startsWith(token, this.at)) return false;
    this.at += token.length;
    return true;
  }

  private invalid(expected: string): SqlError {
    const detail = `Expected ${expected} at character ${this.at + 1}.`;
    return new SqlError(SqlState.invalidTextRepresentation, 'invalid input syntax for type json', { detail });
  }
}

export function parseJson(text: string): JsonValue {
  return new JsonReader(text).document();
}

/** jsonb puts shorter keys first. */
export function compareJsonbKeys(a: string, b: string): number {
  return Buffer.byteLength(a) - Buffer.byteLength(b) || compareStrings(a, b);
}

/** As PostgreSQL prints jsonb: sorted keys, a space after each separator, numbers without an exponent. */
export function formatJsonb(value: JsonValue): string {
  if (Array.isArray(value)) return `[${value.map(formatJsonb).join(', ')}]`;
  if (value instanceof Map) {
    const members = [...value].sort(([a], [b]) => compareJsonbKeys(a, b));
    return `{${members.map(([key, item]) => `${JSON.stringify(key)}: ${formatJsonb(item)}`).join(', ')}}`;
  }
  if (!(value instanceof JsonNumber)) return JSON.stringify(value);
  const { unscaled, scale } = parseNumeric(value.text);
  return formatScaled(unscaled, scale);
}

export function normalizeJsonb(text: string): string {
  return formatJsonb(parseJson(text));
}
