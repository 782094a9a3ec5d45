// What both kinds of server must do.
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { checkPushdown, expectEveryKindOfWork, remoteSqlOf } from '../../connectors/pushdown/suite.js';
import { checkSaveModes } from '../../connectors/save-modes.js';
import { scratchFolder } from '../../connectors/support.js';
import { checkTextStaysText } from '../../limits/awkward-texts.js';
import { freePort } from '../../support/postgres.js';
import { openInstance, TestSession } from '../../support/sql.js';
import type { Database } from './servers.js';

interface Spellings {
  dialect: 'postgresql' | 'mysql';
  /** The columns of the shared suite's table, with text that the server compares loosely. */
  createSubject: string;
  /** A column n, from 1 up. */
  numbers(count: number): string;
  /** Computes for minutes without looking at its socket. */
  slowQuery: string;
  connectionId: string;
}

const PATIENTLY = { timeout: 20_000 };

export function testDatabase(start: () => Promise<Database>, spellings: Spellings) {
  const instance = openInstance({ threads: 1, dataFolder: `${scratchFolder().path}/data` });
  const session = new TestSession(instance);
  let database: Database;
  beforeAll(async () => {
    database = await start();
  }, 120_000);
  afterAll(async () => {
    await instance.close();
    await database?.stop();
  });

  const using = (options: string, url = database.url) =>
    `USING jdbc OPTIONS (url '${url}', user '${database.user}', password '${database.password}'${options && `, ${options}`})`;
  const view = (name: string, options: string) => session.run(`CREATE OR REPLACE TEMP VIEW ${name} ${using(options)}`);

  test('gives the same answers with pushdown on and off', { timeout: 600_000 }, async () => {
    await database.run(spellings.createSubject);
    const setup = `CREATE TEMP VIEW subject ${using("dbtable 'subject'")}; INSERT INTO subject SELECT * FROM original`;
    expectEveryKindOfWork(await checkPushdown(instance, { setup, dialect: spellings.dialect }));
  });

  test('the pushDown options keep work here', async () => {
    await database.run(`CREATE TABLE few AS ${spellings.numbers(5)}; CREATE INDEX few_n ON few (n)`);
    const off = ['Predicate', 'Limit', 'Aggregate', 'Join'].map((work) => `pushDown${work} false`);
    const queries = [
      '* FROM few WHERE n = 1',
      '* FROM few ORDER BY n LIMIT 1',
      'max(n) FROM few',
      '* FROM few a JOIN few b USING (n)',
    ];
    for (const [index, clause] of [/WHERE/, /LIMIT/, /max/, /JOIN/].entries()) {
      await view('few', "dbtable 'few'");
      expect((await remoteSqlOf(session, `SELECT ${queries[index]}`)).join()).toMatch(clause);
      await view('few', `dbtable 'few', ${off[index]}`);
      expect((await remoteSqlOf(session, `SELECT ${queries[index]}`)).join()).not.toMatch(clause);
    }
  });

  test("overwriting does not reach another table's rows", async () => {
    const link = 'FOREIGN KEY (up) REFERENCES parent (n) ON DELETE CASCADE';
    await database.run(`CREATE TABLE parent (n int PRIMARY KEY, up int, ${link})`);
    await view('parent', "dbtable 'parent'");
    await session.run('INSERT OVERWRITE parent VALUES (1, NULL)');
    await database.run(`CREATE TABLE child (up int, ${link}); INSERT INTO child VALUES (1)`);
    await expect(session.run('INSERT OVERWRITE parent VALUES (1, NULL)')).rejects.toMatchObject({ code: '0A000' });
    expect(await database.run('SELECT up FROM child')).toEqual([[1]]);
  });

  test('partitions give each row once, whatever the bounds', async () => {
    await database.run(`CREATE TABLE parted AS SELECT nullif(n, 5) AS n FROM (${spellings.numbers(1000)}) s`);
    await view(
      'parted',
      "dbtable 'parted', partitionColumn 'n', lowerBound 100, upperBound 200, numPartitions 4, fetchsize 10",
    );
    const rows = await session.rows('SELECT n FROM parted ORDER BY n');
    expect(rows.flat()).toEqual([...Array.from({ length: 1000 }, (_, n) => String(n + 1)).toSpliced(4, 1), null]);
  });

  test('cancel stops the remote statement, which meanwhile holds no thread', async () => {
    await view('slow', `query '${spellings.slowQuery}'`);
    const outcome = session.rows('SELECT needle, 1 FROM slow').catch((error) => error.code);
    await vi.waitFor(async () => expect(await database.busyWith('needle%FROM (SELECT')).toHaveLength(1), PATIENTLY);
    expect(await new TestSession(instance).rows('SELECT count(*) FROM range(1000000) WHERE id % 2 = 0')).toEqual([
      ['500000'],
    ]);
    session.session.activity.cancel();
    expect(await outcome).toBe('57014');
    await vi.waitFor(async () => expect(await database.busyWith('needle')).toEqual([]), PATIENTLY);
  });

  test('an idle cursor holds the server back, and a dropped connection is an error', async () => {
    await view(
      'endless',
      `query 'SELECT n AS haystack, repeat(''x'', 500) AS pad FROM (${spellings.numbers(300_000)}) s'`,
    );
    await session.run('BEGIN; DECLARE c CURSOR FOR SELECT * FROM endless; FETCH 1 FROM c');
    const busy = await database.busyWith('haystack');
    expect(busy).toHaveLength(1);
    await database.kill(busy[0]);
    await expect(session.run('MOVE ALL IN c')).rejects.toMatchObject({ code: '08006' });
    await session.run('ROLLBACK');
  });

  test('a limit that is met here ends the remote statement', async () => {
    await view(
      'endless',
      `query 'SELECT n AS straw, repeat(''x'', 500) AS pad FROM (${spellings.numbers(300_000)}) s'`,
    );
    expect(await session.rows("SELECT straw FROM endless WHERE reverse(pad) <> '' LIMIT 1")).toEqual([['1']]);
    await vi.waitFor(async () => expect(await database.busyWith('straw')).toEqual([]), PATIENTLY);
  });

  test('INSERT is whole or nothing, and leaves defaults to the server', async () => {
    await database.run("CREATE TABLE notes (id INT PRIMARY KEY, body VARCHAR(9) DEFAULT 'none')");
    await view('notes', "dbtable 'notes', batchsize 2");
    const refused = (sql: string, code: string) => expect(session.run(sql)).rejects.toMatchObject({ code });
    expect((await session.run('INSERT INTO notes (id) VALUES (1), (2), (3)')).tag).toBe('INSERT 0 3');
    await refused('INSERT INTO notes (id) VALUES (4), (5), (6), (1)', '23505');
    await refused("INSERT OVERWRITE notes VALUES (9, 'far too long')", '22001');
    await refused('INSERT INTO notes VALUES (9, DEFAULT)', '0A000');
    await refused('BEGIN; INSERT INTO notes VALUES (9)', '25001');
    await session.run('ROLLBACK');
    expect(await database.run('SELECT * FROM notes ORDER BY id')).toEqual([1, 2, 3].map((id) => [id, 'none']));
    await session.run("INSERT OVERWRITE notes SELECT id + 1, '''); --?' FROM notes WHERE id > 2");
    expect(await database.run('SELECT * FROM notes')).toEqual([[4, "'); --?"]]);
  });

  test('has the save modes', () =>
    checkSaveModes({ url: database.url, user: database.user, password: database.password }));

  test('an idle connection that the server has ended is replaced', async () => {
    await view('own', `query 'SELECT ${spellings.connectionId} AS id'`);
    const [[first]] = await session.rows('TABLE own');
    expect(await session.rows('TABLE own')).toEqual([[first]]);
    await database.kill(first);
    await vi.waitFor(async () => expect(await database.isConnected(first)).toBe(false), PATIENTLY);
    expect(await session.rows('TABLE own')).not.toEqual([[first]]);
  });

  test('a database is attached as a schema', async () => {
    await database.run(
      `CREATE TABLE attached AS ${spellings.numbers(3)}; CREATE INDEX attached_n ON attached (n);
       CREATE VIEW attached_view AS SELECT * FROM attached`,
    );
    await session.run(`CREATE SCHEMA remote ${using('')}`);
    const query = 'SELECT count(*) FROM remote.attached JOIN remote.attached_view USING (n)';
    expect(await session.rows(query)).toEqual([['3']]);
    expect(await remoteSqlOf(session, query)).toHaveLength(1);
    const listed =
      "SELECT column_name FROM information_schema.columns WHERE table_schema = 'remote' AND table_name = 'attached'";
    expect(await session.rows(listed)).toEqual([['n']]);
    expect((await session.rows(`EXPLAIN EXTENDED ${query}`)).join()).not.toContain(database.password);
    await session.run('DROP SCHEMA remote CASCADE');
    await expect(session.run(`CREATE SCHEMA remote ${using("schema 'absent'")}`)).rejects.toMatchObject({
      code: '3F000',
    });
  });

  test('text in names and literals stays text', () =>
    checkTextStaysText(session, {
      quote: spellings.dialect === 'mysql' ? '`' : '"',
      using: using(''),
      run: database.run,
    }));

  test('a bad definition is refused', async () => {
    const codeOf = (clause: string) => session.run(`CREATE TEMP VIEW bad ${clause}`).catch((error) => error.code);
    expect(await codeOf(using("dbtable 'absent'"))).toBe('42P01');
    expect(await codeOf(using("query 'SELECT 1 AS a, 2 AS a'"))).toBe('42701');
    expect(await codeOf(using("query 'SELECT 1) a; COMMIT; SELECT * FROM (SELECT 1'"))).toBe('42601');
    expect(await codeOf(using("dbtable 't', sessionInitStatement 'x'"))).toBe('0A000');
    expect(await codeOf(using("dbtable 't'", `${database.url}?unheardOf=1`))).toBe('22023');
    expect(await codeOf(using("dbtable 't'", `${database.url}?sslmode=require`))).toBe('08001');
    expect(await codeOf(using("dbtable 't'").replace(database.password, 'wrong'))).toBe('08001');
    expect(await codeOf(using("dbtable 't'", database.url.replace(/:\d+/, `:${await freePort()}`)))).toBe('08001');
  });

  return { session, view, using, run: (sql: string) => database.run(sql) };
}
