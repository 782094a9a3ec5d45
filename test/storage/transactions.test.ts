// Several sessions at once, and the life of a table's files.
import { describe, expect, test } from 'vitest';
import { failure, linesOf, Storage } from './support.js';

async function twoSessions(setup = 'CREATE TABLE t (id int); INSERT INTO t VALUES (1); INSERT INTO t VALUES (2)') {
  const storage = new Storage();
  const [a, b] = [storage.connect(), storage.connect()];
  await a.run(setup);
  return { storage, a, b };
}

const IDS = 'SELECT id FROM t ORDER BY id';

describe('two writers', () => {
  test.each([
    ['INSERT INTO t VALUES (3)', 'INSERT INTO t VALUES (4)', ['1', '2', '3', '4']],
    ['UPDATE t SET id = 10 WHERE id = 1', 'DELETE FROM t WHERE id = 2', ['10']],
    ['INSERT INTO t VALUES (3)', 'TRUNCATE t', ['3']],
    ['DELETE FROM t', 'INSERT INTO t VALUES (3)', ['3']],
  ])('both commit: %s, and %s', async (slow, quick, ids) => {
    const { storage, a, b } = await twoSessions();
    await a.run(`BEGIN; ${slow}`);
    await b.run(quick);
    expect(await linesOf(a, IDS)).toEqual(ids);
    await a.run('COMMIT');
    expect(await linesOf(await storage.restart(), IDS)).toEqual(ids);
  });

  test.each([
    ['UPDATE t SET id = 10 WHERE id = 1', 'UPDATE t SET id = 20 WHERE id = 1'],
    ['TRUNCATE t', 'INSERT INTO t VALUES (3)'],
    ['INSERT INTO t VALUES (3)', 'DROP TABLE t; CREATE TABLE t (id int)'],
    ['ALTER TABLE t RENAME TO u', 'INSERT INTO t VALUES (3)'],
    ['CREATE TABLE u AS SELECT 1 AS id', 'CREATE TABLE u (id int)'],
    ['CREATE VIEW v AS SELECT * FROM t', 'DROP TABLE t'],
    ['DROP TABLE t', 'CREATE VIEW v AS SELECT * FROM t'],
    ['ALTER TABLE t RENAME TO u', 'CREATE VIEW v AS SELECT * FROM t'],
    ['CREATE TABLE s.u (id int)', 'DROP SCHEMA s'],
    ['DROP SCHEMA s', 'CREATE TABLE s.u (id int)'],
  ])('the second to commit fails: %s, after %s', async (slow, quick) => {
    const { storage, a, b } = await twoSessions('CREATE SCHEMA s; CREATE TABLE t AS SELECT 1 AS id');
    await a.run(`BEGIN; ${slow}`);
    await b.run(quick);
    await expect(a.run('COMMIT')).rejects.toMatchObject(failure('40001'));
    const files = storage.tableFiles();
    await storage.restart();
    expect(storage.tableFiles()).toEqual(files);
  });

  test('each renames a table of one view', async () => {
    const { a, b } = await twoSessions(`CREATE TABLE x AS SELECT 1 AS p; CREATE TABLE y AS SELECT 2 AS q;
      CREATE VIEW v AS SELECT * FROM x, y`);
    await a.run('BEGIN; ALTER TABLE x RENAME TO old_x');
    await b.run('ALTER TABLE y RENAME TO old_y');
    await a.run('COMMIT');
    expect(await linesOf(b, 'SELECT * FROM v')).toEqual(['1 2']);
    await a.run('BEGIN; DROP TABLE old_x CASCADE');
    await b.run('DROP TABLE old_y CASCADE');
    await a.run('COMMIT');
    expect(await linesOf(b, 'SHOW TABLES')).toEqual([]);
  });

  test('serializable transactions do not skew', async () => {
    const { a, b } = await twoSessions();
    for (const session of [a, b])
      await session.run('BEGIN ISOLATION LEVEL SERIALIZABLE; INSERT INTO t SELECT max(id) + 1 FROM t');
    await a.run('COMMIT');
    await expect(b.run('COMMIT')).rejects.toMatchObject(failure('40001'));
  });

  test('many small inserts at once lose nothing and leave few files', async () => {
    const { storage, a } = await twoSessions('CREATE TABLE t (id int)');
    await Promise.all(
      [0, 1, 2, 3].map(async (writer) => {
        const session = storage.connect();
        for (let row = 0; row < 40; row++) await session.run(`INSERT INTO t VALUES (${40 * writer + row})`);
      }),
    );
    expect(await linesOf(a, IDS)).toEqual(Array.from({ length: 160 }, (_, id) => `${id}`));
    expect(storage.tableFiles().length).toBeLessThan(24);
  });
});

describe('files', () => {
  test('stay for a snapshot, and go when it ends', async () => {
    const { storage, a, b } = await twoSessions();
    await a.run('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1');
    await b.run('DROP TABLE t');
    expect(await linesOf(a, IDS)).toEqual(['1', '2']);
    await a.run('COMMIT');
    expect(storage.tableFiles()).toEqual([]);
  });

  test('stay for a held cursor, also those that were never committed', async () => {
    const { storage, a } = await twoSessions();
    await a.run(`BEGIN; INSERT INTO t VALUES (3); DECLARE c CURSOR WITH HOLD FOR ${IDS}; TRUNCATE t; COMMIT`);
    expect(await linesOf(a, 'FETCH ALL c')).toEqual(['1', '2', '3']);
    await a.run('CLOSE c');
    expect(storage.tableFiles()).toEqual([]);
  });

  test('go after a rollback, a failure or a disconnect, whoever else is reading', async () => {
    const { storage, a, b } = await twoSessions();
    const files = storage.tableFiles();
    await b.run('BEGIN; SELECT * FROM t');
    await a.run('BEGIN; UPDATE t SET id = 0; ROLLBACK');
    await expect(a.run('INSERT INTO t SELECT 1 / (id - 900000) FROM range(1000000)')).rejects.toMatchObject(
      failure('22012'),
    );
    await a.run('BEGIN; CREATE TABLE u AS SELECT * FROM t');
    a.close();
    expect(storage.tableFiles()).toEqual(files);
  });

  test('are rewritten only if they hold a changed row', async () => {
    const { storage, a } = await twoSessions('CREATE TABLE t (id bigint, note text)');
    for (const start of [0, 200_000, 400_000])
      await a.run(`INSERT INTO t SELECT id, 'old' FROM range(${start}, ${start + 200_000})`);
    const files = storage.tableFiles();
    expect((await a.run("UPDATE t SET note = 'new' WHERE id >= 330000 AND id < 350000 AND id % 2 = 0")).tag).toBe(
      'UPDATE 10000',
    );
    expect(storage.tableFiles().filter((name) => files.includes(name))).toHaveLength(2);
    expect((await a.run('DELETE FROM t WHERE id % 3 = 0')).tag).toBe('DELETE 200000');
    const summary = 'SELECT note, count(*), min(id), max(id) FROM t GROUP BY 1 ORDER BY 1';
    expect(await linesOf(a, summary)).toEqual(['new 6666 330002 349996', 'old 393334 1 599999']);
  });
});
