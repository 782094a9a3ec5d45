import { expect, test } from 'vitest';
import { arrayType, BIGINT, decimalType, JSONB, mapType, STRING, structType } from '../../dist/columnar/types.js';
import { scan, scratchFolder } from './support.js';

const { write } = scratchFolder();
const json = (content: string, options = {}, more = {}) => scan('json', { path: write(content), ...options }, more);
const refusal = (message: RegExp) => ({ code: '22P02', message: expect.stringMatching(message) });

const sample = `{"z":1,"a":{"y":1.5,"b":[1,2]},"d":"2020-01-02","m":1,"n":null,"big":99999999999999999999,"e":[]}
{"m":{"x": 1},"z":9007199254740993}`;

test('nested values are structs and arrays, and mixed ones are text', async () => {
  expect(await json(sample)).toMatchObject({
    columns:
      'z bigint, a struct<y:double,b:array<bigint>>, d date, m string, n string, big decimal(38,0), e array<string>',
    rows: [
      [1, [1.5, [1, 2]], 18263, '1', null, 99999999999999999999n, []],
      [9007199254740993n, null, null, '{"x": 1}', null, null, null],
    ],
  });
});

test('the spark dialect sorts keys and leaves dates as text', async () => {
  const { columns } = await json(sample, {}, { dialect: 'spark' });
  expect(columns).toMatch(/^a struct<b:array<bigint>,y:double>, big decimal\(38,0\), d string, e/);
});

test('objects with very many keys are maps', async () => {
  const lines = Array.from({ length: 600 }, (_, key) => `{"m":{"k${key}":{"v":${key === 3 ? 0.5 : 1}}}}`);
  const { columns, rows } = await json(lines.join('\n'));
  expect([columns, rows[3]]).toEqual(['m map<string,struct<v:double>>', [{ keys: ['k3'], values: [[0.5]] }]]);
});

test('a schema picks keys and reads them exactly', async () => {
  const columns = { id: BIGINT, price: decimalType(38, 20), tags: mapType(STRING, BIGINT), raw: JSONB };
  const schema = Object.entries(columns).map(([name, type]) => ({ name, type }));
  const line = '{"ID":"7","price":0.12345678901234567891,"tags":{"a":1},"raw":"x","other":[]}';
  expect((await json(line, {}, { schema })).rows).toEqual([
    [7, 12345678901234567891n, { keys: ['a'], values: [1] }, '"x"'],
  ]);
});

test.each([
  ['{"n":1,"late":2}', /line 1201: the key "late"/],
  ['{"n":1.5}', /line 1201: in column "n", "1.5" does not fit/],
  ['{"s":{"late":2}}', /line 1201: in column "s", the key "late"/],
])('%s after the sample is an error, even where malformed records are dropped', async (late, message) => {
  const filler = `{"n":1,"s":{"a":"${'x'.repeat(200)}"}}\n`;
  const reading = json(`${filler.repeat(1200)}${late}\n${filler.repeat(150_000)}`, { mode: 'DROPMALFORMED' });
  await expect(reading).rejects.toMatchObject(refusal(message));
});

test.each([
  ['{"a":1}\n\n{"a":\n', /line 3: the JSON value is cut short/],
  ['{"a":1}\n{"a":1} {"a":2}', /line 2: invalid JSON at "{/],
  ['{"a":1}\n5', /line 2: a record must be an object/],
  ['{"a":1,"a":2}', /line 1: the key "a" appears twice/],
  ['[{"a":1},\n{"a":2}\n', /line 2: the file ends inside an array/],
  ['[{"a":1},\n]', /line 2: invalid JSON at "]"/],
  ['[{"a":1}\n{"a":2}]', /line 2: invalid JSON/],
  ['{\n"a": 1,\n}', /line 3: invalid JSON/],
  [`{"a":${'['.repeat(5000)}`, /line 1: .*nested/],
])('a malformed record names line and cause (%#)', async (content, message) => {
  await expect(json(content)).rejects.toMatchObject(refusal(message));
});

test('a nested value that does not fit spoils only its own record', async () => {
  const schema = [{ name: 'a', type: arrayType(structType([{ name: 'n', type: BIGINT }])) }];
  const lines = ['[{"n":1}]', '[{"n":"x"}]', '"[]"', '[7]', '[{"n":2},null]'].map((value) => `{"a":${value}}`);
  const { rows, tallies } = await json(lines.join('\n'), { mode: 'PERMISSIVE' }, { schema });
  expect([rows.flat(), Object.values(tallies)]).toEqual([[[[1]], null, null, null, [[2], null]], [3]]);
});

test('DROPMALFORMED counts what it drops', async () => {
  const { rows, tallies } = await json('{"a":\n{"a":1}\n[]\n', { mode: 'DROPMALFORMED' });
  expect([rows, Object.values(tallies)]).toEqual([[[1]], [2]]);
});

test('a changed file is noticed', async () => {
  const path = write('{"a":1}');
  const [first, again] = [await scan('json', { path }), await scan('json', { path })];
  expect(again.splits[0].table).toBe(first.splits[0].table);
  write('{"b":true}', path.split('/').at(-1));
  expect((await scan('json', { path })).columns).toBe('b boolean');
});

test.each([
  ['allowComments', '// a\n{"a": /* "b" */ "/* c */"} // d', '/* c */'],
  ['allowSingleQuotes', String.raw`{'a': 'it\'s "é"'}`, `it's "é"`],
  ['allowUnquotedFieldNames', '{é_1 : "b: c"}', 'b: c'],
  ['allowNumericLeadingZeros', '{"a": -007.05}', -7.05],
  ['allowBackslashEscapingAnyCharacter', String.raw`{"a": "\q\n\\"}`, 'q\n\\'],
  ['allowUnquotedControlChars', '{"a": "\t"}', '\t'],
])('%s allows just its own syntax', async (option, text, value) => {
  const path = write(text);
  expect((await scan('json', { path, [option]: 'true' })).rows).toEqual([[value]]);
  const other = option === 'allowComments' ? 'allowSingleQuotes' : 'allowComments';
  await expect(scan('json', { path, [other]: 'true' })).rejects.toMatchObject({ code: '22P02' });
});

test('a comment may span chunks, and lines keep their numbers', async () => {
  const text = `{"a":1}\n/*${'{"a":9}\n'.repeat(50_000)}*/\n{"a":2}\n`;
  expect((await scan('json', { path: write(text), allowComments: 'true' })).rows).toEqual([[1], [2]]);
  await expect(scan('json', { path: write(`${text}{`), allowComments: 'true' })).rejects.toThrow('line 50004');
});

test('primitivesAsString and inferTimestamp', async () => {
  const path = write('{"a":1.50,"b":[true],"t":"2024-01-01T10:00:00"}');
  const read = (option: string) => scan('json', { path, [option]: 'true' }, { dialect: 'spark' });
  expect((await read('primitivesAsString')).rows).toEqual([['1.50', ['true'], '2024-01-01T10:00:00']]);
  expect(await read('inferTimestamp')).toMatchObject({
    columns: 'a double, b array<boolean>, t timestamp',
    rows: [[1.5, [true], 1_704_103_200_000_000]],
  });
});

test('spaces may follow a record on its line', async () => {
  expect((await json('{"a":1}  \n{ }\t \n')).rows).toEqual([[1], [null]]);
});

test.each([
  ['// a note\n{"a":1}', 'allowComments'],
  ["{'a':1}", 'allowSingleQuotes'],
  ['[{"a":1,}]', 'a comma follows the last'],
])('the hint for %j speaks of %s', async (content, words) => {
  await expect(json(content)).rejects.toMatchObject({
    details: { hint: expect.stringContaining(words) },
  });
});
