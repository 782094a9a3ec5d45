import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parserOf } from '../../dist/columnar/text/parse.js';
import * as types from '../../dist/columnar/types.js';
import { fuzz } from '../support/fuzz.js';
import { scan, scratchFolder } from './support.js';

const { write } = scratchFolder();
const runs = { seed: Number(process.env.SEED ?? 7), numRuns: Number(process.env.RUNS ?? 150) };
const textOf = (pieces: string[], maxLength: number) => fc.string({ unit: fc.constantFrom(...pieces), maxLength });
const strings = (count: number) => Array.from({ length: count }, (_, at) => ({ name: `c${at}`, type: types.STRING }));
const cutting = fc.record({
  splitBytes: fc.oneof(fc.integer({ min: 3, max: 40 }), fc.integer({ min: 40, max: 600 })).map(String),
  batchRows: fc.integer({ min: 1, max: 9 }),
  backwards: fc.boolean(),
});
const outcome = (reading: ReturnType<typeof scan>) =>
  reading.then(
    ({ rows, tallies }) => ({ rows, tallies }),
    (error) => {
      expect(error.code).toMatch(/^22/);
      return 'refused';
    },
  );

test('CSV reads back what was written, wherever it is cut', async () => {
  const cell = fc.option(textOf(['a', 'é', '😀', '"', ',', ';', '|', '\n', '\r', '\\', ' ', '#', 'x'.repeat(30)], 8));
  const table = fc.integer({ min: 1, max: 4 }).chain((width) => {
    return fc.array(fc.array(cell, { minLength: width, maxLength: width }), {
      minLength: 1,
      maxLength: 25,
      size: 'max',
    });
  });
  const style = fc.record({
    sep: fc.constantFrom(',', ';', '\t', '||', '§'),
    lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
    escape: fc.constantFrom('"', '\\'),
    comment: fc.constantFrom('', '#'),
    mark: fc.constantFrom('', '\ufeff'),
  });
  const property = fc.asyncProperty(table, style, cutting, async (rows, { lineEnd, mark, ...marks }, cut) => {
    const escaped = (text: string) => text.replace(marks.escape === '"' ? /"/g : /["\\]/g, `${marks.escape}$&`);
    // A quote inside a field needs no quoting, and is what misleads a reader that counts quotes.
    const needsQuotes = (text: string) => /^(["#]|$)|[\r\n]/.test(text) || text.includes(marks.sep[0]);
    const field = (text: string | null) => (text !== null && needsQuotes(text) ? `"${escaped(text)}"` : (text ?? ''));
    const schema = strings(rows[0].length);
    const lines = [schema.map(({ name }) => name), ...rows].map((row) => row.map(field).join(marks.sep) + lineEnd);
    const path = write(mark + lines.join(marks.comment && `#,"${lineEnd}`));
    const options = { path, ...marks, header: 'true', splitBytes: cut.splitBytes };
    expect((await scan('csv', options, { schema, ...cut })).rows).toEqual(rows);
  });
  await fc.assert(property, runs);
});

test('any bytes give the same CSV rows or a data error, wherever they are cut', async () => {
  const content = fc.string({
    unit: fc.constantFrom(
      '1,a\n',
      '2,"b\n"\n',
      '3,c\r\n',
      '1',
      'a',
      ',',
      '"',
      '""',
      '\n',
      '\r',
      ' ',
      '\\',
      '\xff',
      '\0',
    ),
    maxLength: 40,
    size: 'max',
  });
  const schema = [{ name: 'n', type: types.INT }, ...strings(1), { name: '_corrupt_record', type: types.STRING }];
  const style = fc.record({
    mode: fc.constantFrom('FAILFAST', 'PERMISSIVE', 'DROPMALFORMED'),
    multiLine: fc.constantFrom('true', 'false'),
    escape: fc.constantFrom('"', '\\'),
    ignoreLeadingWhiteSpace: fc.constantFrom('true', 'false'),
  });
  const property = fc.asyncProperty(content, style, cutting, async (text, given, cut) => {
    const options = { path: write(Buffer.from(`n,c0\n${text}`, 'latin1')), sep: ',', header: 'true', ...given };
    const whole = await outcome(scan('csv', options, { schema }));
    expect(await outcome(scan('csv', { ...options, splitBytes: cut.splitBytes }, { schema, ...cut }))).toEqual(whole);
  });
  await fc.assert(property, runs);
});

test('JSON reads back what was written, in every layout', async () => {
  const text = textOf(['a', 'é', '😀', '"', '\\', '\n', '\t', '{', ']', ',', '\u0001', 'x'.repeat(20)], 6);
  const record = fc.record(
    {
      n: fc.option(fc.maxSafeInteger()),
      'é"': fc.option(text),
      list: fc.option(fc.array(fc.option(fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0)))),
      inner: fc.option(fc.record({ flag: fc.boolean(), text })),
      grid: fc.array(fc.option(fc.array(fc.option(fc.record({ flag: fc.boolean(), text })), { maxLength: 3 }))),
      unread: fc.jsonValue({ maxDepth: 3 }),
    },
    { requiredKeys: [] },
  );
  const inner = types.structType([
    { name: 'flag', type: types.BOOLEAN },
    { name: 'text', type: types.STRING },
  ]);
  const columns = {
    inner,
    n: types.BIGINT,
    'é"': types.STRING,
    list: types.arrayType(types.DOUBLE),
    grid: types.arrayType(types.arrayType(inner)),
  };
  const schema = Object.entries(columns).map(([name, type]) => ({ name, type }));
  const asAscii = (json: string) =>
    json.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  const layouts: ((records: object[]) => string)[] = [
    (records) => records.map((each) => JSON.stringify(each)).join('\n'),
    (records) => records.map((each) => ` ${asAscii(JSON.stringify(each))} \r\n\r\n`).join(''),
    (records) => JSON.stringify(records),
    (records) => `\ufeff${JSON.stringify(records, null, '\t')}\n`,
    (records) => records.map((each) => JSON.stringify({ first: 0, ...each }, null, 2)).join('\n'),
  ];
  const property = fc.asyncProperty(
    fc.array(record),
    fc.constantFrom(...layouts),
    cutting,
    async (all, layout, cut) => {
      const { rows } = await scan('json', { path: write(layout(all)), splitBytes: cut.splitBytes }, { schema, ...cut });
      const expected = all.map((each) => [
        each.inner && [each.inner.flag, each.inner.text],
        each.n,
        each['é"'],
        each.list,
        each.grid?.map((row) => row?.map((cell) => cell && [cell.flag, cell.text]) ?? null),
      ]);
      expect(rows).toEqual(expected.map((row) => row.map((value) => value ?? null)));
    },
  );
  await fc.assert(property, runs);
});

test('a mutated JSON line is dropped exactly when JSON.parse refuses it', async () => {
  const valid = '{"a":[1,-2.5e+3,{"b":"\\u00e9\\n"},[]],"c":true, "d" : null,"e":0,"f":{},"g":false}';
  const edit = fc.tuple(fc.nat(valid.length), fc.nat(2), textOf([...'{}[]",:\\0-.e tu\t'], 2));
  const lines = fc.array(edit, { minLength: 30, maxLength: 30 }).map((edits) => {
    return edits.map(([at, cut, text]) => valid.slice(0, at) + text + valid.slice(at + cut));
  });
  const isRecord = (line: string) => {
    try {
      return JSON.parse(line).constructor === Object;
    } catch {
      return false;
    }
  };
  const schema = [...strings(1), { name: '_corrupt_record', type: types.STRING }];
  const property = fc.asyncProperty(lines, async (all) => {
    const options = { path: write([valid, ...all].join('\n')), mode: 'PERMISSIVE', splitBytes: '500' };
    const { rows } = await scan('json', options, { schema });
    expect(rows.slice(1).map(([, corrupt]) => corrupt)).toEqual(
      all.map((line) => (isRecord(line) ? null : line.trimStart())),
    );
  });
  await fuzz(property, runs);
});

const digits = (maxLength: number) => fc.string({ unit: fc.constantFrom(...'0123456789'), maxLength, size: 'max' });
const joined = (...parts: fc.Arbitrary<string>[]) => fc.tuple(...parts).map((texts) => texts.join(''));
const oneOf = fc.constantFrom<string>;
const pair = (max: number) => fc.nat(max).map((value) => String(value).padStart(2, '0'));
const number = fc.oneof(
  joined(oneOf('', '-'), digits(21)),
  joined(oneOf('', '', '-', '+'), digits(7), oneOf('.', '.', '/', ':'), digits(3)),
  joined(oneOf('', '-'), digits(4), oneOf('.'), digits(19), oneOf('', '', 'e5', 'E-7', 'e+30', 'e')),
  fc.double({ min: 1e-3, max: 1e9, noNaN: true }).map(String),
  oneOf('2147483647', '-2147483648', '9223372036854775807', '9223372036854775808', '-9223372036854775808'),
);
const date = joined(pair(99), oneOf('00', '04', '69', '99'), oneOf('-'), pair(13), oneOf('-'), pair(32));
const time = joined(oneOf(' ', 'T'), pair(24), oneOf(':'), pair(60), oneOf(':'), pair(60), oneOf('', '.5', '.000123'));
const timestamp = joined(date, time, oneOf('', 'Z', '+02', '-05:30', '+0100', '+99'));

test.each([
  [types.SMALLINT, number],
  [types.INT, number],
  [types.BIGINT, number],
  [types.DOUBLE, number],
  [types.decimalType(4, 2), number],
  [types.decimalType(2, 2), number],
  [types.decimalType(15, 2), number],
  [types.decimalType(9, 0), number],
  [types.decimalType(38, 18), number],
  [types.BOOLEAN, oneOf('true', 'FALSE', 'True', 'trux', 'falsy', 't', '0', 'trUe')],
  [types.DATE, date],
  [types.TIMESTAMP, timestamp],
  [types.TIMESTAMPTZ, timestamp],
])('the kernel agrees with the general parser on %j', async (type, arbitrary) => {
  const texts = fc.sample(arbitrary, { ...runs, numRuns: 10 * runs.numRuns });
  const parse = parserOf(type, 'UTC');
  const expected = texts.map((text) => {
    try {
      return [text, parse(text)];
    } catch {
      return [text, null];
    }
  });
  const path = write(texts.map((text) => `"${text}",${text}`).join('\n'));
  const schema = [...strings(1), { name: 'value', type }];
  const options = { path, header: 'false', mode: 'PERMISSIVE' };
  expect((await scan('csv', options, { schema })).rows).toEqual(expected);
});
