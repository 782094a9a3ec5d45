// What a client is told before any row: the names of columns, the types of parameters, and the places of errors.
import { afterAll, describe, expect, test } from 'vitest';
import { postgresTypeName } from '../../dist/functions/type-names.js';
import { openInstance, TestSession } from '../support/sql.js';

const instance = openInstance();
afterAll(() => instance.close());

const postgres = new TestSession(instance);
const spark = new TestSession(instance, { dialect: 'spark' });
const FROM = `FROM (SELECT 1 AS a, 2.50 AS price, 'x' AS s, 3 AS Mixed) t`;

async function nameOf(session: TestSession, item: string): Promise<string> {
  return (await session.run(`SELECT ${item} ${FROM}`)).schema[0].name;
}

describe('column names', () => {
  test.each([
    ['a + 1', '?column?'],
    ['t.A', 'a'],
    ['count(*)', 'count'],
    ['a::text', 'a'],
    ['(a + 1)::bigint', 'int8'],
    [`date '2020-01-01'`, 'date'],
    ['CASE WHEN true THEN 1 END', 'case'],
    ['CASE WHEN true THEN 1 ELSE a END', 'a'],
    ['(SELECT 1 AS inner_name)', 'inner_name'],
    ['EXISTS (SELECT 1)', 'exists'],
    [`s LIKE 'x'`, '?column?'],
    ['1 AS "Kept As Is"', 'Kept As Is'],
  ])('PostgreSQL calls %s %s', async (item, name) => {
    expect(await nameOf(postgres, item)).toBe(name);
  });

  test.each([
    ['a + 1', '(a + 1)'],
    ['Mixed', 'Mixed'],
    ['count(*)', 'count(1)'],
    ['count(DISTINCT a)', 'count(DISTINCT a)'],
    ['CAST(a AS STRING)', 'a'],
    ['CAST(1 AS INT)', 'CAST(1 AS INT)'],
    ['a <> 1', '(NOT (a = 1))'],
    ['CASE WHEN a = 1 THEN 2 ELSE 3 END', 'CASE WHEN (a = 1) THEN 2 ELSE 3 END'],
    ['sum(a) FILTER (WHERE a > 0)', 'sum(a) FILTER (WHERE (a > 0))'],
  ])('Spark calls %s %s', async (item, name) => {
    expect(await nameOf(spark, item)).toBe(name);
  });
});

describe('parameters', () => {
  test.each([
    ['SELECT $1', ['text']],
    [`SELECT 1 ${FROM} WHERE a = $1 AND price > $2 AND s = $3`, ['integer', 'numeric', 'text']],
    [`SELECT 1 ${FROM} WHERE a = ANY ($1)`, ['integer[]']],
    ['SELECT CASE WHEN $1 THEN 1 ELSE $2 END', ['boolean', 'integer']],
    ['SELECT 1 LIMIT $1', ['bigint']],
    ['SELECT 1 UNION SELECT $1', ['integer']],
    [`SELECT 1 ${FROM} WHERE $1 IS NULL OR a = $1`, ['integer']],
  ])('%s takes %j', async (sql, types) => {
    const { parameterTypes } = await postgres.session.prepare(sql, []);
    expect(parameterTypes.map(postgresTypeName)).toEqual(types);
  });

  test('a value is not rounded to the scale of the column beside it', async () => {
    expect(await postgres.rows(`PREPARE p AS SELECT price = $1 ${FROM}; EXECUTE p('2.504')`)).toEqual([['f']]);
  });

  test('every use of a parameter has the type that was inferred for it', async () => {
    const { schema } = await postgres.run(`PREPARE q AS SELECT 1 + $1, $1; EXECUTE q('2')`);
    expect(schema.map(({ type }) => type.kind)).toEqual(['int', 'int']);
  });
});

describe('an error points at its cause', () => {
  test.each([
    [`SELECT a, nope ${FROM}`, 'nope'],
    [`SELECT sum(price), 1 + price ${FROM}`, 'price FROM'],
    [`SELECT a + true ${FROM}`, '+ true'],
    ['SELECT 1 FROM missing', 'missing'],
    [`SELECT 1 + 1, 'x'::int`, `'x'`],
  ])('%s', async (sql, cause) => {
    await expect(postgres.run(sql)).rejects.toMatchObject({ details: { position: sql.indexOf(cause) } });
  });
});
