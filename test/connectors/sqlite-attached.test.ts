import Sqlite from 'better-sqlite3';
import { afterAll, expect, test } from 'vitest';
import { openInstance, TestSession } from '../support/sql.js';
import { remoteSqlOf } from './pushdown/suite.js';
import { checkSaveModes } from './save-modes.js';
import { scratchFolder } from './support.js';

const folder = scratchFolder();
const instance = openInstance({ roots: [folder.path], dataFolder: `${folder.path}/data` });
const session = new TestSession(instance);
afterAll(() => instance.close());

async function attach(name: string, setup: string) {
  new Sqlite(`${folder.path}/${name}.db`).exec(setup).close();
  await session.run(`CREATE SCHEMA ${name} USING jdbc OPTIONS (url 'jdbc:sqlite:${folder.path}/${name}.db')`);
}

test('save modes', () => checkSaveModes({ url: `jdbc:sqlite:${folder.path}/new.db` }));

test('a table can be filled from itself, and its cached rows are then read again', async () => {
  await attach('twice', 'CREATE TABLE t (n INTEGER, pad TEXT)');
  await session.run("INSERT INTO twice.t SELECT id, repeat('x', 50) FROM range(40000)");
  await session.run('INSERT INTO twice.t SELECT * FROM twice.t; CACHE TABLE twice.t; INSERT INTO twice.t VALUES (1)');
  expect(await session.rows('SELECT count(*) FROM twice.t')).toEqual([['80001']]);
});

test('what SQLite would change is refused', async () => {
  await attach('lossy', 'CREATE TABLE t (x REAL, d DECIMAL(30, 2))');
  for (const row of ["(1, 1), ('NaN', 1)", '(1, 12345678901234567.89)']) {
    await expect(session.run(`INSERT INTO lossy.t VALUES ${row}`)).rejects.toMatchObject({ code: '22003' });
  }
  expect(await session.rows('TABLE lossy.t')).toEqual([]);
});

test('SQLite does not sum a column that has a stray value outside the sample', async () => {
  await attach(
    'stray',
    `CREATE TABLE t (n INTEGER, m INTEGER);
     WITH RECURSIVE c(n) AS (VALUES (1) UNION ALL SELECT n + 1 FROM c WHERE n < 20000)
     INSERT INTO t SELECT iif(n = 700, 'two', n), n FROM c`,
  );
  await expect(session.run('SELECT sum(n) FROM stray.t')).rejects.toThrow(/"two" does not fit/);
  expect(await remoteSqlOf(session, 'SELECT sum(m) FROM stray.t')).toEqual(['SELECT sum(t1."m") AS c0 FROM "t" AS t1']);
});

test("overwriting does not reach another table's rows", async () => {
  await attach(
    'linked',
    `CREATE TABLE parent (n INTEGER PRIMARY KEY);
     CREATE TABLE child (n INTEGER PRIMARY KEY, up INT REFERENCES Parent ON DELETE CASCADE, own INT REFERENCES child ON DELETE CASCADE);
     INSERT INTO parent VALUES (1)`,
  );
  await session.run('INSERT OVERWRITE linked.child VALUES (5, 1, 5)');
  await expect(session.run('INSERT OVERWRITE linked.parent VALUES (1)')).rejects.toMatchObject({ code: '0A000' });
  expect(await session.rows('SELECT n FROM linked.child')).toEqual([['5']]);
});
