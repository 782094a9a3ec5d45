// The pieces of SQL that the connector writes itself. Anything with a user's values in it comes from planner/to-sql.
import { SqlError, SqlState } from '../../common/errors.js';
import { type RemoteDialect, SCAN_ALIAS } from '../remote.js';

export function quoteName(name: string, dialect: RemoteDialect): string {
  const quote = dialect === 'mysql' ? '`' : '"';
  return quote + name.replaceAll(quote, quote + quote) + quote;
}

/** The line break ends a comment that the query may close with. */
export const subquery = (query: string): string => `(${query.trimEnd().replace(/;$/, '')}\n)`;

export function scanSql(items: readonly string[], from: string, conditions: readonly string[], limit?: number): string {
  return [
    `SELECT ${items.join(', ') || '1'} FROM ${from} AS ${SCAN_ALIAS}`,
    ...(conditions.length > 0 ? [`WHERE ${conditions.join(' AND ')}`] : []),
    ...(Number.isSafeInteger(limit) ? [`LIMIT ${limit}`] : []),
  ].join(' ');
}

/** An exact match wins over one in another case. */
export function indexOfColumn(columns: readonly { readonly name: string }[], wanted: string): number {
  const exact = columns.findIndex(({ name }) => name === wanted);
  const index = exact >= 0 ? exact : columns.findIndex(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  if (index >= 0) return index;
  throw new SqlError(SqlState.undefinedColumn, `the remote table has no column "${wanted}"`, {
    hint: `Its columns are ${columns.map(({ name }) => name).join(', ')}.`,
  });
}

/** Where each of `count` equal shares of a range starts. */
export function evenSteps([least, most]: readonly [bigint, bigint], count: number): bigint[] {
  return Array.from({ length: count }, (_, index) => least + ((most - least + 1n) * BigInt(index)) / BigInt(count));
}
