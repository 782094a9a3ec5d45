// A term is one SQL value in generated code: the variables that hold it.
import { arrayClassOf, formOf } from '../../columnar/column.js';
import { type DataType, isText, isWide, typeName } from '../../columnar/types.js';
import { encodeUtf8 } from '../../columnar/utf8.js';
import type { Value } from '../../columnar/values.js';
import { allOf, type Code, negated } from './code.js';

export interface Bytes {
  readonly data: string;
  readonly start: string;
  readonly end: string;
}

/** It has `value`, `bytes` or both. They mean nothing where `isNull` holds. */
export interface Term {
  readonly type: DataType;
  /** A variable, `true` or `false`. */
  readonly isNull: string;
  /** As columnar/values.ts says. */
  readonly value?: string;
  /** Text or a numeric stays a range of bytes for as long as no function needs its value. */
  readonly bytes?: Bytes;
  /** Of a wide type, but known never to be a bigint. */
  readonly isSafe?: boolean;
}

/** A column's value in the current row. Nothing is read until `term` is called, so dropped rows cost little. */
export interface Binding {
  term(): Term;
  /** Where it is read from, if that column may be a dictionary. */
  readonly origin?: { readonly column: string; readonly row: string };
  /** The variable with its row in a join's table, if it is read from one. */
  readonly buildRow?: string;
  /** For a numeric that `term` has yet to compute: a variable with a double within a millionth of it, or NaN. */
  readonly approximate?: () => string;
}

export type Bindings = ReadonlyMap<number, Binding>;

export const bind = (term: Term): Binding => ({ term: () => term });

export function hasBytesForm(type: DataType): boolean {
  return isText(type) || type.kind === 'binary' || type.kind === 'numeric';
}

/** Whether JavaScript holds it as a number, a boolean or a Wide, which `===` and `<` can compare. */
export function isPrimitive(type: DataType): boolean {
  return formOf(type) === 'number';
}

/** A placeholder of the machine type that real values will have, so that the compiler keeps them unboxed. */
export function placeholderOf(type: DataType): string {
  if (type.kind === 'boolean') return 'false';
  return isPrimitive(type) ? '0' : 'null';
}

export function nullTerm(type: DataType): Term {
  const bytes = hasBytesForm(type) ? { data: 'NO_BYTES', start: '0', end: '0' } : undefined;
  return { type, isNull: 'true', value: placeholderOf(type), bytes, isSafe: true };
}

export function literalTerm(code: Code, value: Value, type: DataType): Term {
  if (value === null) return nullTerm(type);
  if (typeof value === 'boolean') return { type, isNull: 'false', value: String(value) };
  const create = (): Term => {
    const name = code.resource('k', { kind: 'constant', value }, machineTypeHint(value, type));
    if (!hasBytesForm(type) || type.kind === 'numeric')
      return { type, isNull: 'false', value: name, isSafe: typeof value === 'number' };
    const encoded = typeof value === 'string' ? encodeUtf8(value) : value;
    const data = code.resource('bytes', { kind: 'constant', value: encoded });
    return {
      type,
      isNull: 'false',
      value: name,
      bytes: { data, start: '0', end: code.hoist('end', `${data}.length`) },
    };
  };
  if (typeof value === 'object') return create();
  return code.sharedResource(`literal ${typeName(type)} ${Object.is(value, -0) ? '-0' : value}`, create);
}

/** Its value comes with each run, and is not NULL. */
export function parameterTerm(code: Code, index: number, type: DataType): Term {
  const value = code.resource('parameter', { kind: 'parameter', index });
  if (!isText(type)) return { type, isNull: 'false', value };
  const data = code.resource('bytes', { kind: 'parameter', index, asBytes: true });
  return { type, isNull: 'false', value, bytes: { data, start: '0', end: code.hoist('end', `${data}.length`) } };
}

function machineTypeHint(value: Value, type: DataType): string {
  if (typeof value !== 'number') return '';
  return arrayClassOf(type) === Int32Array ? ' | 0' : ' * 1';
}

export function typeResource(code: Code, type: DataType): string {
  return code.sharedResource(`type ${JSON.stringify(type)}`, () =>
    code.resource('type', { kind: 'constant', value: type }),
  );
}

export const bytesArguments = ({ data, start, end }: Bytes): string => `${data}, ${start}, ${end}`;

/** An expression for the term's JavaScript value, where it is not NULL. */
function valueExpression({ type, value, bytes }: Term): string {
  if (value !== undefined) return value;
  if (type.kind === 'numeric') return `readNumeric(${bytesArguments(bytes as Bytes)})`;
  return `${type.kind === 'binary' ? 'copyBytes' : 'decodeUtf8'}(${bytesArguments(bytes as Bytes)})`;
}

/** A variable with the term's JavaScript value, where it is not NULL. */
export function valueOfTerm(code: Code, term: Term): string {
  if (term.value !== undefined) return term.value;
  const expression = unlessNull(term, valueExpression(term), 'null');
  return code.once(expression, () => code.constant('text', expression));
}

/** An expression for what a function body gets: the value, or null. */
export function nullableValueOf(code: Code, term: Term): string {
  return unlessNull(term, valueOfTerm(code, term), 'null');
}

export function bytesOfTerm(code: Code, term: Term): Bytes {
  if (term.bytes) return term.bytes;
  return code.once(`bytes of ${term.value}`, () => {
    if (term.type.kind === 'binary') {
      const data = code.constant('data', unlessNull(term, `${term.value}`, 'NO_BYTES'));
      return { data, start: '0', end: code.constant('end', `${data}.length`) };
    }
    const buffer = code.resource('buffer', { kind: 'textBuffer' });
    const end = code.constant('end', unlessNull(term, `${buffer}.write(${term.value})`, '0'));
    return { data: code.constant('data', `${buffer}.data`), start: '0', end };
  });
}

export function unlessNull({ isNull }: Pick<Term, 'isNull'>, expression: string, otherwise: string): string {
  if (isNull === 'true') return otherwise;
  return isNull === 'false' ? expression : `(${isNull} ? ${otherwise} : ${expression})`;
}

/** A term for a JavaScript value that may be null. */
export function termOfNullable(code: Code, expression: string, type: DataType): Term {
  const result = code.constant('result', expression);
  const isNull = code.constant('isNull', `${result} === null`);
  const value = isPrimitive(type) ? code.constant('value', `${isNull} ? ${placeholderOf(type)} : ${result}`) : result;
  return { type, isNull, value };
}

/** The expression's value where the condition holds, and else NaN. */
export function orNaN(condition: string, expression: string): string {
  // `NaN` is a global, of a type that V8 does not know. It would put every result on the heap.
  return condition === 'true' ? expression : `${condition} ? ${expression} : 0 / 0`;
}

/** The condition that a term's value is a JavaScript number and not a bigint. */
export function isSafeNumber(term: Term): string {
  return isWide(term.type) && !term.isSafe ? `(typeof ${term.value} === 'number')` : 'true';
}

export function isTrue(term: Term): string {
  return allOf([negated(term.isNull), `${term.value}`]);
}

/** Variables that take one of several terms, according to the branch that runs. */
export class Merge {
  private readonly declare: (text: string) => void;
  private readonly branches: { term: Term; assign: (text: string) => void }[] = [];

  constructor(
    private readonly code: Code,
    private readonly type: DataType,
  ) {
    this.declare = code.gap();
  }

  take(term: Term): void {
    this.branches.push({ term, assign: this.code.gap() });
  }

  finish(): Term {
    const { code, type } = this;
    const isNull = code.name('isNull');
    if (this.branches.every(({ term }) => term.bytes)) {
      const [data, start, end] = ['data', 'start', 'end'].map((prefix) => code.name(prefix));
      this.declare(`let ${isNull} = true, ${data} = NO_BYTES, ${start} = 0, ${end} = 0;`);
      for (const { term, assign } of this.branches) {
        const bytes = term.bytes as Bytes;
        assign(
          `${isNull} = ${term.isNull}; ${data} = ${bytes.data}; ${start} = ${bytes.start}; ${end} = ${bytes.end};`,
        );
      }
      return { type, isNull, bytes: { data, start, end } };
    }
    const value = code.name('value');
    this.declare(`let ${isNull} = true, ${value} = ${placeholderOf(type)};`);
    for (const { term, assign } of this.branches) {
      assign(
        `${isNull} = ${term.isNull}; ${value} = ${term.value ?? unlessNull(term, valueExpression(term), 'null')};`,
      );
    }
    return { type, isNull, value };
  }
}
