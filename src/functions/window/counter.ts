// From the readings of a counter that only grows, and is sometimes reset, to its increases.

import { comparatorOf } from '../../columnar/compare.js';
import type { DataType } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { subtractWide, type Wide } from '../../columnar/wide.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { defineWindow, type WindowOverload } from '../define.js';
import { firstType } from '../operators/arithmetic.js';
import { anyOf } from '../signature.js';

const COUNTER = anyOf('tinyint', 'smallint', 'int', 'bigint', 'float', 'double', 'decimal');

function subtract(a: Wide, b: Wide, { kind }: DataType): Wide {
  if (kind === 'float') return Math.fround((a as number) - (b as number));
  return kind === 'double' ? (a as number) - (b as number) : subtractWide(a, b);
}

const prepare: WindowOverload['prepare'] = ({ args, type }) => {
  const compare = comparatorOf(type);
  return (partition) => {
    let last: { reading: Wide; start: Wide | null } | undefined;
    return (row): Value => {
      const reading = partition.argument(0, row) as Wide | null;
      if (reading === null) return null;
      if (reading < 0) throw new SqlError(SqlState.numericValueOutOfRange, 'a counter must not be negative');
      const start = args.length > 1 ? (partition.argument(1, row) as Wide | null) : null;
      const before = last;
      last = { reading, start };
      if (!before) return null;
      if (start !== null && before.start !== null) {
        if (start < before.start) {
          throw new SqlError(SqlState.invalidParameterValue, "a counter's start time went back");
        }
        if (start > before.start) return null;
      }
      return compare(reading, before.reading) < 0 ? null : subtract(reading, before.reading, type);
    };
  };
};

export const counterDiff = defineWindow({
  name: 'counter_diff',
  dialect: 'spark',
  doc: 'counter_diff(x [, start]) is how much x grew since its last reading. It is NULL after a reset, which is a smaller x or a later start.',
  overloads: [{ params: [COUNTER, anyOf('timestamptz', 'timestamp')], optional: 1, returns: firstType, prepare }],
  examples: [
    {
      sql: 'counter_diff(x) OVER (ORDER BY n) FROM (VALUES (1, 10), (2, 25), (3, 4), (4, 6)) AS t(n, x) ORDER BY n',
      result: 'NULL\n15\nNULL\n2',
    },
  ],
});
