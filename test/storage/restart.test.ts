import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openInstance, TestSession, type TextRow } from '../support/sql.js';
import { failure, linesOf, Storage } from './support.js';

const FORMAT_1 = fileURLToPath(new URL('format-1', import.meta.url));

/** Never write the folder again to mend this test: users have folders like it. */
test('a data folder of format 1 opens whole', async () => {
  const storage = new Storage();
  cpSync(join(FORMAT_1, 'data'), storage.folder, { recursive: true });
  const session = storage.connect();
  const answers: Record<string, TextRow[]> = JSON.parse(readFileSync(join(FORMAT_1, 'answers.json'), 'utf8'));
  for (const [sql, rows] of Object.entries(answers)) expect(await session.rows(sql), sql).toEqual(rows);
  expect(session.session.instance.catalog.snapshot.role('Analyst')).toMatchObject({ canLogin: true });
  expect((await session.rows('SHOW CREATE TABLE gone'))[0][0]).toMatch(
    /id int\)\nUSING csv.*'gone.csv'.*'header' = 'true'/s,
  );
  await session.run('INSERT INTO shop.sales (id) VALUES (4)');
  expect(await linesOf(session, 'SELECT * FROM shop.sales WHERE id = 4')).toEqual(['4 1.50']);
});

test('what the fixture holds comes back from a folder that is written today', async () => {
  const storage = new Storage();
  await storage.connect().run(readFileSync(join(FORMAT_1, 'create.sql'), 'utf8'));
  const session = await storage.restart();
  const answers: Record<string, TextRow[]> = JSON.parse(readFileSync(join(FORMAT_1, 'answers.json'), 'utf8'));
  for (const [sql, rows] of Object.entries(answers)) expect(await session.rows(sql), sql).toEqual(rows);
});

test('temporary objects and uncommitted writes do not come back', async () => {
  const storage = new Storage();
  await storage.connect().run(`CREATE TABLE t AS SELECT 1 AS a; CREATE GLOBAL TEMPORARY VIEW g AS SELECT 1 AS a; COMMIT;
    BEGIN; INSERT INTO t VALUES (2); CREATE TABLE u (a int)`);
  expect(storage.tableFiles()).toHaveLength(2);
  writeFileSync(join(storage.folder, 'tables', 'notes.txt'), 'not ours');
  const session = await storage.restart();
  expect(await linesOf(session, 'SHOW TABLES IN global_temp')).toEqual([]);
  expect(await linesOf(session, 'SHOW TABLES')).toEqual(['public t f']);
  expect(await linesOf(session, 'SELECT * FROM t')).toEqual(['1']);
  expect(storage.tableFiles()).toEqual([expect.stringMatching(/parquet$/), 'notes.txt']);
});

test('a missing source or file fails its own queries and nothing else', async () => {
  const storage = new Storage();
  const path = join(storage.root, 'a.csv');
  writeFileSync(path, 'id\n1\n');
  await storage.connect().run(`CREATE TABLE outside USING csv OPTIONS (path '${path}');
    CREATE TABLE twin USING csv OPTIONS (path '${path}'); DROP TABLE twin;
    CREATE VIEW above AS SELECT * FROM outside; CREATE TABLE damaged AS SELECT * FROM outside`);
  rmSync(path);
  rmSync(join(storage.folder, 'tables', storage.tableFiles()[0]));
  const session = await storage.restart();
  await expect(session.run('SELECT * FROM above')).rejects.toMatchObject(failure('58P01'));
  await expect(session.run('SELECT * FROM damaged')).rejects.toMatchObject(failure('XX001'));
  await session.run('DROP TABLE damaged');
  expect(
    await linesOf(session, "SELECT table_name FROM information_schema.columns WHERE table_schema = 'public'"),
  ).toEqual(['above']);
  writeFileSync(path, 'added,id\nx,7\n');
  expect(await linesOf(session, 'SELECT * FROM above')).toEqual(['7']);
});

test('a relative path keeps to the folder that it was written in', async () => {
  const storage = new Storage();
  writeFileSync(join(storage.root, 'a.csv'), 'id\n1\n');
  const workingFolder = vi.spyOn(process, 'cwd').mockReturnValue(storage.root);
  onTestFinished(() => workingFolder.mockRestore());
  await storage
    .connect()
    .run("CREATE TABLE t USING csv OPTIONS (path '*.csv'); CREATE VIEW v AS SELECT * FROM 'a.csv'");
  workingFolder.mockRestore();
  expect(await linesOf(await storage.restart(), 'SELECT * FROM t, v')).toEqual(['1 1']);
});

test('a served table is not stored, and gives way to a stored one', async () => {
  const storage = new Storage();
  const path = join(storage.root, 'a.csv');
  writeFileSync(path, 'id\n1\n');
  const served = (name: string) => ({ tables: [{ name, definition: { format: 'csv', options: { path } } }] });
  const first = storage.connect(served('a'));
  await expect(first.run('ALTER TABLE a RENAME TO c')).rejects.toMatchObject(failure('0A000'));
  await first.run('CREATE TABLE b AS SELECT id + 1 AS id FROM a');
  const second = await storage.restart(served('b'));
  expect(await linesOf(second, 'SHOW TABLES')).toEqual(['public b f']);
  expect(await linesOf(second, 'SELECT * FROM b')).toEqual(['2']);
});

test('SQL cannot name a file of the data folder', async () => {
  const storage = new Storage();
  const session = storage.connect({ roots: [storage.root] });
  await session.run('CREATE TABLE t AS SELECT 1 AS a');
  symlinkSync(storage.folder, join(storage.root, 'link'));
  for (const sql of [
    `SELECT * FROM parquet.\`${storage.folder}/tables\``,
    `SELECT * FROM '${storage.root}/link/tables/${storage.tableFiles()[0]}'`,
    `SELECT * FROM '${storage.root}/*/*/*.parquet'`,
    `CREATE TABLE c USING jdbc OPTIONS (url 'jdbc:sqlite:${storage.folder}/catalog.sqlite', dbtable 'entries')`,
  ]) {
    await expect(session.run(sql), sql).rejects.toMatchObject(failure('42501'));
  }
});

test('a folder that is in use is refused', async () => {
  const storage = new Storage();
  await storage.connect().run('CREATE SCHEMA s');
  await storage.restart();
  expect(() => openInstance({ dataFolder: storage.folder })).toThrow(/in use by another process/);
  expect(statSync(join(storage.folder, 'catalog.sqlite')).mode & 0o777).toBe(0o600);
});

test('a folder of a newer format is refused, untouched', () => {
  const storage = new Storage();
  cpSync(join(FORMAT_1, 'data'), storage.folder, { recursive: true });
  mkdirSync(join(storage.folder, 'spill'));
  writeFileSync(join(storage.folder, 'firesteel-format'), '2\n');
  const state = () =>
    ['.', ...readdirSync(storage.folder, { recursive: true, encoding: 'utf8' })].map((name) => [
      name,
      statSync(join(storage.folder, name)).mtimeMs,
    ]);
  const before = state();
  expect(() => storage.connect()).toThrow(/has format version 2/);
  expect(state()).toEqual(before);
});

test('a folder that has lost its catalog is refused, and keeps its files', async () => {
  const storage = new Storage();
  await storage.connect().run('CREATE TABLE t AS SELECT 1 AS a');
  await storage.stop();
  for (const name of ['catalog.sqlite', 'firesteel-format']) {
    rmSync(join(storage.folder, name));
    expect(() => storage.connect()).toThrow(/is missing/);
  }
  expect(storage.tableFiles()).toHaveLength(1);
});

test('without a data folder, a lasting object is refused', async () => {
  const instance = openInstance({ dataFolder: undefined });
  onTestFinished(() => instance.close());
  for (const sql of ['CREATE TABLE t (a int)', 'CREATE VIEW v AS SELECT 1', 'CREATE SCHEMA s']) {
    await expect(new TestSession(instance).run(sql)).rejects.toMatchObject(failure('55000'));
  }
});
