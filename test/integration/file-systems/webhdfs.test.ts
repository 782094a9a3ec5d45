// Against Hadoop's minicluster.
import { request } from 'node:http';
import { expect, test } from 'vitest';
import { startHadoop } from './service.js';
import { testFileSystem } from './suite.js';

const port = await startHadoop();
const { put, query } = await testFileSystem(`webhdfs://127.0.0.1:${port}/data`, { user: 'owner' });

test('a listing of several pages is whole', async () => {
  for (let n = 1; n <= 25; n++) await put(`many/é +${n}.json`, `{"n":${n}}`);
  expect(await query('json', 'many', 'SELECT count(*), sum(n) FROM t')).toEqual([['25', '325']]);
});

test("files are read with the user's permissions", async () => {
  await put('private.csv', 'n\n1\n');
  const url = `http://127.0.0.1:${port}/webhdfs/v1/data/private.csv?op=SETPERMISSION&permission=600&user.name=owner`;
  await new Promise((resolve) => request(url, { method: 'PUT' }, resolve).end());
  expect(await query('csv', 'private.csv', 'TABLE t')).toEqual([['1']]);
  await expect(query('csv', 'private.csv', 'TABLE t', { user: 'other' })).rejects.toMatchObject({ code: '42501' });
});
