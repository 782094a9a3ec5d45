// Queries on a real Spark cluster, which the test starts. It needs Java, Python and psql.
// `npm run test:cluster` sets CLUSTER_TESTS=all, for all of TPC-H and TPC-DS and a thousand random queries.
import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { cpSync, mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { fileSystemOf } from '../../dist/connectors/files/systems/choose.js';
import { isUrl } from '../../dist/connectors/files/systems/url.js';
import { Session } from '../../dist/index.js';
import type { Instance } from '../../dist/session/instance.js';
import { makeCertificate } from '../access/support.js';
import { compareEngines, randomCases, randomTables, shareOnSpark, suiteOf, summaryOf } from '../cluster/compare.js';
import { expressionCases, MEAN_CASES } from '../cluster/expressions.js';
import { startProxy } from '../cluster/proxy.js';
import { StandaloneCluster } from '../cluster/standalone.js';
import { startStores } from '../cluster/stores.js';
import { freePort } from '../support/postgres.js';
import { connectClient, EXAMPLE_DATA, spawnServer, startServer } from '../support/server.js';
import { openInstance, TestSession } from '../support/sql.js';

const RUNS_ALL = process.env.CLUSTER_TESTS === 'all';
const SCALE = 0.01;
const SEED = 1;
const DIALECTS = ['postgres', 'spark'] as const;
vi.setConfig({ testTimeout: RUNS_ALL ? 3_600_000 : 600_000, hookTimeout: 900_000 });

const folder = realpathSync(mkdtempSync(join(tmpdir(), 'firesteel-shared-')));
// The short form does without these two more servers.
const stores = RUNS_ALL ? await startStores() : undefined;
// The cluster is on this machine, so it has every folder.
const shared = ['/', ...(stores ? [stores.hdfsAddresses] : [])];
let cluster: StandaloneCluster;
let instance: Instance;

const NUMBERS = 700_000;
const ATTACH = "CREATE SCHEMA lake USING spark OPTIONS (database 'lake')";
const CATALOG = [
  'CREATE DATABASE lake',
  'CREATE TABLE lake.airports (code CHAR(4), city STRING, gates INT, opened DATE, tags ARRAY<STRING>) STORED AS TEXTFILE',
  "INSERT INTO lake.airports VALUES ('TRN', 'Turin', 22, DATE '1953-07-30', array('alps')), ('LIM', 'Lima', NULL, NULL, NULL)",
  `CREATE VIEW lake.numbers AS SELECT id, repeat('x', 100) AS padding FROM range(0, ${NUMBERS}, 1, 2)`,
  `CREATE VIEW lake.variants AS SELECT 1 AS id, parse_json('{"a": 1}') AS doc, array(parse_json('"b"'), NULL) AS docs`,
  // Each row takes a second, in a task of its own. `endless` takes a day on each of the cluster's two cores.
  "CREATE VIEW lake.slow AS SELECT id, reflect('java.lang.Thread', 'sleep', 1000L) AS pause FROM range(0, 8, 1, 8)",
  "CREATE VIEW lake.endless AS SELECT id, reflect('java.lang.Thread', 'sleep', 10L) AS pause FROM range(0, 20000000, 1, 2)",
];

async function runOnSpark(sql: string): Promise<void> {
  for await (const _ of instance.cluster?.chunks({ inputs: [], sql: () => sql }, new AbortController().signal) ?? []);
}

/** A session of an instance of its own. */
function sessionAt(url: string): TestSession {
  const own = openInstance({ spark: { url, shared } });
  onTestFinished(() => own.close());
  return new TestSession(own);
}

beforeAll(async () => {
  cluster = await StandaloneCluster.start(stores?.sparkSettings);
  instance = openInstance({ spark: { url: cluster.url, shared } });
  for (const statement of CATALOG) await runOnSpark(statement);
  await new TestSession(instance).run(ATTACH);
});

afterAll(async () => {
  await instance?.close();
  await cluster?.stop();
  rmSync(folder, { recursive: true });
});

describe('files', () => {
  /** Each change must show in the next query, though Spark keeps a view of the files. */
  async function expectChangesSeen(root: string) {
    const session = new TestSession(instance, { engine: 'spark' });
    const access = isUrl(root) ? {} : undefined;
    const system = await fileSystemOf({ path: root, access });
    const put = async (name: string, rows: string) => {
      const local = join(folder, `${randomUUID()}.parquet`);
      await session.run(`COPY (SELECT n FROM (VALUES ${rows}) t(n)) TO '${local}' (FORMAT parquet)`);
      await system.put(`${root}/${name}`, [readFileSync(local)]);
    };
    const query = `SELECT city, sum(n) FROM parquet.\`${root}\` GROUP BY city ORDER BY city`;
    const sums = async () => (await session.rows(query)).map((row) => row.join(': '));

    await put('city=a%2Fb +é/x [1].parquet', '(1), (2)');
    expect(await shareOnSpark(session, query)).toBe('whole');
    expect([await sums(), await sums()]).toEqual([['a/b +é: 3'], ['a/b +é: 3']]);
    await put('city=c/y.parquet', '(5)');
    expect(await sums()).toEqual(['a/b +é: 3', 'c: 5']);
    await put('city=c/y.parquet', '(6), (7), (8)');
    expect(await sums()).toEqual(['a/b +é: 3', 'c: 21']);
    await system.delete(`${root}/city=a%2Fb +é`);
    expect(await sums()).toEqual(['c: 21']);
  }

  test('that come, change and go in a shared folder', () => expectChangesSeen(`${folder}/changing`));
  test.runIf(stores)('that come, change and go in S3', () => expectChangesSeen(`${stores?.s3}/changing`));
  test.runIf(stores)('that come, change and go in HDFS', () => expectChangesSeen(`${stores?.webhdfs}/changing`));
});

describe("the cluster's catalog", () => {
  test('psql browses a Hive table, and joins it with a local file', async () => {
    const { port, child } = await spawnServer([EXAMPLE_DATA, '--spark', cluster.url]);
    onTestFinished(() => void child.kill());
    const commands = [
      ATTACH,
      '\\d lake.airports',
      'SELECT * FROM lake.airports ORDER BY city',
      'SELECT a.city, c.continent FROM lake.airports a JOIN cities c ON c.airport = trim(a.code) WHERE gates IS NULL',
    ].flatMap((command) => ['-c', command]);
    const { stdout, stderr } = await promisify(execFile)('psql', [
      '-XAtq',
      '-h',
      '127.0.0.1',
      '-p',
      `${port}`,
      ...commands,
    ]);
    expect(stderr).toBe('');
    expect(stdout.trimEnd().split('\n')).toEqual([
      ...['code|text', 'city|text', 'gates|integer', 'opened|date', 'tags|text[]'].map((column) => `${column}|||`),
      'LIM |Lima|||',
      'TRN |Turin|22|1953-07-30|{alps}',
      'Lima|America',
    ]);
  });

  test('a Session runs its own function above what Spark computes', async () => {
    const session = await Session.create({ spark: { url: cluster.url } });
    onTestFinished(() => session.close());
    await session.execute("CREATE TEMP VIEW airports USING spark OPTIONS (database 'lake', table 'airports')");
    await session.execute("CREATE TEMP FUNCTION twice(n int) RETURNS int LANGUAGE javascript AS 'return 2 * n'");
    expect(await session.sql('SELECT twice(max(gates)) AS n FROM airports').collect()).toEqual([{ n: 44 }]);
  });

  test.each(['spark', 'local'])('a variant is its JSON text, with engine = %s', async (engine) => {
    const session = new TestSession(instance, { engine });
    expect(await session.rows('SELECT doc, docs FROM lake.variants WHERE id = 1')).toEqual([['{"a":1}', '["b",null]']]);
  });

  test("Spark's errors keep their SQLSTATE and message, and a table's name is never a path", async () => {
    const session = new TestSession(instance);
    await expect(session.run('SELECT gates / (gates - 22) FROM lake.airports')).rejects.toMatchObject({
      code: '22012',
      message: expect.stringContaining('[DIVIDE_BY_ZERO]'),
    });
    const asPath = `CREATE TEMP VIEW v USING spark OPTIONS (database 'parquet', table '${folder}/plain')`;
    await expect(session.run(asPath)).rejects.toMatchObject({ code: '42P01' });
  });
});

describe('stopping a query stops its job', () => {
  const ENDLESS = 'SELECT max(pause) FROM global_temp.endless';

  async function twoClients() {
    const server = await startServer({ spark: { url: cluster.url } });
    onTestFinished(() => server.close());
    const [client, other] = [await connectClient(server.port), await connectClient(server.port)];
    await client.query("CREATE GLOBAL TEMP VIEW endless USING spark OPTIONS (database 'lake', table 'endless')");
    return { client, other, from: cluster.logOf('connect').length };
  }

  test('on cancel', async () => {
    const { client, other, from } = await twoClients();
    const { pid } = (await client.query('SELECT pg_backend_pid() AS pid')).rows[0];
    const failure = client.query(ENDLESS).catch((error) => error);
    await cluster.untilLogged('connect', /Starting task/, from);
    await other.query('SELECT pg_cancel_backend($1)', [pid]);
    expect(await failure).toMatchObject({ code: '57014' });
    await cluster.untilLogged('connect', /TaskKilled/, from);
  });

  test('on disconnect', async () => {
    const { client, from } = await twoClients();
    client.query(ENDLESS).catch(() => {});
    await cluster.untilLogged('connect', /Starting task/, from);
    client.connection.stream.destroy();
    await cluster.untilLogged('connect', /TaskKilled/, from);
  });

  test('on timeout', async () => {
    const { client, from } = await twoClients();
    // On a busy machine, the time may be up before there is a job.
    for (let seconds = 2; !cluster.logOf('connect').includes('Starting task', from); seconds *= 2) {
      await client.query(`SET statement_timeout = '${seconds}s'`);
      await expect(client.query(ENDLESS)).rejects.toMatchObject({ code: '57014' });
    }
    await cluster.untilLogged('connect', /TaskKilled/, from);
  });
});

describe('the connection', () => {
  const NUMBERS_VIEW = "CREATE TEMP VIEW numbers USING spark OPTIONS (database 'lake', table 'numbers')";
  const urlOf = (port: number, more = '') => `sc://127.0.0.1:${port}/;token=${cluster.token}${more}`;

  async function throughProxy() {
    const proxy = await startProxy(cluster.port);
    const session = sessionAt(urlOf(proxy.port));
    onTestFinished(() => proxy.close());
    await session.run(NUMBERS_VIEW);
    return { proxy, session };
  }

  test('a wrong token is refused', async () => {
    const session = sessionAt(`sc://127.0.0.1:${cluster.port}/;token=wrong`);
    await expect(session.run(NUMBERS_VIEW)).rejects.toMatchObject({ code: '28000' });
  });

  test('TLS works with a trusted certificate, and with no other', async () => {
    const certificate = makeCertificate(folder, 'rsa');
    const proxy = await startProxy(cluster.port, certificate);
    onTestFinished(() => proxy.close());
    const trusting = sessionAt(urlOf(proxy.port, `;ca_file=${certificate.cert}`));
    expect(await trusting.rows(`${NUMBERS_VIEW}; SELECT max(id) FROM numbers`)).toEqual([[`${NUMBERS - 1}`]]);
    await expect(sessionAt(urlOf(proxy.port, ';use_ssl=true')).run(NUMBERS_VIEW)).rejects.toMatchObject({
      code: '08001',
    });
  });

  test('a broken stream goes on without a lost or repeated row', async () => {
    const { proxy, session } = await throughProxy();
    proxy.cutAfterBytes = 25_000_000;
    // ascii() is computed here, so every row has to come.
    const rows = await session.rows('SELECT count(*), count(DISTINCT id) FROM numbers WHERE ascii(padding) > 0');
    expect(rows).toEqual([[`${NUMBERS}`, `${NUMBERS}`]]);
    expect(proxy.connections).toBeGreaterThan(2);
  });

  test('a reader that pauses holds the stream back', async () => {
    const { proxy, session } = await throughProxy();
    await session.run('BEGIN; DECLARE c CURSOR FOR SELECT * FROM numbers; FETCH 1 FROM c');
    await sleep(3000);
    const whilePaused = proxy.bytes;
    expect((await session.run('MOVE ALL IN c')).tag).toBe(`MOVE ${NUMBERS - 1}`);
    expect(whilePaused).toBeLessThan(proxy.bytes / 2);
  });

  test.runIf(RUNS_ALL)('a stream that cannot be had back fails, and the next query reconnects', async () => {
    const { proxy, session } = await throughProxy();
    await session.run('BEGIN; DECLARE c CURSOR FOR SELECT * FROM numbers; FETCH 1 FROM c');
    proxy.target = await freePort();
    proxy.cut();
    await expect(session.run('MOVE ALL IN c')).rejects.toMatchObject({ code: '08006' });
    proxy.target = cluster.port;
    expect(await session.rows('ROLLBACK; SELECT min(id) FROM numbers')).toEqual([['0']]);
  });

  test.runIf(RUNS_ALL)(
    'when the Connect server restarts a running query fails, and the next has a new session',
    async () => {
      const [reading, idle] = [sessionAt(cluster.url), sessionAt(cluster.url)];
      const count = 'SET engine = spark; SELECT count(id) FROM few';
      await idle.run((await randomTables(SEED, folder)).join(';'));
      const before = await idle.rows(count);
      await reading.run(NUMBERS_VIEW);
      await reading.run('BEGIN; DECLARE c CURSOR FOR SELECT * FROM numbers; FETCH 1 FROM c');
      await cluster.restartConnect();
      await expect(reading.run('MOVE ALL IN c')).rejects.toMatchObject({ code: '08006' });
      expect(await reading.rows('ROLLBACK; SELECT min(id) FROM numbers')).toEqual([['0']]);
      // Its view of the files went with the old session.
      expect(await idle.rows(count)).toEqual(before);
    },
  );
});

describe('the same answers as the local engine', () => {
  test.each(RUNS_ALL ? DIALECTS : (['postgres'] as const))('expressions in the %s dialect', async (dialect) => {
    const setup = [...(await randomTables(SEED, folder)), `SET dialect = ${dialect}`];
    const { differences, part, none } = await compareEngines(instance, setup, expressionCases(dialect));
    expect({ differences, part, none }).toEqual({ differences: [], part: [], none: [] });
  });

  test('means that are finished here', async () => {
    const comparison = await compareEngines(instance, await randomTables(SEED, folder), MEAN_CASES);
    expect(comparison).toMatchObject({ differences: [], none: [] });
  });

  test.each(DIALECTS)('TPC-H in the %s dialect', async (dialect) => {
    const { setup, cases } = suiteOf('tpch', SCALE);
    const chosen = cases.filter(({ name }) => RUNS_ALL || ['q01', 'q14', 'q22'].includes(name));
    const comparison = await compareEngines(instance, [...setup, `SET dialect = ${dialect}`], chosen, true);
    console.log(`TPC-H, ${dialect}: ${summaryOf(comparison)}`);
    expect(comparison).toMatchObject({ differences: [], none: [] });
  });

  test.runIf(RUNS_ALL).each(DIALECTS)('TPC-DS in the %s dialect', async (dialect) => {
    const { setup, cases } = suiteOf('tpcds', SCALE);
    const comparison = await compareEngines(instance, [...setup, `SET dialect = ${dialect}`], cases, true);
    console.log(`TPC-DS, ${dialect}: ${summaryOf(comparison)}`);
    expect(comparison).toMatchObject({ differences: [], none: [] });
  });

  test('random queries', async () => {
    const cases = randomCases(SEED, RUNS_ALL ? 1000 : 20);
    const comparison = await compareEngines(instance, await randomTables(SEED, folder), cases);
    console.log(`Random queries: ${summaryOf(comparison)}`);
    expect(comparison.differences).toEqual([]);
    expect(comparison.none.length).toBeLessThan(cases.length / 2);
  });

  test('partitions, odd names, nested values and zones', async () => {
    await runOnSpark(`
      INSERT OVERWRITE DIRECTORY '${folder}/plain' USING parquet
      SELECT 1 AS \`a b\`, 'x' AS \`c\`\`d.e\`, TIMESTAMP '2024-03-10 07:30:00' AS at, named_struct('k', array(1, NULL)) AS s`);
    await runOnSpark(`
      CREATE TABLE parts USING parquet PARTITIONED BY (day, tag) LOCATION '${folder}/parts'
      AS SELECT id, DATE '2024-01-01' + int(id % 2) AS day, element_at(array('a/b', 'c:%', NULL), int(id % 3) + 1) AS tag FROM range(12)`);
    cpSync(`${folder}/plain`, join(folder, 'odd [1] %20 {a}', 'plain'), { recursive: true });
    const setup = [
      `CREATE TEMP VIEW plain USING parquet OPTIONS (path '${folder}/odd*/plain')`,
      `CREATE TEMP VIEW parts USING parquet OPTIONS (path '${folder}/parts')`,
      "SET TimeZone = 'America/New_York'",
    ];
    const cases = [
      'SELECT "a b" + 1, "c`d.e", at, at::date, at::timestamp, s FROM plain',
      'SELECT day, tag, sum(id) FROM parts WHERE id > 1 GROUP BY day, tag',
      "SELECT id, v FROM parts JOIN (VALUES (1, ARRAY['a', NULL]), (2, NULL)) t(k, v) ON k = id",
    ].map((sql) => ({ name: sql, sql, ordered: false }));
    expect(await compareEngines(instance, setup, cases)).toMatchObject({ differences: [], part: [], none: [] });
  });
});

// Last, as it leaves the cluster one worker.
test('a query outlives a worker that is killed while it runs', async () => {
  const from = cluster.logOf('connect').length;
  const answer = new TestSession(instance).rows(
    'SELECT id % 2, sum(id), count(pause) FROM lake.slow GROUP BY 1 ORDER BY 1',
  );
  // By the third, each worker holds shuffle output that is about to be needed.
  await cluster.untilLogged('connect', /Finished task .* \(3\/8\)/, from);
  await cluster.kill('worker-1');
  expect(await answer).toEqual([
    ['0', '12', '4'],
    ['1', '16', '4'],
  ]);
  expect(cluster.logOf('connect').slice(from)).toMatch(/Lost executor/);
});
