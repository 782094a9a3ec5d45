import { mkdirSync, symlinkSync } from 'node:fs';
import { relative } from 'node:path';
import { expect, test } from 'vitest';
import { listFiles } from '../../dist/connectors/files/list.js';
import { pathResolver } from '../../dist/connectors/files/roots.js';
import { scratchFolder } from './support.js';

const { path: top, write } = scratchFolder();
const root = `${top}/root`;
for (const name of ['root/data/deep', 'root/leaky', 'root/hive/year=2024', 'root-2']) {
  mkdirSync(`${top}/${name}`, { recursive: true });
}
for (const name of ['a.csv', 'b.json', '_SUCCESS', '.a.crc', 'deep/c.csv', '[x].csv']) write('1', `root/data/${name}`);
write('1', 'root/hive/year=2024/a.csv');
write('1', 'root-2/other.csv');
symlinkSync(`${top}/root-2/other.csv`, `${root}/leaky/link.csv`);
symlinkSync(`${top}/root-2/missing.csv`, `${root}/dangling.csv`);
symlinkSync(`${top}/root-2`, `${root}/door`);
symlinkSync(`${root}/loop`, `${root}/loop`);
symlinkSync(`${root}/data`, `${root}/data/deep/up`);

const context = { resolvePath: pathResolver([root], root) };
const list = (path: string) => listFiles(path, context).map((file) => relative(`${root}/data`, file.path));

test.each([
  ['data', ['[x].csv', 'a.csv', 'b.json', 'deep/c.csv']],
  ['data/_SUCCESS', ['_SUCCESS']],
  ['data/[x].csv', ['[x].csv']],
  ['data/?.{csv,json}', ['a.csv', 'b.json']],
  ['data/[!a].*', ['b.json']],
  [`file://${root}/data/*/c.csv`, ['deep/c.csv']],
])('%s', (path, files) => {
  expect(list(path)).toEqual(files);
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
  ['hive', '0A000'],
  ['s3://bucket/key', '0A000'],
])('%s is refused with %s', (path, code) => {
  expect(() => list(path)).toThrow(expect.objectContaining({ code }));
});
