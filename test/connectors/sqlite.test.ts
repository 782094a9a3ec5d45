import { existsSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import { afterAll, expect, test } from 'vitest';
import { listSqliteTables } from '../../dist/connectors/jdbc/sqlite/database.js';
import { openInstance, TestSession } from '../support/sql.js';
import { scan, scratchFolder } from './support.js';

const folder = scratchFolder();
const path = `${folder.path}/test.db`;
const url = `jdbc:sqlite:${path}`;
const database = new Sqlite(path);
database.exec(`
  CREATE TABLE typed (id INTEGER, price DECIMAL(9,2), ok BOOLEAN, day DATE, at DATETIME, data BLOB, x REAL);
  INSERT INTO typed VALUES (9007199254740993, 1.5, 1, '2024-01-02', '2024-01-02 03:04:05', x'00ff', 2);
  CREATE TABLE loose (n INTEGER, price DECIMAL(9,2), ok BOOLEAN, day DATE, wide);
  INSERT INTO loose VALUES (1, 1.005, 2, 'soon', 9007199254740993), ('two', 1, 0, 2.5, 0.5);
  CREATE TABLE words (n INTEGER, x REAL, word TEXT COLLATE NOCASE, padded TEXT COLLATE RTRIM, any NUMERIC);
  INSERT INTO words VALUES (1, 0.5, 'a', 'a ', 10), (2, 1e999, 'A', 'a', 'a'), (NULL, NULL, NULL, NULL, NULL),
    (9007199254740993, -1, '😀', '10', 9.5), (-4, 2, '\uff21', '9', 'B');
  CREATE VIEW mixed AS SELECT * FROM words UNION ALL SELECT 7, 7, 7, 7, '7';
  CREATE TABLE many (rowid TEXT, n INTEGER);
  WITH RECURSIVE c(n) AS (VALUES (1) UNION ALL SELECT n + 1 FROM c WHERE n < 70000) INSERT INTO many SELECT 'r', n FROM c;
  CREATE TABLE late AS SELECT iif(n = 1000, 2.5, n) AS n FROM many;
`);
database.close();

const instance = openInstance({ roots: [folder.path] });
afterAll(() => instance.close());

test('lists tables and views', () => {
  expect(listSqliteTables(path)).toEqual(['late', 'loose', 'many', 'mixed', 'typed', 'words']);
});

test('declared types are used where the values bear them out', async () => {
  expect(await scan('jdbc', { url, dbtable: 'main."TYPED"' })).toMatchObject({
    columns: 'id bigint, price decimal(9,2), ok boolean, day date, at timestamp_ntz, data binary, x double',
    rows: [[9007199254740993n, 150, true, 19724, 1704164645000000, new Uint8Array([0, 255]), 2]],
  });
  expect(await scan('jdbc', { url, dbtable: 'loose' })).toMatchObject({
    columns: 'n string, price double, ok bigint, day string, wide numeric',
    rows: [
      ['1', 1.005, 2, 'soon', { unscaled: 9007199254740993n, scale: 0 }],
      ['two', 1, 0, '2.5', { unscaled: 5, scale: 1 }],
    ],
  });
});

test('a value that the sample missed is not rounded', async () => {
  await expect(scan('jdbc', { url, dbtable: 'late' })).rejects.toThrow(/column "n", 2.5 does not fit/);
});

test('splits by rowid give every row once, even if a column has that name', async () => {
  const { rows, splits } = await scan('jdbc', { url, dbtable: 'many' }, { columns: [1] });
  expect(splits.length).toBe(3);
  expect(rows.flat()).toEqual(Array.from({ length: 70000 }, (_, index) => index + 1));
});

test.each(['words', 'mixed'])('pushdown does not change the answers of %s', async (table) => {
  const session = new TestSession(instance);
  for (const pushes of [true, false]) {
    const options = `url '${url}', dbtable '${table}', pushDownPredicate '${pushes}'`;
    await session.run(`CREATE TEMP VIEW pushes_${pushes} USING jdbc OPTIONS (${options})`);
  }
  const constants = { n: ['2', '9007199254740992'], x: ['0.5', "'NaN'", "'Infinity'"] };
  const texts = ["'a'", "'10'", "'7'", "'\uff21'"];
  for (const [column, values] of Object.entries({ ...constants, word: texts, padded: texts, '"any"': texts })) {
    const comparisons = ['=', '<>', '<', '>='].flatMap((operator) => values.map((value) => `${operator} ${value}`));
    for (const condition of [...comparisons, `IN (${values})`, 'IS NULL', `= ${values[0]} OR n < 0`]) {
      const rowsOf = (view: string) => session.rows(`SELECT * FROM ${view} WHERE ${column} ${condition} ORDER BY n`);
      expect(await rowsOf('pushes_true'), `${column} ${condition}`).toEqual(await rowsOf('pushes_false'));
    }
  }
  const plan = await session.rows("EXPLAIN SELECT n FROM pushes_true WHERE word = 'a'");
  expect(plan.join()).toMatch(/PushedFilters: \[[^\]]*word/);
});

test('a query is read as a subquery', async () => {
  const query = 'SELECT count(*) AS n, max(word COLLATE BINARY) AS last FROM words -- all';
  expect(await scan('jdbc', { url, query })).toMatchObject({ columns: 'n bigint, last string', rows: [[5, '😀']] });
  expect((await scan('jdbc', { url, dbtable: '(SELECT 1 AS one) t' })).rows).toEqual([[1]]);
});

test.each([
  `ATTACH '${folder.path}/new.db' AS other`,
  `VACUUM INTO '${folder.path}/new.db'`,
  `SELECT 1); ATTACH '${folder.path}/new.db' AS other; SELECT (1`,
  'DELETE FROM words RETURNING *',
  'SELECT ?',
])('anything but one SELECT is refused (%#)', async (query) => {
  await expect(scan('jdbc', { url, query })).rejects.toMatchObject({ code: '42601' });
  expect(existsSync(`${folder.path}/new.db`)).toBe(false);
});

test.each([
  [`url '${url}', dbtable 'nothing'`, '42P01'],
  [`url '${url}'`, '22023'],
  [`url '${url}2', dbtable 't'`, '58P01'],
  [`url 'jdbc:sqlite:${folder.write('not a database, but long enough to be taken for one')}', dbtable 't'`, 'XX001'],
  [`url 'jdbc:sqlite:${folder.path}/../test.db', dbtable 't'`, '42501'],
  ["url 'jdbc:oracle:thin', dbtable 't'", '0A000'],
])('a bad definition is refused (%#)', async (options, code) => {
  const creating = new TestSession(instance).run(`CREATE TEMP VIEW t USING jdbc OPTIONS (${options})`);
  await expect(creating).rejects.toMatchObject({ code });
});
