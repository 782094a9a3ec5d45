// Queries that may fail. Each has one risk and takes it for every row, so whether it fails, and how, is certain.
import { fill } from './expressions.js';
import { type Fragment, sql } from './fragment.js';
import { tableSource } from './from.js';
import type { Scope } from './scope.js';

// In the notation of templates.ts. Operands read a column: PostgreSQL evaluates constants even over no rows.
const RISKS: readonly string[] = [
  '{@integer} {/,%} {@integer}',
  '{@bigint} {/,%} {@bigint}',
  '{=numeric} {/,%} {=numeric}',
  '{@float8} / {=float8}',
  '{@integer} {+,*} 2147483645',
  '-2147483647 - {@integer}',
  '{@bigint} * {512,1024,-1024}',
  '{@bigint} * {@bigint}',
  '{@bigint} + 9223372036854775805',
  '{@bigint}::{integer,smallint}',
  '{@integer}::smallint * 400::smallint',
  '{@numeric}::{integer,bigint}',
  '{@numeric}::numeric(4, 2)',
  '{@float8}::{integer,bigint}',
  '{=float8} * 1e306::float8',
  '{@text}::{integer,bigint,float8,boolean}',
  'sqrt({@float8})',
  'substr({@text}, 1, {@integer})',
  'make_date(2023, {@integer}, 28)',
  '(SELECT x.i FROM dozen x WHERE x.j = {@integer})',
  '(SELECT x.s FROM several x WHERE x.id < {@integer})',
  // These fail before any row is read.
  '{@text} {+,=,<} {@integer}',
  '{@boolean} AND {@integer}',
  'coalesce({@date}, {@integer})',
  'CASE WHEN {@boolean} THEN {@integer} ELSE {@text} END',
  '{@date}::{integer,boolean}',
  '{sum,avg}({@text})',
  'count(*), {@integer}',
  'sum(count({@U}))',
  'sum(rank() OVER (ORDER BY {@U}))',
  'count(*) FILTER (WHERE bool_or({@boolean})) OVER ()',
  '{@integer} IN (SELECT 1, 2)',
];

export function failingQuery(scope: Scope): Fragment {
  const source = tableSource(scope);
  const rowScope = { ...scope, columns: source.columns, nesting: 0 };
  return sql`SELECT ${fill(rowScope, scope.random.pick(RISKS), 'integer', 0)} FROM ${source.sql}`;
}
