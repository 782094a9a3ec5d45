// Generates the loop that turns a batch into objects, and hands each to the closures that follow.
import { Buffer, isAscii } from 'node:buffer';
import { type Batch, type BytesColumn, isNullAt } from '../../columnar/column.js';
import { valueAt } from '../../columnar/read.js';
import { decodeUtf8 } from '../../columnar/utf8.js';
import { type Codec, type CodecField, columnsOf, isRecord } from './codec.js';
import { GeneratedCode } from './generated.js';
import { distinctFields, readerOf } from './read-value.js';

/** A closure that gives at most one value for each. */
export interface RowOperation {
  readonly kind: 'filter' | 'map';
  readonly apply: (value: never) => unknown;
}

export interface Decoded {
  readonly values: unknown[];
  /** The row that each value came from. */
  readonly rows: Int32Array;
}

/** V8 copies a shorter substring. A longer one would keep the text of the whole column alive. */
const MIN_SHARED_SUBSTRING = 13;

/** `positions` has, for each of the codec's columns, its place in the batch. */
export function decoderOf(
  codec: Codec,
  operations: readonly RowOperation[] = [],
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
  return code.compile(`function decode({ length, columns }) {
    ${columns.map((column) => column.setUp).join('\n')}
    const values = new Array(length);
    const rows = new Int32Array(length);
    let count = 0;
    for (let row = 0; row < length; row++) {
      let value = ${value};
      ${calls.join('\n')}
      values[count] = value;
      rows[count++] = row;
    }
    values.length = count;
    return { values, rows: rows.subarray(0, count) };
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
      const setUp = declare(`, ascii${at} = ${code.constant(asciiTextOf)}(${column}, length)`);
      return { setUp, value: orGeneral(`${code.constant(textAt)}(${column}, ascii${at}, row)`) };
    }
    default:
      return { setUp: declare(), value: general };
  }
}

/** All of a column's bytes as one string, if they are ASCII and its values are short. Cutting it up beats decoding. */
function asciiTextOf({ data }: BytesColumn, rows: number): string | null {
  if (data.length > 2 * MIN_SHARED_SUBSTRING * rows || !isAscii(data)) return null;
  return Buffer.from(data.buffer, data.byteOffset, data.length).toString('latin1');
}

function textAt({ data, starts, ends, codes }: BytesColumn, ascii: string | null, row: number): string {
  const entry = codes === null ? row : codes[row];
  const start = starts[entry];
  const end = ends[entry];
  return ascii !== null && end - start < MIN_SHARED_SUBSTRING
    ? ascii.substring(start, end)
    : decodeUtf8(data, start, end);
}
