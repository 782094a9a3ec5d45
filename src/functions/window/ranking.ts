// Window functions that tell a row's place in its partition.
import { BIGINT, type DataType, DOUBLE, INT } from '../../columnar/types.js';
import type { Dialect } from '../../common/dialect.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { defineWindow, type FunctionDefinition, type WindowOverload, type WindowPartition } from '../define.js';
import { ANY, type ResultType } from '../signature.js';

const countType = (_: unknown, dialect: Dialect): DataType => (dialect === 'spark' ? INT : BIGINT);

function placeOverload(
  returns: ResultType,
  begin: (partition: WindowPartition) => (row: number) => number,
): WindowOverload {
  return { params: [], returns, prepare: () => begin };
}

/** Spark lets the sort keys be repeated as arguments, and ranks by the window's ORDER BY whatever they are. */
function rankOverloads(...args: Parameters<typeof placeOverload>): WindowOverload[] {
  const plain = placeOverload(...args);
  return [plain, { ...plain, params: [ANY, ANY], repeats: 1, dialect: 'spark' }];
}

const countingEarlierRows = (overload: WindowOverload): WindowOverload => ({ ...overload, countsEarlierRows: true });

/** The first buckets take one row more than the others. */
function bucketsOf(partition: WindowPartition): (row: number) => number | null {
  const buckets = partition.argument(0, 0) as number | null;
  if (buckets === null) return () => null;
  if (buckets <= 0) throw new SqlError(SqlState.invalidArgumentForNtile, 'argument of ntile must be greater than zero');
  const smallSize = Math.floor(partition.size / buckets);
  const largeBuckets = partition.size % buckets;
  const rowsInLarge = largeBuckets * (smallSize + 1);
  return (row) => 1 + Math.floor(row < rowsInLarge ? row / (smallSize + 1) : (row - largeBuckets) / smallSize);
}

const over = (call: string): string =>
  `${call} OVER (ORDER BY x) FROM (VALUES (10), (10), (20), (30), (40)) AS t(x) ORDER BY 1`;

export const rankingFunctions: readonly FunctionDefinition[] = [
  defineWindow({
    name: 'row_number',
    doc: 'Numbers the rows of a partition from 1.',
    overloads: [placeOverload(countType, () => (row) => row + 1)].map(countingEarlierRows),
    examples: [{ sql: over('row_number()'), result: '1\n2\n3\n4\n5' }],
  }),
  defineWindow({
    name: 'rank',
    doc: 'One more than the number of rows that sort before this one. Ties leave gaps.',
    overloads: rankOverloads(countType, (partition) => (row) => partition.peerStart(row) + 1).map(countingEarlierRows),
    examples: [{ sql: over('rank()'), result: '1\n1\n3\n4\n5' }],
  }),
  defineWindow({
    name: 'dense_rank',
    doc: 'Like rank, without gaps after ties.',
    overloads: [...rankOverloads(countType, (partition) => (row) => partition.peerGroup(row) + 1)],
    examples: [{ sql: over('dense_rank()'), result: '1\n1\n2\n3\n4' }],
  }),
  defineWindow({
    name: 'percent_rank',
    doc: 'The share of the other rows of the partition that sort before this one.',
    overloads: [
      ...rankOverloads(DOUBLE, (partition) => (row) => partition.peerStart(row) / Math.max(partition.size - 1, 1)),
    ],
    examples: [{ sql: over('percent_rank()'), result: '0\n0\n0.5\n0.75\n1' }],
  }),
  defineWindow({
    name: 'cume_dist',
    doc: 'The share of the rows of the partition that do not sort after this one.',
    overloads: [placeOverload(DOUBLE, (partition) => (row) => partition.peerEnd(row) / partition.size)],
    examples: [{ sql: over('cume_dist()'), result: '0.4\n0.4\n0.6\n0.8\n1' }],
  }),
  defineWindow({
    name: 'ntile',
    doc: 'ntile(n) splits the partition into n buckets of nearly equal size, and gives the number of the bucket.',
    overloads: [
      { params: [INT], returns: INT, prepare: () => bucketsOf },
      { params: [], returns: INT, dialect: 'spark', prepare: () => () => () => 1 },
    ],
    examples: [{ sql: over('ntile(3)'), result: '1\n1\n2\n2\n3' }],
  }),
];
