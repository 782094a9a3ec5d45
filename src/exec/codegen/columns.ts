// Reading a row of a column, and writing a row of a builder.
import { type DataType, isWide } from '../../columnar/types.js';
import type { ColumnRef } from '../../planner/plan/expression.js';
import { anyOf, type Code } from './code.js';
import {
  type Binding,
  bytesArguments,
  hasBytesForm,
  isPrimitive,
  isSafeNumber,
  placeholderOf,
  type Term,
  typeResource,
  unlessNull,
} from './term.js';

export function isNullIn(validity: string, row: string): string {
  return `(${validity} !== null && (${validity}[${row} >> 3] & (1 << (${row} & 7))) === 0)`;
}

/** `column` is an expression that holds for the whole call. Where `isAbsent` holds, there is no row to read. */
export function readColumn(code: Code, column: string, type: DataType, row: string, isAbsent = 'false'): Term {
  const owner = code.hoist('column', column);
  const part = (name: string): string => code.hoist(name, `${owner}.${name}`);
  const present = (expression: string, otherwise: string): string =>
    unlessNull({ isNull: isAbsent }, expression, otherwise);
  const isNull = code.constant('isNull', anyOf([isAbsent, isNullIn(part('validity'), row)]));
  if (hasBytesForm(type)) {
    const entry = code.constant('entry', `${part('codes')} === null ? ${row} : ${part('codes')}[${row}]`);
    const [start, end] = ['start', 'end'].map((edge) =>
      code.constant(edge, `${isNull} ? 0 : ${part(`${edge}s`)}[${entry}]`),
    );
    return { type, isNull, bytes: { data: part('data'), start, end } };
  }
  if (!isPrimitive(type)) {
    const value = code.constant('value', present(`valueAt(${owner}, ${typeResource(code, type)}, ${row})`, 'null'));
    return { type, isNull, value };
  }
  const stored = `${part('values')}[${row}]${type.kind === 'boolean' ? ' !== 0' : ''}`;
  const value = code.variable('value', present(stored, placeholderOf(type)));
  if (isWide(type)) code.line(`if (${value} !== ${value}) ${value} = ${isNull} ? 0 : wideAt(${owner}, ${row});`);
  return { type, isNull, value };
}

export function bindColumn(code: Code, column: string, type: DataType, row: string, isAbsent?: string): Binding {
  const binding: Binding = { term: () => code.once(binding, () => readColumn(code, column, type, row, isAbsent)) };
  return binding;
}

/** Binds columns to the current row of the batch that the loop runs over. */
export function bindBatch(
  code: Code,
  columns: readonly ColumnRef[],
  positions: readonly number[] = columns.map((_, index) => index),
): Map<number, Binding> {
  return new Map(
    columns.map(({ id, type }, index) => {
      const column = `batch.columns[${positions[index]}]`;
      const origin = hasBytesForm(type) ? { column, row: 'row' } : undefined;
      return [id, { ...bindColumn(code, column, type, 'row'), origin }];
    }),
  );
}

/** Gives the way to reach a sink's array: once before the loop if it cannot be replaced there, else at each use. */
export type ArrayAccess = (prefix: string, expression: string) => string;

export function arrayAccessOf(code: Code, mayGrowInLoop: boolean): ArrayAccess {
  return (prefix, expression) => (mayGrowInLoop ? expression : code.hoist(prefix, expression));
}

export function writeColumn(code: Code, builder: string, row: string, term: Term, access: ArrayAccess): void {
  const setNull = `${builder}.setNull(${row});`;
  if (term.isNull === 'true') code.line(setNull);
  else if (term.isNull === 'false') code.line(writeValue(builder, row, term, access));
  else code.line(`if (${term.isNull}) ${setNull} else ${writeValue(builder, row, term, access)}`);
}

function writeValue(builder: string, row: string, term: Term, access: ArrayAccess): string {
  if (term.bytes) return `${builder}.setBytes(${row}, ${bytesArguments(term.bytes)});`;
  const general = `${builder}.set(${row}, ${term.value});`;
  if (!isPrimitive(term.type)) return general;
  const value = term.type.kind === 'boolean' ? `${term.value} ? 1 : 0` : term.value;
  const direct = `${access('values', `${builder}.values`)}[${row}] = ${value};`;
  return isSafeNumber(term) === 'true' ? direct : `if ${isSafeNumber(term)} ${direct} else ${general}`;
}
