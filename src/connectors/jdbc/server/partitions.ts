// Spark's partitionColumn: ranges that are read over a connection each.
import { formatterOf } from '../../../columnar/text/format.js';
import { parserOf } from '../../../columnar/text/parse.js';
import { BIGINT, isDated, isIntegral, isNumber } from '../../../columnar/types.js';
import { type Wide, wide } from '../../../columnar/wide.js';
import { SqlError, SqlState } from '../../../common/errors.js';
import { SCAN_ALIAS } from '../../remote.js';
import type { JdbcOptions } from '../options.js';
import { evenSteps, indexOfColumn } from '../sql.js';
import type { ServerColumn } from './connection.js';

const MAX_PARTITIONS = 1024;

/** The conditions of each partition. The bounds only set the stride: every row is in exactly one. */
export function partitionsOf(options: JdbcOptions, columns: readonly ServerColumn[], timeZone: string): string[][] {
  if (['partitionColumn', 'lowerBound', 'upperBound'].every((name) => options.text(name) === undefined)) return [[]];
  if ('query' in options.relation) {
    throw new SqlError(SqlState.invalidParameterValue, 'the jdbc options "query" and "partitionColumn" conflict', {
      hint: 'Give the query in "dbtable", in parentheses and with an alias.',
    });
  }
  const column = columns[indexOfColumn(columns, options.required('partitionColumn'))];
  if (!isNumber(column.type) && !isDated(column.type)) {
    throw options.invalid('partitionColumn', 'a column of numbers, dates or timestamps');
  }
  const type = isNumber(column.type) ? BIGINT : column.type;
  const [lower, upper] = ['lowerBound', 'upperBound'].map((name) =>
    BigInt(parserOf(type, timeZone)(options.required(name)) as Wide),
  );
  if (upper < lower) throw options.invalid('upperBound', 'no less than lowerBound');
  const count = options.integer('numPartitions', 1) ?? Number(options.required('numPartitions'));
  const starts = new Set(evenSteps([lower, upper], Math.min(count, MAX_PARTITIONS)));
  const format = formatterOf(type, 'UTC');
  const cuts = [...starts].slice(1).map((start) => {
    const text = format(wide(start));
    return isIntegral(type) ? text : `'${text.replace(/\+00$/, '')}'`;
  });
  if (cuts.length === 0) return [[]];
  const key = column.sql(SCAN_ALIAS);
  return [
    [`(${key} < ${cuts[0]} OR (${key} < ${cuts[0]}) IS NULL)`],
    ...cuts.map((cut, index) => [
      `${key} >= ${cut}`,
      ...cuts.slice(index + 1, index + 2).map((end) => `${key} < ${end}`),
    ]),
  ];
}
