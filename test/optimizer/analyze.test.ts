import { afterAll, expect, test } from 'vitest';
import { openInstance, TestSession } from '../support/sql.js';

const instance = openInstance();
afterAll(() => instance.close());

/** Each key fills a short run of rows, so a sample meets it once at most, and takes the keys for unique. */
async function withClusteredKeys(dialect) {
  const session = new TestSession(instance, { dialect });
  await session.run(`CREATE TEMPORARY TABLE lines AS
    SELECT CAST(floor(id / 10) AS int) * 1000 AS key, array(id) AS list, CAST(NULL AS string) AS note FROM range(40000)`);
  await session.run('CREATE TEMPORARY TABLE others AS SELECT CAST(id AS int) AS id FROM range(10000)');
  const buildSide = async () => {
    const plan = await session.rows(
      'EXPLAIN SELECT 1 FROM (SELECT DISTINCT key FROM lines) AS k JOIN others ON key = id',
    );
    return plan.join().match(/Build(Left|Right)/)[1];
  };
  return { session, buildSide };
}

test.each([
  ['postgres', 'ANALYZE', 'Left'],
  ['postgres', 'ANALYZE VERBOSE others, lines', 'Left'],
  ['postgres', 'ANALYSE (VERBOSE off, SKIP_LOCKED) lines (key)', 'Left'],
  ['postgres', 'ANALYZE lines (note, list)', 'Right'],
  ['spark', 'ANALYZE TABLE lines COMPUTE STATISTICS FOR ALL COLUMNS', 'Left'],
  ['spark', 'ANALYZE TABLE lines COMPUTE STATISTICS FOR COLUMNS note, key', 'Left'],
  ['spark', 'ANALYZE TABLE lines COMPUTE STATISTICS', 'Right'],
  ['spark', 'ANALYZE TABLES IN public COMPUTE STATISTICS NOSCAN', 'Right'],
])('%s: after %s, the %s side is the smaller', async (dialect, sql, side) => {
  const { session, buildSide } = await withClusteredKeys(dialect);
  expect(await buildSide()).toBe('Right');
  await session.run(sql);
  expect(await buildSide()).toBe(side);
  session.close();
});

test('a write discards the findings', async () => {
  const { session, buildSide } = await withClusteredKeys('postgres');
  await session.run('ANALYZE lines');
  await session.run('INSERT INTO lines (key) VALUES (1)');
  expect(await buildSide()).toBe('Right');
  session.close();
});

test('what cannot be analyzed is reported', async () => {
  const session = new TestSession(instance, { dialect: 'spark' });
  await session.run('CREATE TEMPORARY TABLE empty (a int)');
  await session.run('CREATE TEMPORARY VIEW v AS SELECT 1');
  await session.run('ANALYZE empty');
  await expect(session.run('ANALYZE missing')).rejects.toMatchObject({ code: '42P01' });
  await expect(session.run('ANALYZE empty (b)')).rejects.toMatchObject({ code: '42703' });
  await expect(session.run('ANALYZE TABLE v COMPUTE STATISTICS')).rejects.toMatchObject({ code: '42809' });
  await expect(session.run('ANALYZE TABLE empty PARTITION (a = 1) COMPUTE STATISTICS')).rejects.toMatchObject({
    code: '0A000',
  });
  session.close();
});
