import { mkdirSync, symlinkSync } from 'node:fs';
import { relative } from 'node:path';
import { expect, test } from 'vitest';
import { listFiles } from '../../dist/connectors/files/open.js';
import { pathResolver } from '../../dist/connectors/files/roots.js';
import { scratchFolder } from './support.js';

const { path: top, write } = scratchFolder();
const root = `${top}/root`;
for (const name of ['root/data/deep', 'root/leaky', 'root-2']) {
  mkdirSync(`${top}/${name}`, { recursive: true });
}
for (const name of ['a.csv', 'b.json', '_SUCCESS', '.a.crc', 'deep/c.csv', '[x].csv']) write('1', `root/data/${name}`);
write('1', 'root-2/other.csv');
symlinkSync(`${top}/root-2/other.csv`, `${root}/leaky/link.csv`);
symlinkSync(`${top}/root-2/missing.csv`, `${root}/dangling.csv`);
symlinkSync(`${top}/root-2`, `${root}/door`);
symlinkSync(`${root}/loop`, `${root}/loop`);
symlinkSync(`${root}/data`, `${root}/data/deep/up`);

const context = { dialect: 'postgres' as const, timeZone: 'UTC', resolvePath: pathResolver([root], root) };
const list = async (path: string) =>
  (await listFiles(path, {}, context)).map((file) => relative(`${root}/data`, file.path));

test.each([
  ['data', ['[x].csv', 'a.csv', 'b.json', 'deep/c.csv']],
  ['data/_SUCCESS', ['_SUCCESS']],
  ['data/[x].csv', ['[x].csv']],
  ['data/?.{csv,json}', ['a.csv', 'b.json']],
  ['data/[!a].*', ['b.json']],
  [`file://${root}/data/*/c.csv`, ['deep/c.csv']],
])('%s', async (path, files) => {
  expect(await list(path)).toEqual(files);
});

test.each([
  ['../root-2/other.csv', '42501'],
  ['../root-2/missing.csv', '42501'],
  ['../root-2/*.csv', '42501'],
  ['../*/data/a.csv', '42501'],
  ['dat?/../../root-2/missing.csv', '42501'],
  ['door/other.csv', '42501'],
  ['door/missing/x.csv', '42501'],
  ['dangling.csv', '42501'],
  ['leaky', '42501'],
  ['leaky/*', '42501'],
  ['loop', '42501'],
  ['data/missing.csv', '58P01'],
  ['data/*.xml', '58P01'],
])('%s is refused with %s', async (path, code) => {
  await expect(list(path)).rejects.toMatchObject({ code });
});

const resolveUrl = pathResolver(['s3://lake/open/', 'webhdfs://127.0.0.1:9870']);

test.each([
  ['s3a://lake/open//a.csv', 's3://lake/open/a.csv'],
  ['S3://lake/open/', 's3://lake/open'],
  ['webhdfs://127.0.0.1:9870/a%2F b', 'webhdfs://127.0.0.1:9870/a%2F b'],
])('%s lies under a root as %s', (url, resolved) => {
  expect(resolveUrl(url)).toBe(resolved);
});

test.each([
  ['s3://lake/opened/a.csv', '42501'],
  ['s3://lake-2/open/a.csv', '42501'],
  ['s3://lake', '42501'],
  ['webhdfs://127.0.0.1:98701/a.csv', '42501'],
  ['s3://lake/open/../closed/a.csv', '42602'],
  ['webhdfs://127.0.0.1:9870@127.0.0.2/a.csv', '42602'],
  ['hdfs://127.0.0.1/a.csv', '0A000'],
])('the URL %s is refused with %s', (url, code) => {
  expect(() => resolveUrl(url)).toThrow(expect.objectContaining({ code }));
});
