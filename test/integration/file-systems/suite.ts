// What every remote file system must do.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import { afterAll, expect, test } from 'vitest';
import { fileBytes } from '../../../dist/connectors/files/bytes.js';
import { fileSystemOf } from '../../../dist/connectors/files/systems/choose.js';
import { scratchFolder } from '../../connectors/support.js';
import { openInstance, TestSession } from '../../support/sql.js';

export async function testFileSystem(root: string, access: Record<string, string>) {
  const system = await fileSystemOf({ path: root, access });
  const put = (name: string, content: string | Buffer) => system.put(`${root}/${name}`, [Buffer.from(content)]);
  const { path: local } = scratchFolder();
  const instance = openInstance({ roots: [root, local, ...(access.endpoint ? [access.endpoint] : [])] });
  afterAll(() => instance.close());
  const sql = new TestSession(instance);

  /** Runs a query over the files, as the table t. */
  async function query(format: string, name: string, text: string, more: Record<string, string> = {}) {
    const options = Object.entries({ path: `${root}/${name}`, ...access, ...more }).map(
      ([key, value]) => `${key} '${value}'`,
    );
    await sql.run(`CREATE OR REPLACE TEMP VIEW t USING ${format} OPTIONS (${options.join(', ')})`);
    return sql.rows(text);
  }

  test.each(['parquet', 'csv', 'json'])('a %s file of several splits reads as its local copy does', async (format) => {
    const duckdb = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
    const path = `${local}/rows.${format}`;
    await duckdb.run(`COPY (SELECT i AS id, md5(i::TEXT) || chr(10) AS note FROM range(130000) r(i)) TO '${path}'`);
    await put(`rows.${format}`, readFileSync(path));
    const text = (table: string) => `SELECT count(*), sum(id), max(note) FROM ${table} WHERE id % 3 > 0`;
    expect(await query(format, `rows.${format}`, text('t'))).toEqual(await sql.rows(text(`'${path}'`)));
  });

  test('partitions, globs and odd names', async () => {
    await put('hive/day=1/city=a%2Fb +é/x y.csv.gz', gzipSync('n\n1\n2\n'));
    await put('hive/day=2/city=c?#&/part.csv', 'n\n3\n');
    await put('hive/_SUCCESS', '');
    expect(await query('csv', 'hive/', 'SELECT * FROM t')).toEqual([
      ['1', '1', 'a/b +é'],
      ['2', '1', 'a/b +é'],
      ['3', '2', 'c?#&'],
    ]);
    expect(await query('csv', 'hive/day=?/*/*.csv', 'SELECT n, day FROM t')).toEqual([['3', '2']]);
  });

  test('a replaced file is noticed, between queries and within one', async () => {
    await put('changing.json', '{"a":1}');
    expect(await query('json', 'changing.json', 'SELECT * FROM t')).toEqual([['1']]);
    const listed = await system.stat(`${root}/changing.json`);
    await put('changing.json', '{"b":2}');
    expect(await sql.rows('SELECT b FROM t')).toEqual([['2']]);
    await expect(fileBytes(listed, 0, 7)).rejects.toThrow('changed while the query ran');
  });

  test('errors name the file', async () => {
    await put('cut.parquet', 'PAR1 and no more than that');
    await expect(query('parquet', 'cut.parquet', 'TABLE t')).rejects.toThrow(/cut.parquet.*truncated/);
    await expect(query('csv', 'missing.csv', 'TABLE t')).rejects.toMatchObject({ code: '58P01' });
    await expect(query('csv', '', 'TABLE t', { path: `${root}-2/a.csv` })).rejects.toMatchObject({ code: '42501' });
  });

  test('files and folders are written, moved and deleted', async () => {
    const chunks = [1, 2, 3].map((byte) => Buffer.alloc(17 << 20, byte));
    await system.put(`${root}/draft/large é`, chunks);
    await put('draft/sub/small', 'new');
    await system.rename(`${root}/draft`, `${root}/final/table`);
    const large = await system.stat(`${root}/final/table/large é`);
    expect(large.size).toBe(51 << 20);
    expect([...(await fileBytes(large, (34 << 20) - 1, 2))]).toEqual([2, 3]);
    await system.rename(`${root}/final/table/sub/small`, large.path);
    expect(await system.stat(large.path)).toMatchObject({ kind: 'file', size: 3 });
    await system.delete(`${root}/final`);
    expect([await system.stat(`${root}/draft`), await system.stat(large.path)]).toEqual([undefined, undefined]);
  });

  test('COPY and INSERT write files and partitions, and a failure leaves them as they were', async () => {
    const given = Object.entries(access).map(([key, value]) => `, ${key} '${value}'`);
    const save = (select: string, name: string, options: string) =>
      sql.run(`COPY (${select}) TO '${root}/${name}' (${options}${given.join('')})`);
    const select = "SELECT * FROM (VALUES (1, 'a/b é'), (2, 'c')) v(n, k)";
    await save(select, 'saved.csv', 'MODE error');
    await expect(save(select, 'saved.csv', 'MODE error')).rejects.toMatchObject({ code: '58P02' });
    expect(await query('csv', 'saved.csv', 'INSERT OVERWRITE t SELECT n + 1, k FROM t; SELECT sum(n) FROM t')).toEqual([
      ['5'],
    ]);

    await save(select, 'saved', 'FORMAT parquet, PARTITION_BY k');
    await query(
      'parquet',
      'saved',
      "INSERT INTO t VALUES (3, 'c'); INSERT OVERWRITE t SELECT 10 * n, k FROM t WHERE n <> 2",
    );
    await expect(sql.run('INSERT OVERWRITE t SELECT 1 / (n - 30), k FROM t')).rejects.toMatchObject({ code: '22012' });
    expect(await sql.rows('TABLE t')).toEqual([
      ['10', 'a/b é'],
      ['30', 'c'],
    ]);
    const left = [...(await system.list(root)), ...(await system.list(`${root}/saved`))];
    expect(left.filter(({ path }) => path.includes('.firesteel-write'))).toEqual([]);
  }, 180_000);

  return { put, query };
}
