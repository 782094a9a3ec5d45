// Parts of a string by position.
import { BINARY, INT, STRING } from '../../columnar/types.js';
import type { Dialect } from '../../common/dialect.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { type CallSite, defineScalar, type ScalarOverload } from '../define.js';
import { bytesOf, latin1Of } from './buffers.js';
import { byteOffset, sliceCodePoints } from './code-points.js';
import { acceptsConstants } from './support.js';

/** The arguments of slice(): they count from 0, and from the end if they are negative. */
interface Cut {
  readonly from: number;
  readonly to: number;
}

type Cutter = (position: number, length?: number) => Cut;

/** Past the end of any value, and still a small integer to the JavaScript compiler. */
const END = 2 ** 30 - 1;
const NOTHING: Cut = { from: 0, to: 0 };

function postgresSubstring(position: number, length?: number): Cut {
  if (length !== undefined && length < 0) {
    throw new SqlError(SqlState.substringError, 'negative substring length not allowed');
  }
  return { from: Math.max(position - 1, 0), to: length === undefined ? END : Math.max(position - 1 + length, 0) };
}

function sparkSubstring(position: number, length = 2 ** 31 - 1): Cut {
  if (length <= 0) return NOTHING;
  const from = position > 0 ? position - 1 : position;
  return { from, to: from < 0 && from + length >= 0 ? END : from + length };
}

const SUBSTRING: Readonly<Record<Dialect, Cutter>> = { postgres: postgresSubstring, spark: sparkSubstring };

function cutting(dialect: Dialect, cutter: Cutter, positions: 1 | 2): ScalarOverload {
  const body = (text: string, position: number, length?: number): string => {
    const { from, to } = cutter(position, length);
    return sliceCodePoints(text, from, to);
  };
  const sliceBytes = ({ args }: CallSite) => {
    const { from, to } = cutter(args[1].constant as number, args[2]?.constant as number | undefined);
    return (data: Uint8Array, start: number, end: number, range: Int32Array): void => {
      const first = byteOffset(data, start, end, from);
      range[0] = first;
      range[1] =
        from >= 0 && to >= from
          ? byteOffset(data, first, end, to - from)
          : Math.max(first, byteOffset(data, start, end, to));
    };
  };
  return {
    params: positions === 1 ? [STRING, INT] : [STRING, INT, INT],
    optional: positions - 1,
    returns: STRING,
    dialect,
    prepare: () => body,
    sliceBytes,
    infallibleWith: (args) =>
      dialect === 'spark' ||
      args.length < 3 ||
      acceptsConstants<[number]>(args.slice(1), (length) => cutter(1, length)),
  };
}

function substrings(dialect: Dialect): ScalarOverload[] {
  const ofBinary = (bytes: Uint8Array, position: number, length?: number): Uint8Array => {
    const { from, to } = SUBSTRING[dialect](position, length);
    return bytes.subarray(from, to);
  };
  return [
    cutting(dialect, SUBSTRING[dialect], 2),
    { params: [BINARY, INT, INT], optional: 1, returns: BINARY, dialect, prepare: () => ofBinary },
  ];
}

function overlays(dialect: Dialect): ScalarOverload[] {
  const part = (text: string, position: number, length?: number): string => {
    const { from, to } = SUBSTRING[dialect](position, length);
    return sliceCodePoints(text, from, to);
  };
  const ofText = (text: string, placed: string, position: number, length?: number): string => {
    const isGiven = length !== undefined && (length >= 0 || dialect === 'postgres');
    return part(text, 1, position - 1) + placed + part(text, position + (isGiven ? length : [...placed].length));
  };
  const ofBinary = (bytes: Uint8Array, placed: Uint8Array, position: number, length?: number): Uint8Array =>
    bytesOf(ofText(latin1Of(bytes), latin1Of(placed), position, length), 'latin1');
  return [
    { params: [STRING, STRING, INT, INT], optional: 1, returns: STRING, dialect, prepare: () => ofText },
    { params: [BINARY, BINARY, INT, INT], optional: 1, returns: BINARY, dialect, prepare: () => ofBinary },
  ];
}

export const substringFunctions = [
  defineScalar({
    name: 'substring',
    aliases: ['substr'],
    doc: 'The characters or bytes from a position on, counted from 1, up to an optional length. In the spark dialect a negative position counts from the end.',
    overloads: [...substrings('postgres'), ...substrings('spark')],
    examples: [
      { sql: "substring('tinder' FROM 2 FOR 3), substr('tinder', -1, 4)", result: 'ind | ti' },
      { sql: "substr('tinder', -3, 2)", result: 'de', dialect: 'spark' },
    ],
  }),
  defineScalar({
    name: 'left',
    doc: 'The first n characters. A negative n leaves off the last ones, or in the spark dialect gives an empty string.',
    overloads: [
      cutting('postgres', (count) => ({ from: 0, to: count }), 1),
      cutting('spark', (count) => ({ from: 0, to: Math.max(count, 0) }), 1),
      {
        params: [BINARY, INT],
        returns: BINARY,
        dialect: 'spark',
        prepare: () => (bytes: Uint8Array, count: number) => bytes.subarray(0, Math.max(count, 0)),
      },
    ],
    examples: [{ sql: "left('tinder', 3), left('tinder', -1)", result: 'tin | tinde' }],
  }),
  defineScalar({
    name: 'right',
    doc: 'The last n characters. A negative n leaves off the first ones, or in the spark dialect gives an empty string.',
    overloads: [
      cutting('postgres', (count) => (count === 0 ? NOTHING : { from: -count, to: END }), 1),
      cutting('spark', (count) => (count <= 0 ? NOTHING : { from: -count, to: END }), 1),
    ],
    examples: [{ sql: "right('tinder', 3), right('tinder', -1)", result: 'der | inder' }],
  }),
  defineScalar({
    name: 'overlay',
    doc: 'Puts a text in the place of some characters from a position on: by default, as many as it has itself.',
    overloads: [...overlays('postgres'), ...overlays('spark')],
    examples: [
      {
        sql: "overlay('tinder' PLACING 'mb' FROM 3), overlay('tinder' PLACING 'g' FROM 3 FOR 2)",
        result: 'timber | tiger',
      },
    ],
  }),
];
