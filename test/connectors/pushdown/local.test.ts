// The connectors that need no server. Those that do are in test/integration/databases.
import Sqlite from 'better-sqlite3';
import { afterAll, expect, test } from 'vitest';
import { openInstance } from '../../support/sql.js';
import { scratchFolder } from '../support.js';
import { COLUMNS, ROWS, SCHEMA } from './queries.js';
import { checkPushdown, expectEveryKindOfWork } from './suite.js';

const folder = scratchFolder();
const instance = openInstance({ dataFolder: `${folder.path}/data` });
afterAll(() => instance.close());

const records = ROWS.map((row) => Object.fromEntries(row.map((cell, index) => [COLUMNS[index], cell])));
const csvCell = (cell: string | null) => (cell === null ? '' : `"${cell}"`);
const over = (format: string, text: string, options = '') =>
  `CREATE TEMP VIEW subject (${SCHEMA}) USING ${format} OPTIONS (path '${folder.write(text)}'${options})`;

test.each([
  ['memory', 'CREATE TEMP TABLE subject AS SELECT * FROM original'],
  ['parquet', 'CREATE TABLE subject AS SELECT * FROM original'],
  ['csv', over('csv', ROWS.map((row) => row.map(csvCell)).join('\n'), `, header false, escape '"'`)],
  ['json', over('json', records.map((record) => JSON.stringify(record)).join('\n'))],
])('%s', async (_, setup) => {
  expect(await checkPushdown(instance, { setup })).toEqual([]);
});

test('sqlite', async () => {
  const path = `${folder.path}/test.db`;
  const columns = SCHEMA.replace('TEXT', 'TEXT COLLATE NOCASE').replace('TIMESTAMPTZ', 'TIMESTAMP');
  new Sqlite(path).exec(`CREATE TABLE t (${columns})`).close();
  const options = `USING jdbc OPTIONS (url 'jdbc:sqlite:${path}', dbtable 't')`;
  const setup = `
    CREATE TEMP VIEW declared (${SCHEMA}) ${options};
    INSERT INTO declared SELECT * FROM original;
    CREATE TEMP VIEW subject ${options}`;
  expectEveryKindOfWork(await checkPushdown(instance, { setup, dialect: 'sqlite' }));
});
