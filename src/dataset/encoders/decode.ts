// Generates the loop that turns a batch into objects, and hands each to the closures that follow.
import { type Batch, isNullAt } from '../../columnar/column.js';
import { valueAt } from '../../columnar/read.js';
import { memoize } from '../../planner/plan/memoize.js';
import { type Codec, type CodecField, columnsOf, isRecord } from './codec.js';
import { GeneratedCode } from './generated.js';
import { distinctFields, readerOf } from './read-value.js';
import { textsOf } from './texts.js';

/** A closure that gives at most one value for each. */
export interface RowOperation {
  readonly kind: 'filter' | 'map';
  readonly apply: (value: never) => unknown;
}

export interface Decoded {
  readonly values: unknown[];
  /** The row that each value came from. The next batch overwrites them. */
  readonly rows: Int32Array;
}

/** For whole values, without closures. It is kept with the codec, and so is its machine code. */
export const plainDecoderOf = memoize((codec: Codec) => decoderOf(codec, []));

/** `positions` has, for each of the codec's columns, its place in the batch. */
export function decoderOf(
  codec: Codec,
  operations: readonly RowOperation[],
  positions: readonly number[] = codec.children.map((_, index) => index),
): (batch: Batch) => Decoded {
  const code = new GeneratedCode();
  const fields = distinctFields(columnsOf(codec));
  const columns = fields.map((field, index) => columnCode(code, field, positions[index] ?? 0));
  const properties = fields.map(({ name }, index) => `[${code.constant(name)}]: ${columns[index].value}`);
  let value = isRecord(codec) ? `{ ${properties.join(', ')} }` : columns[0].value;
  if (isRecord(codec) && codec.create) value = `${code.constant(codec.create)}(${value})`;
  const calls = operations.map(({ kind, apply }) =>
    kind === 'filter' ? `if (!${code.constant(apply)}(value)) continue;` : `value = ${code.constant(apply)}(value);`,
  );
  const scratch = code.constant({ values: [], rows: new Int32Array(0) });
  return code.compile(`function decode({ length, columns }) {
    ${columns.map((column) => column.setUp).join('\n')}
    if (${scratch}.rows.length < length) ${scratch}.rows = new Int32Array(length);
    const { values, rows } = ${scratch};
    let count = 0;
    for (let row = 0; row < length; row++) {
      let value = ${value};
      ${calls.join('\n')}
      values[count] = value;
      rows[count++] = row;
    }
    return { values: values.slice(0, count), rows: rows.subarray(0, count) };
  }`);
}

function columnCode(code: GeneratedCode, { name, codec }: CodecField, at: number): { setUp: string; value: string } {
  const column = `column${at}`;
  const declare = (more = ''): string => `const ${column} = columns[${at}]${more};`;
  const read = code.constant(readerOf(codec, name));
  const general = `${read}(${code.constant(valueAt)}(${column}, ${code.constant(codec.type)}, row))`;
  const orGeneral = (fast: string, isSlow = 'false'): string =>
    `(${code.constant(isNullAt)}(${column}, row) || ${isSlow} ? ${general} : ${fast})`;
  const numbers = declare(`, values${at} = ${column}.values`);
  const number = `values${at}[row]`;
  switch (codec.type.kind) {
    case 'boolean':
      return { setUp: numbers, value: orGeneral(`${number} !== 0`) };
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'float':
    case 'double':
      return { setUp: numbers, value: orGeneral(number) };
    case 'bigint':
      return { setUp: numbers, value: orGeneral(`BigInt(${number})`, `${number} !== ${number}`) };
    case 'string': {
      const setUp = declare(
        `, codes${at} = ${column}.codes, texts${at} = ${code.constant(textsOf)}(${column}, length)`,
      );
      return { setUp, value: orGeneral(`texts${at}[codes${at} === null ? row : codes${at}[row]]`) };
    }
    default:
      return { setUp: declare(), value: general };
  }
}
