// Finds the items that a JSON path selects.
import {
  addNumerics,
  divideNumerics,
  multiplyNumerics,
  negateNumeric,
  numericOf,
  remainderNumerics,
  roundNumeric,
  subtractNumerics,
} from '../../../columnar/number/numeric.js';
import { formatScaled } from '../../../columnar/numeric-text.js';
import { compareJsonbKeys, JsonNumber, type JsonValue } from '../../../columnar/text/json.js';
import { parseNumeric } from '../../../columnar/text/number.js';
import { compareStrings } from '../../../columnar/utf8.js';
import type { Numeric } from '../../../columnar/values.js';
import { SqlError, SqlState } from '../../../common/errors.js';
import type { JsonPath, Method, PathValue, Predicate, Step } from './path-syntax.js';

export interface PathInput {
  readonly root: JsonValue;
  readonly variables: ReadonlyMap<string, JsonValue>;
  matches(text: string, pattern: string, flags: string): boolean;
}

interface Place extends PathInput {
  readonly isLax: boolean;
  /** What `@` means. */
  readonly current: JsonValue;
  /** What `last` means. */
  readonly last: number;
}

/** Null stands for unknown. */
type Truth = boolean | null;

const ARITHMETIC: Readonly<Record<string, (a: Numeric, b: Numeric) => Numeric>> = {
  '+': addNumerics,
  '-': subtractNumerics,
  '*': multiplyNumerics,
  '/': divideNumerics,
  '%': remainderNumerics,
};

const jsonOf = ({ unscaled, scale }: Numeric): JsonNumber => new JsonNumber(formatScaled(unscaled, scale));

export function evaluatePath({ isLax, value }: JsonPath, input: PathInput): Generator<JsonValue> {
  return streamOf(value, { ...input, isLax, current: input.root, last: 0 });
}

/** Undefined if the data does not suit the path. Any other error stands. */
export function unlessUnsuited<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    const isUnsuited =
      error instanceof SqlError && (error.code.startsWith('2203') || error.code === SqlState.divisionByZero);
    if (isUnsuited) return undefined;
    throw error;
  }
}

function itemsOf(value: PathValue, place: Place): JsonValue[] {
  switch (value.kind) {
    case 'root':
    case 'current':
      return [place[value.kind]];
    case 'last':
      return [jsonOf(numericOf(place.last))];
    case 'literal':
      return [value.value];
    case 'variable': {
      const found = place.variables.get(value.name);
      if (found !== undefined) return [found];
      throw new SqlError(SqlState.undefinedObject, `could not find jsonpath variable "${value.name}"`);
    }
    case 'truth':
      return [truthOf(value.predicate, place)];
    case 'sign':
      return operandsOf(value.operand, place).map((item) => {
        const number = numberOf(item, SqlState.jsonNumberNotFound, `the operand of unary ${value.operator}`);
        return jsonOf(value.operator === '-' ? negateNumeric(number) : number);
      });
    case 'arithmetic': {
      const [left, right] = [value.left, value.right].map((side) =>
        onlyNumber(operandsOf(side, place), SqlState.singletonJsonItemRequired, `an operand of ${value.operator}`),
      );
      return [jsonOf(ARITHMETIC[value.operator](left, right))];
    }
    case 'step':
      return [...streamOf(value, place)];
  }
}

/** One item at a time, since a silent query keeps those that it found before an error. */
function* streamOf(value: PathValue, place: Place): Generator<JsonValue> {
  if (value.kind !== 'step') return yield* itemsOf(value, place);
  const { input, step } = value;
  const unwraps = place.isLax && unwrapsArrays(step);
  const forgives = place.isLax || followsDescendants(input);
  for (const item of streamOf(input, place)) {
    for (const each of unwraps && Array.isArray(item) ? item : [item]) yield* take(step, each, forgives, place);
  }
}

function unwrapsArrays(step: Step): boolean {
  if (step.kind === 'method') return step.name !== 'type' && step.name !== 'size';
  return step.kind === 'member' || step.kind === 'members' || step.kind === 'filter';
}

/** A strict path goes on after its first item, to find any error. */
export function hasItems(items: Generator<JsonValue>, isLax: boolean): boolean {
  return isLax ? !items.next().done : [...items].length > 0;
}

function followsDescendants(value: PathValue): boolean {
  return value.kind === 'step' && (value.step.kind === 'descendants' || followsDescendants(value.input));
}

/** In a lax path, an array counts as its elements. */
function operandsOf(value: PathValue, place: Place): JsonValue[] {
  const items = itemsOf(value, place);
  return place.isLax ? items.flatMap((item) => (Array.isArray(item) ? item : [item])) : items;
}

function numberOf(item: JsonValue, code: string, what: string): Numeric {
  if (item instanceof JsonNumber) return parseNumeric(item.text);
  throw new SqlError(code, `in a JSON path, ${what} must be a number`);
}

function onlyNumber(items: readonly JsonValue[], code: string, what: string): Numeric {
  return numberOf(items.length === 1 ? items[0] : null, code, what);
}

function take(step: Step, item: JsonValue, forgives: boolean, place: Place): JsonValue[] {
  const missing = (code: string, what: string): JsonValue[] => {
    if (forgives) return [];
    throw new SqlError(code, `the JSON path needs ${what}`);
  };
  const array = Array.isArray(item) ? item : place.isLax ? [item] : undefined;
  switch (step.kind) {
    case 'member': {
      const found = item instanceof Map ? item.get(step.key) : undefined;
      return found === undefined
        ? missing(SqlState.jsonMemberNotFound, `an object with the key "${step.key}"`)
        : [found];
    }
    case 'members':
      return item instanceof Map ? childrenOf(item) : missing(SqlState.jsonObjectNotFound, 'an object');
    case 'elements':
      return array ?? missing(SqlState.jsonArrayNotFound, 'an array');
    case 'descendants':
      return descendantsOf(item);
    case 'subscripts':
      if (!array) return missing(SqlState.jsonArrayNotFound, 'an array');
      return step.ranges.flatMap((range) => {
        const [from, to] = range.map((bound) => indexOf(bound, { ...place, last: array.length - 1 }));
        if (from < 0 || from > to || to >= array.length) {
          missing(SqlState.invalidJsonSubscript, 'a subscript within bounds');
        }
        return array.slice(Math.max(from, 0), Math.max(to + 1, 0));
      });
    case 'filter':
      return truthOf(step.condition, { ...place, current: item }) ? [item] : [];
    case 'method':
      if (step.name !== 'size') return [applyMethod(step.name, item)];
      return array ? [jsonOf(numericOf(array.length))] : missing(SqlState.jsonArrayNotFound, 'an array');
  }
}

function indexOf(bound: PathValue, place: Place): number {
  const number = onlyNumber(itemsOf(bound, place), SqlState.invalidJsonSubscript, 'a subscript');
  return Number(roundNumeric(number, 0, 'down').unscaled);
}

function childrenOf(item: JsonValue): JsonValue[] {
  if (item instanceof Map) return [...item].sort(([a], [b]) => compareJsonbKeys(a, b)).map(([, child]) => child);
  return Array.isArray(item) ? item : [];
}

function descendantsOf(item: JsonValue): JsonValue[] {
  return [item, ...childrenOf(item).flatMap(descendantsOf)];
}

function typeOf(item: JsonValue): string {
  if (item === null) return 'null';
  if (item instanceof JsonNumber) return 'number';
  return Array.isArray(item) ? 'array' : typeof item;
}

function applyMethod(name: Exclude<Method, 'size'>, item: JsonValue): JsonValue {
  if (name === 'type') return typeOf(item);
  const number = numberOf(item, SqlState.nonNumericJsonItem, `the operand of .${name}()`);
  if (name === 'abs') return jsonOf(number.unscaled < 0 ? negateNumeric(number) : number);
  return jsonOf(roundNumeric(number, 0, name));
}

function truthOf(predicate: Predicate, place: Place): Truth {
  switch (predicate.kind) {
    case 'and':
    case 'or': {
      const decisive = predicate.kind === 'or';
      const left = truthOf(predicate.left, place);
      if (left === decisive) return left;
      const right = truthOf(predicate.right, place);
      return right === !decisive ? left : right;
    }
    case 'not': {
      const operand = truthOf(predicate.operand, place);
      return operand === null ? null : !operand;
    }
    case 'isUnknown':
      return truthOf(predicate.operand, place) === null;
    case 'exists':
      return unlessUnsuited(() => hasItems(streamOf(predicate.operand, place), place.isLax)) ?? null;
    case 'likeRegex': {
      const test = (item: JsonValue): Truth =>
        typeof item === 'string' ? place.matches(item, predicate.pattern, predicate.flags) : null;
      return anyOf(() => operandsOf(predicate.operand, place).map(test), place);
    }
    case 'compare':
      return anyOf(() => {
        const right =
          predicate.operator === 'starts' ? itemsOf(predicate.right, place) : operandsOf(predicate.right, place);
        return operandsOf(predicate.left, place).flatMap((a) =>
          right.map((b) => compareItems(predicate.operator, a, b)),
        );
      }, place);
  }
}

/** In a lax path one true outcome is enough. In a strict one, an unknown outcome spoils it. */
function anyOf(outcomes: () => readonly Truth[], { isLax }: Place): Truth {
  const all = unlessUnsuited(outcomes) ?? [null];
  if (isLax && all.includes(true)) return true;
  return all.includes(null) ? null : all.includes(true);
}

function compareItems(operator: string, a: JsonValue, b: JsonValue): Truth {
  if (operator === 'starts') return typeof a === 'string' && typeof b === 'string' ? a.startsWith(b) : null;
  const isInequality = operator === '!=' || operator === '<>';
  if ((a === null) !== (b === null)) return isInequality;
  const order = orderOf(a, b);
  if (order === undefined) return null;
  if (isInequality) return order !== 0;
  return operator.includes(order < 0 ? '<' : order > 0 ? '>' : '=');
}

function orderOf(a: JsonValue, b: JsonValue): number | undefined {
  if (a instanceof JsonNumber && b instanceof JsonNumber) {
    return Number(subtractNumerics(parseNumeric(a.text), parseNumeric(b.text)).unscaled);
  }
  if (typeof a === 'string' && typeof b === 'string') return compareStrings(a, b);
  if (typeof a === 'boolean' && typeof b === 'boolean') return Number(a) - Number(b);
  return a === null && b === null ? 0 : undefined;
}
