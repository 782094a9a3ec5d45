// That each rule does its work. The .slt files check that the answers stay right.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { openInstance, TestSession } from '../support/sql.js';

const instance = openInstance();
const session = new TestSession(instance);

beforeAll(async () => {
  const tables = {
    sales: 'SELECT id, id % 1000 AS item, id % 10 AS shop FROM range(20000)',
    items: `SELECT id, id::int AS price, date '2020-01-01' + id::int AS since, 'n' || id AS name, 'l' || id AS label
      FROM range(1000)`,
    shops: 'SELECT id, id % 2 AS region FROM range(10)',
  };
  for (const [name, query] of Object.entries(tables)) await session.run(`CREATE TEMPORARY TABLE ${name} AS ${query}`);
});
afterAll(() => instance.close());

/** The optimized plan without column ids, projections and the lines that draw the tree. */
async function planOf(sql: string): Promise<string> {
  const text = (await session.rows(`EXPLAIN EXTENDED ${sql}`)).join('\n');
  const plan = text.slice(text.indexOf('== Optimized'), text.indexOf('== Physical')).trim();
  const lines = plan.split('\n').map((line) => line.replace(/^[ :+-]*/, '').replace(/#\d+L?/g, ''));
  return lines
    .slice(1)
    .filter((line) => !line.startsWith('Project'))
    .join('\n');
}

const JOINED = 'sales JOIN items ON item = items.id';

// A rule, a query, and what the plan shows only when the rule is on.
const CASES: [string, string, RegExp][] = [
  ['foldConstants', 'SELECT id FROM items WHERE price > 1 + 2', /price > 3/],
  ['simplifyBooleans', 'SELECT id FROM items WHERE NOT (3 > price)', /price >= 3/],
  ['simplifyConditionals', 'SELECT id FROM items WHERE coalesce(NULL, price) = 1', /Filter \(price = 1/],
  ['simplifyConditions', 'SELECT id FROM items WHERE NULL OR price = 1', /Filter \(price = 1/],
  ['unwrapCasts', "SELECT id FROM items WHERE since < timestamp '2020-02-01 12:00'", /since <= 2020-02-01\)/],
  ['mergeEqualities', 'SELECT id FROM items WHERE price = 1 OR price = 2', /price IN \(1,2\)/],
  [
    'factorDisjunctions',
    'SELECT 1 FROM sales, items WHERE (item = items.id AND shop = 1) OR (item = items.id AND price = 2)',
    /Join Inner, \(\(item = id\) AND \(\(shop/,
  ],
  ['pushDownFilters', `SELECT 1 FROM ${JOINED} WHERE price = 1`, /Filter \(price = 1\)\nRelation/],
  ['inferFilters', `SELECT 1 FROM ${JOINED} WHERE items.id = 1`, /Filter \(item = 1\)\nRelation/],
  [
    'deriveFilters',
    `SELECT 1 FROM ${JOINED} WHERE (shop = 1 AND price = 2) OR (shop = 3 AND price = 4)`,
    /Filter price IN \(2,4\)/,
  ],
  ['narrowOuterJoins', 'SELECT 1 FROM sales FULL JOIN items ON item = items.id WHERE price > shop', /Join Inner/],
  ['simplifyMarkJoins', 'SELECT 1 FROM items WHERE NOT EXISTS (SELECT FROM sales WHERE item = items.id)', /LeftAnti/],
  ['findAntiJoins', 'SELECT price FROM items LEFT JOIN sales ON item = items.id WHERE item IS NULL', /^Join LeftAnti/],
  ['simplifyUniqueJoins', 'SELECT 1 FROM items WHERE price = (SELECT max(price) FROM items)', /Join Inner/],
  ['pruneColumns', 'SELECT item FROM (SELECT * FROM sales UNION ALL SELECT * FROM sales) AS s', /sales\[item\]/],
  ['pushDownLimits', 'SELECT id FROM items UNION ALL SELECT id FROM shops LIMIT 3', /Union.*\nGlobalLimit 3/],
  ['flattenUnions', 'TABLE shops UNION ALL (TABLE shops UNION ALL TABLE shops)', /^Union.*(\nRelation.*){3}$/],
  ['propagateEmptyRelations', `SELECT 1 FROM ${JOINED} WHERE false`, /^LocalRelation <empty>/],
  ['removeNeedlessSorts', 'SELECT max(id) FROM (SELECT * FROM items ORDER BY price) AS s', /^Aggregate.*\nRelation/],
  ['inlineCtes', 'WITH c AS (TABLE items) SELECT 1 FROM c, c AS d', /^Join Cross/],
  [
    'filterCtes',
    'WITH c AS (SELECT shop FROM sales GROUP BY 1) SELECT 1 FROM c, c AS d WHERE c.shop = 1 AND d.shop = 2',
    /Filter shop IN \(1,2\)\nRelation/,
  ],
  ['splitDistinctAggregates', 'SELECT count(DISTINCT item) FROM sales', /^Aggregate.*\nAggregate \[item/],
  ['aggregateBeforeExpand', 'SELECT avg(id) FROM sales GROUP BY CUBE (item, shop)', /Expand.*\nAggregate/],
  ['aggregateBeforeJoin', `SELECT name, label, sum(shop) FROM ${JOINED} GROUP BY 1, 2`, /Join.*\nAggregate \[item/],
  [
    'aggregateBeforeJoin',
    `SELECT name, label, sum(CASE WHEN price > 5 THEN shop END) FROM ${JOINED} GROUP BY 1, 2`,
    /Join.*\nAggregate \[item/,
  ],
  ['divideAfterSum', 'SELECT sum(price / 2.0) FROM items', /sum\(price\)/],
  [
    'shareAggregates',
    'SELECT (SELECT max(id) FROM sales WHERE shop = 1), (SELECT min(item) FROM sales WHERE shop > 5)',
    /max\(id\) FILTER.*min\(item\) FILTER/,
  ],
  [
    'shareAggregates',
    'SELECT shop, sum(item) / (SELECT avg(id) FROM sales) FROM sales GROUP BY shop',
    /Aggregate \[shop.*sum\(item\).*sum\(id\)/,
  ],
  ['cascadeGroupingSets', 'SELECT id, count(*) FROM range(50000) GROUP BY ROLLUP (id % 7, id)', /^(?!.*Expand)/s],
  ['orderConjuncts', 'SELECT 1 FROM items WHERE id <> 1 AND price = 2', /\(price = 2\) AND \(id <> 1\)/],
  [
    'reorderJoins',
    'SELECT 1 FROM items, shops, sales WHERE item = items.id AND shop = shops.id',
    /^Join Inner.*\nJoin Inner/,
  ],
];

test.each(CASES)('%s', async (rule, sql, expected) => {
  expect(await planOf(sql)).toMatch(expected);
  await session.run(`SET disabled_rules = '${rule}'`);
  const without = await planOf(sql);
  await session.run('RESET disabled_rules');
  expect(without).not.toMatch(expected);
});

test.each([
  ['computeBeforeJoin', `SELECT count(DISTINCT shop) FROM ${JOINED} GROUP BY upper(since::text)`, /Join.*upper/s],
  ['projectAfterLimit', 'SELECT id, price / 7.0 FROM items ORDER BY id LIMIT 3', / \/ 7.*Limit/s],
])('%s moves a projection', async (rule, sql, expected) => {
  expect((await session.rows(`EXPLAIN ${sql}`)).join('\n')).toMatch(expected);
  await session.run(`SET disabled_rules = '${rule}'`);
  const without = await session.rows(`EXPLAIN ${sql}`);
  await session.run('RESET disabled_rules');
  expect(without.join('\n')).not.toMatch(expected);
});

test("a join's keys filter the scan under a window that is partitioned by them", async () => {
  const query = 'SELECT item, row_number() OVER (PARTITION BY item ORDER BY id) AS n FROM sales';
  const sql = `EXPLAIN SELECT n FROM (${query}) AS s JOIN items ON item = items.id WHERE price = 1`;
  expect((await session.rows(sql)).join()).toMatch(/RuntimeFilters: \[item/);
});

test('a filter on the rank limits the window', async () => {
  const ranked = 'SELECT rank() OVER (PARTITION BY shop ORDER BY item) AS place FROM sales';
  expect((await session.rows(`EXPLAIN SELECT * FROM (${ranked}) AS s WHERE place < 4`)).join()).toContain(
    'GroupLimit: 3',
  );
});

test('an aggregate stays after a join that is cheaper than making its many groups', async () => {
  await session.run('CREATE TEMPORARY TABLE visits AS SELECT id * 7 % 60000 AS page FROM range(400000)');
  await session.run('CREATE TEMPORARY TABLE pages AS SELECT id, id % 50 AS section FROM range(60000)');
  const plan = await planOf('SELECT section, count(*) FROM visits JOIN pages ON page = id GROUP BY 1');
  expect(plan.match(/Aggregate/g)).toHaveLength(1);
});

describe('join order', () => {
  test('a semi join goes to the small table that it is about', async () => {
    const plan = await planOf(`SELECT 1 FROM ${JOINED} WHERE price IN (SELECT region::int FROM shops)`);
    expect(plan).toMatch(/Join LeftSemi.*\nRelation items/);
  });

  test('sixty tables are joined without a cross product', async () => {
    const names = Array.from({ length: 60 }, (_, index) => `t${index}`);
    const chain = names.slice(1).map((name, index) => `${name}.id = t${index}.region`);
    const tables = names.map((_, index) => `shops AS ${names[(index * 7) % 60]}`);
    const plan = await planOf(`SELECT 1 FROM ${tables.join(', ')} WHERE ${chain.join(' AND ')}`);
    expect(plan.match(/Join Inner/g)).toHaveLength(59);
  });
});

test('an aggregate that is correlated by equality reads each table once', async () => {
  const plan = await planOf('SELECT (SELECT count(*) FROM sales WHERE item = items.id) FROM items');
  expect(plan).toMatch(/^Join LeftOuter.*\nRelation items.*\nAggregate.*\nRelation sales.*$/);
});

test('a condition does not double in size with each projection that it passes', async () => {
  let query = 'SELECT price AS x FROM items';
  for (let level = 0; level < 40; level++) query = `SELECT x - x AS x FROM (${query}) AS s`;
  expect(await session.rows(`SELECT count(*) FROM (${query}) AS s WHERE x = 0`)).toEqual([['1000']]);
});
