import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { FORMATS, workspace } from './support.js';

const { sql, spark, write, filesIn, connect } = workspace();
const define = (format: string, path: string, columns = '', options = '', session = sql) =>
  session.run(`DROP TABLE IF EXISTS t; CREATE TABLE t ${columns} USING ${format} OPTIONS (path '~/${path}'${options})`);

test.each(FORMATS)('INSERT adds to and replaces the partitions of a %s table', async (format) => {
  const header = format === 'csv' ? ', HEADER' : '';
  await sql.run(
    `COPY (SELECT 1 AS i, 'x' AS s, 'a' AS k) TO '~/${format}' (FORMAT ${format}, PARTITION_BY k${header})`,
  );
  await define(format, format);
  await sql.run('CACHE TABLE t');
  expect((await sql.run("INSERT INTO t (k, i) VALUES ('b', 2), ('a', 3)")).tag).toBe('INSERT 0 2');
  expect(await sql.lines('SELECT * FROM t ORDER BY i')).toEqual(['1 x a', '2 NULL b', '3 NULL a']);
  await sql.run("UNCACHE TABLE t; INSERT OVERWRITE t SELECT i * 10, s, 'c' FROM t WHERE i < 3");
  expect(await sql.lines('SELECT * FROM t ORDER BY i')).toEqual(['10 x c', '20 NULL c']);
  expect(filesIn(format)).toHaveLength(2);
  await connect().fails('BEGIN; INSERT INTO t SELECT * FROM t', '25001');
});

test('rows are written in the syntax that was detected', async () => {
  write('id;name\n1;a\n', 'semicolons/old.csv');
  await define('csv', 'semicolons');
  await sql.run("INSERT INTO t VALUES (2, 'b,c;d')");
  expect(await sql.lines('SELECT * FROM t ORDER BY id')).toEqual(['1 a', '2 b,c;d']);
  const single = write('id\tname\n1\ta\n', 'single.tsv');
  await define('csv', 'single.tsv');
  await sql.fails("INSERT INTO t VALUES (2, 'b')", '0A000', 'single file');
  await sql.run('INSERT OVERWRITE t SELECT id + 1, name FROM t');
  expect(readFileSync(single, 'utf8')).toBe('id\tname\n2\ta\n');
});

test.each([
  ['a;b\n1,5;2\n', 'decimal commas'],
  ['1,2\n', 'no header'],
  ['a,a\n1,2\n', 'other names'],
  ['a,b\n31/01/2024,2\n', 'local dates'],
  ['sep=;\na;b\n1;2\n', 'lines above'],
])('a CSV table that new files would change is refused: %j', async (content, words) => {
  write(content, `${words}/old.csv`);
  await define('csv', words);
  await sql.fails('INSERT INTO t SELECT * FROM t', '0A000', words);
});

test('what the table could not read back is refused', async () => {
  write('', 'empty/_SUCCESS');
  await define('csv', 'empty', '(s string)', '', spark);
  await spark.fails("INSERT INTO t VALUES ('a\\nb')", '22000', 'line end');
  await define('parquet', 'empty', '(u uuid)');
  await sql.fails('INSERT INTO t VALUES (NULL)', '0A000', 'uuid');
  await define('json', 'empty', '(i int)', ", pathGlobFilter '*.jsonl'");
  await sql.fails('INSERT OVERWRITE t VALUES (1)', '0A000', 'pathGlobFilter');
});

test.each([...FORMATS, 'tsv.gz'])('COPY FROM loads what COPY TO wrote as %s', async (extension) => {
  await sql.run(`COPY (SELECT i, '00' || i AS s FROM generate_series(1, 3) g(i)) TO '~/rows.${extension}'`);
  await sql.run("CREATE OR REPLACE TEMP TABLE loaded (s text, d text DEFAULT 'd', i smallint)");
  expect((await sql.run(`COPY loaded (i, s) FROM '~/rows.${extension}' WHERE i > 1`)).tag).toBe('COPY 2');
  expect(await sql.lines('TABLE loaded')).toEqual(['002 d 2', '003 d 3']);
});

test("COPY FROM has PostgreSQL's formats, and loads all or nothing", async () => {
  await sql.run('CREATE OR REPLACE TEMP TABLE loaded (i int, s text)');
  await sql.run(
    `COPY loaded FROM '${write('1\t\\N\n')}'; COPY loaded FROM '${write('2;""\n')}' (FORMAT csv, DELIMITER ';')`,
  );
  await sql.fails(`COPY loaded FROM '${write('3,a\nx,b\n', 'bad')}' CSV`, '22P02', '/bad"');
  await sql.fails(`COPY loaded FROM '${write('3,a\n', 'headless.csv')}'`, '22P04', 'header');
  await sql.fails("COPY loaded (i) FROM '~/rows.parquet'", '22P04', 'extra column "s"');
  await sql.fails("COPY loaded FROM '~/../outside.csv'", '42501');
  expect(await sql.lines('TABLE loaded')).toEqual(['1 NULL', '2 ']);
});
