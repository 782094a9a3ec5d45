import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, test, vi } from 'vitest';
import { LOCAL } from '../../dist/connectors/files/systems/local.js';
import { scratchFolder } from '../connectors/support.js';
import { workspace } from './support.js';

const { root, sql, write, filesIn, connect } = workspace((folder) => ({ dataFolder: `${folder}/holder/data` }));
const numbers = (count: number) => `SELECT i, i % 2 AS k FROM generate_series(1, ${count}) g(i)`;
const sumIn = async (path: string) => (await sql.lines(`SELECT sum(i) FROM '~/${path}'`))[0];

test.each(['one.json', 'many/'])('the save modes, on %s', async (path) => {
  const save = (count: number, mode: string) => `COPY (${numbers(count)}) TO '~/${path}' (FORMAT json${mode})`;
  expect((await sql.run(save(2, ''))).tag).toBe('COPY 2');
  await sql.fails(save(3, ''), '58P02');
  expect((await sql.run(save(3, ', MODE ignore'))).tag).toBe('COPY 0');
  expect(await sumIn(path)).toBe('3');
  await sql.run(`COPY (SELECT 10 * i AS i FROM '~/${path}') TO '~/${path}' (FORMAT json, MODE overwrite)`);
  expect(await sumIn(path)).toBe('30');
  if (path === 'one.json') return sql.fails(save(1, ', MODE append'), '0A000', 'single file');
  await sql.run(save(1, ', MODE append'));
  expect(await sumIn(path)).toBe('31');
  expect(filesIn(path)).toEqual(['_SUCCESS', 'part-00000.json', 'part-00000.json']);
});

test('partitions are named as Hive names them, and keep the order of the query', async () => {
  const keys = `VALUES (1, 'a/b=c:%'), (2, NULL), (3, '__HIVE_DEFAULT_PARTITION__'), (4, '\u00e9 ..'), (5, 'a/b=c:%'), (6, 'null')`;
  await sql.run(`COPY (SELECT i, k, date '2024-01-31' AS d FROM (${keys}) v(i, k) ORDER BY -i) TO '~/hive'
    (FORMAT parquet, PARTITION_BY (d, k))`);
  expect(readdirSync(`${root}/hive/d=2024-01-31`).sort()).toEqual([
    'k=%5F_HIVE_DEFAULT_PARTITION__',
    'k=%6Eull',
    'k=__HIVE_DEFAULT_PARTITION__',
    'k=a%2Fb%3Dc%3A%25',
    'k=\u00e9 ..',
  ]);
  const expected = await sql.rows(keys);
  expect(await sql.rows("SELECT i, k FROM '~/hive' ORDER BY i")).toEqual(expected);
  expect(await sql.lines("SELECT i FROM '~/hive' WHERE k LIKE 'a%'")).toEqual(['5', '1']);
  const duckdb = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
  const read = await duckdb.runAndReadAll(
    `SELECT i::text, k FROM '${root}/hive/*/*/*.parquet' WHERE i <> 3 ORDER BY i`,
  );
  expect(read.getRows()).toEqual(expected.toSpliced(2, 1));
  await sql.fails("COPY (SELECT 1 AS i, '' AS k) TO '~/no' (FORMAT csv, PARTITION_BY k)", '22000', 'empty text');
  await sql.fails("COPY (SELECT 1 AS i) TO '~/no' (FORMAT csv, PARTITION_BY i)", '0A000', 'without columns');
  await sql.fails("COPY (SELECT 1 AS i) TO '~/no' (FORMAT csv, PARTITION_BY k)", '42703');
});

test('rows in any order make one file a partition, or as many as maxRecordsPerFile asks', async () => {
  const tiny = connect({ batch_rows: '7' });
  await tiny.run(
    "COPY (SELECT i, i % 50 AS k FROM generate_series(1, 500) g(i)) TO '~/spread' (FORMAT avro, PARTITION_BY k)",
  );
  expect(filesIn('spread')).toHaveLength(51);
  expect(await sql.lines("SELECT count(*) FROM '~/spread' WHERE i % 50 = k")).toEqual(['500']);
  await tiny.run(`COPY (${numbers(21)}) TO '~/cut' (FORMAT csv, HEADER, maxRecordsPerFile 10)`);
  expect(await sql.lines("SELECT min(i), count(*) FROM '~/cut/part-00001*'")).toEqual(['11 10']);
  expect(await sumIn('cut')).toBe('231');
});

test('a dynamic overwrite keeps the partitions that get no rows', async () => {
  await sql.run(`COPY (${numbers(4)}) TO '~/dynamic' (FORMAT arrow, PARTITION_BY k)`);
  await sql.run(
    `COPY (${numbers(1)}) TO '~/dynamic' (FORMAT arrow, PARTITION_BY k, MODE overwrite, partitionOverwriteMode dynamic)`,
  );
  expect(await sql.lines("SELECT i FROM '~/dynamic' ORDER BY i")).toEqual(['1', '2', '4']);
  await sql.fails(`COPY (${numbers(1)}) TO '~/dynamic' (FORMAT arrow, MODE append)`, '55000', 'partitioned by (k)');
  await sql.fails(
    `COPY (${numbers(1)}) TO '~/dynamic' (FORMAT csv, PARTITION_BY k, MODE append)`,
    '55000',
    'format arrow',
  );
});

test('a query that fails or is cancelled leaves everything as it was', async () => {
  await sql.run(`COPY (${numbers(2)}) TO '~/kept/one.csv'; COPY (${numbers(2)}) TO '~/kept/many/' (FORMAT csv)`);
  const before = filesIn('kept');
  const failing = 'SELECT 1 / (300000 - i) AS i FROM generate_series(1, 300000) g(i)';
  for (const path of ['one.csv', 'many', 'new.csv', 'new/']) {
    await sql.fails(`COPY (${failing}) TO '~/kept/${path}' (FORMAT csv, MODE overwrite)`, '22012');
  }
  const hurried = connect({ statement_timeout: '50' });
  await hurried.fails("COPY (SELECT * FROM range(10000000000)) TO '~/kept/many' (FORMAT csv, MODE append)", '57014');
  expect(filesIn('kept')).toEqual(before);
  expect(await sumIn('kept/one.csv')).toBe('3');
});

test.each(['append', 'overwrite, partitionOverwriteMode dynamic', 'overwrite'])(
  'whichever rename fails, mode %s gives all the old rows or all the new',
  async (mode) => {
    const save = (count: number, how: string) =>
      `COPY (${numbers(count)}) TO '~/moved' (FORMAT json, PARTITION_BY k, MODE ${how})`;
    const { rename } = LOCAL;
    for (const failing of [1, 2, 3, 4]) {
      await sql.run(save(2, 'overwrite'));
      let count = 0;
      const spy = vi
        .spyOn(LOCAL, 'rename')
        .mockImplementation((from, to) =>
          ++count === failing ? Promise.reject(new Error('broken')) : rename(from, to),
        );
      const isSaved = await sql.run(save(4, mode)).then(Boolean, () => false);
      spy.mockRestore();
      expect(await sumIn('moved')).toBe(isSaved ? (mode === 'append' ? '13' : '10') : '3');
      expect(filesIn('').filter((name) => name.includes('.firesteel-write'))).toEqual([]);
    }
  },
);

test('of writes at the same time, appends all land and only one makes a new folder', async () => {
  const race = (path: string, mode: string) =>
    Promise.allSettled(
      [1, 2, 3].map(() => connect().run(`COPY (${numbers(2)}) TO '~/${path}/' (FORMAT json, MODE ${mode})`)),
    );
  await race('appended', 'append');
  expect(await sumIn('appended')).toBe('9');
  expect((await race('made', 'error')).filter(({ status }) => status === 'fulfilled')).toHaveLength(1);
  expect(await sumIn('made')).toBe('3');
});

test('an overwrite that another overtakes fails, rather than leaving some of its files', async () => {
  const save = (count: number) => `COPY (${numbers(count)}) TO '~/overtaken/' (FORMAT json, MODE overwrite)`;
  await sql.run(save(1));
  const { put } = LOCAL;
  const spy = vi.spyOn(LOCAL, 'put').mockImplementation(async (path, chunks) => {
    await put(path, chunks);
    if (!path.endsWith('.json')) return;
    spy.mockRestore();
    await connect().run(save(2));
  });
  await sql.fails(save(3), '40001');
  expect(await sumIn('overtaken')).toBe('3');
});

test('an overwrite refuses a folder that holds anything but output', async () => {
  for (const name of ['notes.txt', 'sales.csv', 'k=1/.secret', 'sub/part-0.csv']) {
    const folder = `mixed-${name.length}-${name[0]}`;
    const path = write('mine', `${folder}/${name}`);
    await sql.fails(
      `COPY (${numbers(1)}) TO '~/${folder}' (FORMAT csv, MODE overwrite)`,
      '55000',
      'no part of a table',
    );
    expect(readFileSync(path, 'utf8')).toBe('mine');
  }
  await sql.fails(`COPY (${numbers(1)}) TO '~/holder' (FORMAT csv, MODE overwrite)`, '55000');
  await sql.fails(`COPY (${numbers(1)}) TO '~/one.json' (PARTITION_BY k, MODE overwrite)`, '42809');
});

test('nothing is written outside the roots or into the data folder', async () => {
  const outside = scratchFolder().path;
  write('', 'linked/_SUCCESS');
  symlinkSync(outside, `${root}/linked/k=1`);
  for (const path of [`${outside}/a.csv`, '~/../a.csv', '~/linked/k=1/a.csv', '~/holder/data/a.csv']) {
    await sql.fails(`COPY (${numbers(1)}) TO '${path}'`, '42501');
  }
  await sql.fails(`COPY (${numbers(1)}) TO '~/linked' (FORMAT csv, PARTITION_BY k, MODE append)`, '42501');
  expect(readdirSync(outside)).toEqual([]);
});

const own = workspace();

test('a root itself can be overwritten', async () => {
  for (const count of [3, 2]) await own.sql.run(`COPY (${numbers(count)}) TO '~/' (FORMAT json, MODE overwrite)`);
  expect(own.filesIn('')).toEqual(['_SUCCESS', 'part-00000.json']);
  expect(await own.sql.lines("SELECT sum(i) FROM '~/'")).toEqual(['3']);
});

test.each([
  ["'~/no.csv' (heder true)", '22023'],
  ["'~/no.parquet' (header true)", '22023'],
  ["'~/no.csv' (mode replace)", '22023'],
  ["'~/no.csv.gz' (compression none)", '22023'],
  ["'~/no'", '22023'],
  ["'~/no.csv' (header, header)", '42601'],
  ["'~/no.parquet' (compression zstd)", '0A000'],
  ["'~/no.xml'", '0A000'],
  ["'~/no*.csv'", '0A000'],
])('COPY TO %s is refused', (rest, code) => sql.fails(`COPY (SELECT 1) TO ${rest}`, code));

test('files are not written in a transaction block, or in a read-only transaction', async () => {
  await connect().fails("BEGIN; COPY (SELECT 1) TO '~/no.csv'", '25001');
  await connect({ default_transaction_read_only: 'on' }).fails("COPY (SELECT 1) TO '~/no.csv'", '25006');
});
