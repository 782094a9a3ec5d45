// Window functions that give the value of another row.
import { BOOLEAN, INT } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { defineWindow, type FunctionDefinition, type WindowOverload, type WindowPartition } from '../define.js';
import { T } from '../signature.js';

function shifted(direction: 1 | -1): WindowOverload {
  const prepare: WindowOverload['prepare'] =
    ({ args }) =>
    (partition) =>
    (row) => {
      const offset = args.length > 1 ? (partition.argument(1, row) as number | null) : 1;
      if (offset === null) return null;
      const source = partition.rowAfter(row, direction * offset);
      if (source >= 0) return partition.argument(0, source);
      return args.length > 2 ? partition.argument(2, row) : null;
    };
  return { params: [T, INT, T], optional: 2, returns: T, prepare };
}

function frameValue(partition: WindowPartition, row: number, nth: number): Value {
  const source = partition.frameRow(row, nth);
  return source < 0 ? null : partition.argument(0, source);
}

/** Spark also takes IGNORE NULLS as a second argument. */
function frameEdge(nth: 1 | -1): WindowOverload {
  const prepare: WindowOverload['prepare'] = ({ args: [, ignoreNulls] }) => {
    if (ignoreNulls && ignoreNulls.constant === undefined) {
      throw unsupported('an ignoreNulls argument that is not constant');
    }
    return (partition) => {
      if (ignoreNulls?.constant === true) partition.ignoreNulls = true;
      return (row) => frameValue(partition, row, nth);
    };
  };
  return { params: [T, BOOLEAN], optional: 1, returns: T, prepare };
}

const prepareNthValue: WindowOverload['prepare'] = () => (partition) => (row) => {
  const nth = partition.argument(1, row) as number | null;
  if (nth === null) return null;
  if (nth <= 0) {
    throw new SqlError(SqlState.invalidArgumentForNthValue, 'argument of nth_value must be greater than zero');
  }
  return frameValue(partition, row, nth);
};

const over = (call: string): string =>
  `${call} OVER (ORDER BY n) FROM (VALUES (1, 'a'), (2, NULL), (3, 'c')) AS t(n, x) ORDER BY n`;

export const valueFunctions: readonly FunctionDefinition[] = [
  defineWindow({
    name: 'lag',
    doc: 'lag(x [, n [, default]]) is x at the row n rows before this one, or the default if there is none. n is 1 if left out.',
    overloads: [shifted(-1)],
    examples: [
      { sql: over("lag(x, 1, '-')"), result: '-\na\nNULL' },
      { sql: over('lag(x) IGNORE NULLS'), result: 'NULL\na\na' },
    ],
  }),
  defineWindow({
    name: 'lead',
    doc: 'lead(x [, n [, default]]) is x at the row n rows after this one, or the default if there is none. n is 1 if left out.',
    overloads: [shifted(1)],
    examples: [{ sql: over('lead(x, 2)'), result: 'c\nNULL\nNULL' }],
  }),
  defineWindow({
    name: 'first_value',
    doc: 'The value at the first row of the frame.',
    overloads: [frameEdge(1)],
    examples: [{ sql: over('first_value(x)'), result: 'a\na\na' }],
  }),
  defineWindow({
    name: 'last_value',
    doc: 'The value at the last row of the frame. With ORDER BY, the frame ends at the current row and its peers by default.',
    overloads: [frameEdge(-1)],
    examples: [{ sql: over('last_value(x) IGNORE NULLS'), result: 'a\na\nc' }],
  }),
  defineWindow({
    name: 'nth_value',
    doc: 'nth_value(x, n) is x at the nth row of the frame, counting from 1.',
    overloads: [{ params: [T, INT], returns: T, prepare: prepareNthValue }],
    examples: [{ sql: over('nth_value(x, 3)'), result: 'NULL\nNULL\nc' }],
  }),
];
