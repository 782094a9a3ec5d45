// The folders here were written by real Spark, with write.sql. Each must read back as the rows that it was given.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, test } from 'vitest';
import { typeName } from '../../dist/columnar/types.js';
import { openInstance, TestSession, type TextResult } from '../support/sql.js';

const folder = fileURLToPath(new URL('.', import.meta.url));
const instance = openInstance();
afterAll(() => instance.close());
const sql = new TestSession(instance, { dialect: 'spark' });
await sql.run(readFileSync(`${folder}/write.sql`, 'utf8').split(';')[0]);

const columnsOf = ({ schema }: TextResult): string =>
  schema.map((field) => `${field.name} ${typeName(field.type)}`).join();

/** Spark writes the entries of a map to Avro in no fixed order. */
const withMapsParsed = ({ schema, rows }: TextResult) =>
  rows.map((row) => row.map((text, column) => (schema[column].type.kind === 'map' ? JSON.parse(text) : text)));

test.each([
  ['parquet-snappy', '*', 'stored'],
  ['avro-snappy', '*', 'stored'],
  ['avro-deflate', '*', 'stored'],
  ['avro-zstandard', '*', 'stored'],
  ['json-gzip', '*', 'declared'],
  ['xml-gzip', '*', 'declared'],
  ['csv-deflate', '* EXCEPT (bytes, list, nested, pairs)', 'declared'],
  ['text-gzip', "coalesce(note, '') AS value, part", 'stored'],
])('%s', async (name, columns, types) => {
  const [format] = name.split('-');
  const order = format === 'text' ? '1, 2' : '1';
  const expected = await sql.run(`SELECT ${columns} FROM rows ORDER BY ${order}`);
  const schema = types === 'declared' ? `(${columnsOf(expected)})` : '';
  const options = { xml: ", rowTag 'row', mode 'FAILFAST'", csv: ", mode 'FAILFAST'", json: ", mode 'FAILFAST'" }[
    format
  ];
  await sql.run(
    `CREATE OR REPLACE TEMP VIEW t ${schema} USING ${format} OPTIONS (path '${folder}${name}'${options ?? ''})`,
  );
  const actual = await sql.run(`SELECT * FROM t ORDER BY ${order}`);
  expect(withMapsParsed(actual)).toEqual(withMapsParsed(expected));
  // Avro has no integer narrower than 32 bits.
  expect(columnsOf(actual)).toBe(columnsOf(expected).replace('tinyint', format === 'avro' ? 'int' : 'tinyint'));
});
