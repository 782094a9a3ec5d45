// The connectors that need no server. Those that do are in test/integration/databases.
import Sqlite from 'better-sqlite3';
import { afterAll, expect, test } from 'vitest';
import type { CustomFilter, CustomTable } from '../../../dist/dataset/custom/contract.js';
import { registerSource } from '../../../dist/dataset/custom/register.js';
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

const written = (format: string) => `
  COPY original TO '${folder.path}/t.${format}' (FORMAT ${format});
  CREATE TEMP VIEW subject USING ${format} OPTIONS (path '${folder.path}/t.${format}')`;
const xmlRow = (row: readonly (string | null)[]) =>
  `<row>${row.map((cell, index) => (cell === null ? '' : `<${COLUMNS[index]}>${cell}</${COLUMNS[index]}>`)).join('')}</row>`;

test.each([
  ['memory', 'CREATE TEMP TABLE subject AS SELECT * FROM original'],
  ['managed', 'CREATE TABLE subject AS SELECT * FROM original'],
  ['parquet', written('parquet')],
  ['avro', written('avro')],
  ['arrow', written('arrow')],
  ['xml', over('xml', `<rows>${ROWS.map(xmlRow).join('')}</rows>`, ", rowTag 'row', ignoreSurroundingSpaces false")],
  ['csv', over('csv', ROWS.map((row) => row.map(csvCell)).join('\n'), `, header false, escape '"'`)],
  ['json', over('json', records.map((record) => JSON.stringify(record)).join('\n'))],
])('%s', async (_, setup) => {
  expect(await checkPushdown(instance, { setup, queries: 30 })).toEqual([]);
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

test('a custom source that makes use of all it is told', async () => {
  const date = (text: string) => new Date(text.replace(/\+00$/, 'Z'));
  const readers = [Number, Number, BigInt, String, Number, String, (text: string) => text === 'true', date, date];
  const tests = { '=': [0], in: [0], '<>': [-1, 1], '<': [-1], '<=': [-1, 0], '>': [1], '>=': [0, 1] };
  const holds = (cell: unknown, filter: CustomFilter) =>
    (filter.operator === 'in' ? filter.values : [filter.value]).some((value) =>
      tests[filter.operator].includes(
        Number((cell as number) > (value as number)) - Number((cell as number) < (value as number)),
      ),
    );
  let dropped = 0;
  const table: CustomTable = {
    schema: SCHEMA,
    *read({ columns, filters, limit }) {
      for (const texts of ROWS.slice(0, limit)) {
        const cellOf = (column: string) => {
          const text = texts[COLUMNS.indexOf(column)];
          return text === null ? null : readers[COLUMNS.indexOf(column)](text);
        };
        if (!filters.every((filter) => holds(cellOf(filter.column), filter))) dropped++;
        else yield Object.fromEntries(columns.map((column) => [column, cellOf(column)]));
      }
    },
  };
  registerSource({ name: 'eager', open: () => table }, instance);
  await checkPushdown(instance, { setup: 'CREATE TEMP VIEW subject USING eager' });
  expect(dropped).toBeGreaterThan(0);
});
