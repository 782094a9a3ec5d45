import { type Fragment, optional, sql } from './fragment.js';
import type { Random } from './random.js';
import type { Query } from './scope.js';

export function direction(random: Random): string {
  return random.pick(['', '', ' DESC', ' NULLS FIRST', ' DESC NULLS LAST']);
}

/** Sort keys for every one of so many columns, so that rows which tie are alike. */
export function allColumns(random: Random, count: number): string {
  const positions = Array.from({ length: count }, (_, index) => index + 1);
  return random
    .sample(positions, count)
    .map((position) => `${position}${direction(random)}`)
    .join(', ');
}

export function limit(random: Random, rows: number): Fragment {
  const count = random.pick([1, 1, 2, 3, 5, 10, rows > 1000 ? 2500 : 20, random.chance(0.2) ? 0 : 4]);
  const offset = random.chance(0.25) ? ` OFFSET ${random.between(1, 2)}` : '';
  return optional(random.pick([` LIMIT ${count}${offset}`, `${offset} FETCH FIRST ${count} ROWS ONLY`]));
}

/** The query with an ORDER BY, and often a LIMIT. It must have neither yet. */
export function sorted(random: Random, query: Query): Query {
  const limited = random.chance(0.7) ? limit(random, query.rows) : '';
  const text = sql`${query.sql} ORDER BY ${allColumns(random, query.types.length)}${limited}`;
  return { ...query, sql: { ...text, role: 'query', ordered: true } };
}
