// What is sent to a cluster and what stays, which takes no cluster to tell. The address is one where nothing listens.
import { copyFileSync, mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeEach, expect, test } from 'vitest';
import { withoutPausing } from '../../dist/common/steps.js';
import { parseSparkUrl } from '../../dist/connectors/spark/address.js';
import { SparkCluster } from '../../dist/connectors/spark/cluster.js';
import { lexStatement } from '../../dist/sql/lexer/lexer.js';
import { AWKWARD_TEXTS, quoted } from '../limits/awkward-texts.js';
import { freePort } from '../support/postgres.js';
import { openInstance, TestSession } from '../support/sql.js';
import { randomTables, shareOnSpark } from './compare.js';
import { expressionCases } from './expressions.js';

const folder = realpathSync(mkdtempSync(join(tmpdir(), 'firesteel-placement-')));
const shared = join(folder, 'shared');
mkdirSync(shared);
const tables = await randomTables(1, shared);
const instance = openInstance({ spark: { url: `sc://127.0.0.1:${await freePort()}/;token=hush`, shared: [shared] } });
let session: TestSession;

beforeEach(async () => {
  session = new TestSession(instance, { engine: 'spark' });
  await session.run(tables.join(';'));
  return () => session.close();
});

afterAll(async () => {
  await instance.close();
  rmSync(folder, { recursive: true });
});

const explain = async (sql: string) => (await session.rows(`EXPLAIN ${sql}`)).join('\n');
const sqlSentFor = async (sql: string) => /RemoteSql: (.*)/.exec(await explain(sql))?.[1];

test.each(['postgres', 'spark'] as const)(
  'the listed expressions of the %s dialect all go to Spark',
  async (dialect) => {
    await session.run(`SET dialect = ${dialect}`);
    for (const { sql } of expressionCases(dialect)) expect(await shareOnSpark(session, sql), sql).toBe('whole');
  },
);

test('the SQL spells out NULL order and integer division, and escapes text', async () => {
  const sql = await sqlSentFor("SELECT i / 2 FROM many WHERE s = 'a''$\\é' ORDER BY 1");
  expect(sql).toContain('DIV 2 AS INT');
  expect(sql).toContain('ASC NULLS LAST');
  expect(sql).toContain("'a\\u0027\\u0024\\u005c\\u00e9'");
});

// EXPLAIN masks what looks like a password.
test.each(AWKWARD_TEXTS.filter((text) => !text.startsWith('pwd=')))(
  '%j stays one name and one literal',
  async (text) => {
    const [name, path] = [quoted(text, '"'), join(shared, `awkward-${AWKWARD_TEXTS.indexOf(text)}.parquet`)];
    await session.run(`COPY (SELECT 'a' AS ${name}) TO '${path}'`);
    const sql = await sqlSentFor(`SELECT ${name} FROM '${path}' AS ${name} WHERE ${name} = ${quoted(text, "'")}`);
    const { tokens } = withoutPausing(lexStatement(sql ?? '', 0, 'spark'));
    const valuesOf = (kind: string) => tokens.filter((token) => token.kind === kind).map((token) => token.value);
    expect(valuesOf('string')).toEqual([text]);
    // EXPLAIN shows the SQL on one line.
    expect(valuesOf('quotedName')).toContain(text.replace('\n', ' '));
    expect(tokens.at(-1)?.position).toBe(sql?.length);
  },
);

test('a mean that is a numeric is finished here, from sums and counts', async () => {
  expect(await sqlSentFor('SELECT p, avg(d) FROM many GROUP BY p')).toMatch(/sum\(.*count\(.*GROUP BY/);
});

test('a mean holds back no other aggregate', async () => {
  // No sum of sums could stand for so wide a sum.
  expect(await sqlSentFor('SELECT p, avg(d), sum(w * d) FROM many GROUP BY p')).toMatch(/sum\(.*`w` \* .*GROUP BY/);
});

test("a large table does not come here to be compared with its groups' means", async () => {
  await session.run('SET spark_max_sent_rows = 0');
  const plan = await explain(
    'SELECT a.id FROM large a JOIN (SELECT id, avg(d) AS mean FROM few GROUP BY id) m USING (id) WHERE a.d < m.mean',
  );
  expect(plan.match(/Scan/g)).toHaveLength(1);
});

test("a user's function stays here, even under the name of one of Spark's", async () => {
  await session.run("CREATE TEMP FUNCTION reverse(n int) RETURNS int LANGUAGE javascript AS 'return -n'");
  const sql = await sqlSentFor('SELECT id FROM many WHERE reverse(i) > 0 AND j > 1');
  expect(sql).toMatch(/WHERE .*`j` > 1/);
  expect(sql).not.toContain('reverse');
});

test('a small local input is sent along, and a larger one is not', async () => {
  const query = 'SELECT count(*) FROM many JOIN generate_series(1, 50) g(n) ON n = id';
  expect(await explain(query)).toMatch(
    /JOIN local_(\d+) .*== Sent to Spark as local_\1 ==|FROM local_(\d+) .*as local_\2 ==/s,
  );
  await session.run('SET spark_max_sent_rows = 10');
  expect(await explain(query)).not.toContain('Sent to Spark');
});

test('a common table that could differ each time is computed once', async () => {
  const plan = await explain('WITH c AS (SELECT i FROM many LIMIT 5) SELECT * FROM c a JOIN c b USING (i)');
  expect(plan.match(/RemoteSql.*LIMIT 5/g)).toHaveLength(1);
  expect(plan.match(/LIMIT 5/g)).toHaveLength(1);
});

test('a common table is computed twice only if ties in its windows cannot matter', async () => {
  const shareWith = (window: string) =>
    shareOnSpark(
      session,
      `WITH c AS (SELECT i, ${window} AS w FROM many) SELECT a.i FROM c a JOIN c b ON a.w = b.w + 1`,
    );
  expect(await shareWith('sum(j) OVER (PARTITION BY p) + rank() OVER (ORDER BY i)')).toBe('whole');
  expect(await shareWith('sum(j) OVER (ORDER BY i ROWS 1 PRECEDING)')).toBe('part');
  expect(await shareWith('row_number() OVER (ORDER BY i)')).toBe('part');
});

test('Spark is told to broadcast a small side that is itself a join', async () => {
  const query = 'SELECT count(*) FROM large JOIN few ON large.i = few.id JOIN dozen ON few.j = dozen.id WHERE dozen.p';
  expect(await sqlSentFor(query)).toMatch(/`large` AS t\d+ JOIN \(SELECT \/\*\+ BROADCAST \*\/ [^(]* JOIN /);
  await session.run('SET spark_broadcast_mb = 0');
  expect(await sqlSentFor(query)).not.toContain('BROADCAST');
});

test('only shared folders are read by the cluster', async () => {
  const path = /path '(.*)'/.exec(tables[2])?.[1] as string;
  copyFileSync(path, `${shared}-not.parquet`);
  expect(await shareOnSpark(session, `SELECT count(*) FROM '${path}'`)).toBe('whole');
  expect(await shareOnSpark(session, `SELECT count(*) FROM '${shared}-not.parquet'`)).toBe('none');
  expect(await shareOnSpark(session, 'SELECT count(*) FROM pg_class')).toBe('none');
});

test('a shared URL must pair a WebHDFS with its HDFS', () => {
  for (const entry of ['s3://lake', 'webhdfs://a:1', 'webhdfs://a:1/x=hdfs://a:2']) {
    expect(() => new SparkCluster({ url: 'sc://127.0.0.1:1', shared: [entry] }), entry).toThrow('a shared URL must');
  }
});

test('auto goes by the size of the input', async () => {
  await session.run('SET engine = auto');
  expect(await shareOnSpark(session, 'SELECT sum(i) FROM large')).toBe('none');
  await session.run('SET spark_min_input_mb = 0');
  expect(await shareOnSpark(session, 'SELECT sum(i) FROM large')).toBe('whole');
});

test('with the cluster down its queries fail clearly, and local ones go on', async () => {
  await expect(session.run('SELECT count(i) FROM one')).rejects.toMatchObject({ code: '08001' });
  expect(await explain('SELECT count(i) FROM one')).not.toContain('hush');
  expect(await session.rows('SET engine = local; SELECT count(*) FROM one')).toEqual([['1']]);
});

test('without a cluster, asking for one is an error', async () => {
  const alone = openInstance();
  const lonely = new TestSession(alone);
  await expect(lonely.run('CREATE SCHEMA s USING spark')).rejects.toMatchObject({ code: '55000' });
  await expect(lonely.run('SET engine = spark; SELECT 1')).rejects.toMatchObject({ code: '55000' });
  await alone.close();
});

test('a token never leaves the machine in the clear, nor shows in an error', () => {
  expect(parseSparkUrl('sc://spark.example/;token=a%3Bb')).toMatchObject({
    endpoint: 'spark.example:15002',
    usesTls: true,
    token: 'a;b',
  });
  expect(parseSparkUrl('sc://localhost:1/;token=a').usesTls).toBe(false);
  for (const url of ['sc://spark.example/;token=hush;use_ssl=false', 'sc://h/;tokn=hush', 'http://h/;token=hush']) {
    expect(() => parseSparkUrl(url)).toThrow(/^the URL of a Spark cluster (?!.*hush)/);
  }
});

test("an address takes the parameters of Spark's own clients, and headers for a gateway", () => {
  expect(parseSparkUrl('sc://h/;user_agent=bi;grpc_keepalive_time_ms=60000;x-cluster-id=a%20b')).toMatchObject({
    userAgent: 'bi',
    keepAliveMs: 60_000,
    headers: [['x-cluster-id', 'a b']],
  });
  for (const parameter of ['x-id=%0A', 'x-id-bin=a', 'grpc-timeout=1S', 'grpc_keepalive_time_ms=0', 'session_id=1']) {
    expect(() => parseSparkUrl(`sc://h/;${parameter}`), parameter).toThrow('the URL of a Spark cluster');
  }
});
