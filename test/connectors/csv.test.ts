import { mkdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { DATE, INT, STRING } from '../../dist/columnar/types.js';
import { scan, scratchFolder } from './support.js';

const folder = scratchFolder();
const csv = (content: string | Uint8Array, options = {}, more = {}) =>
  scan('csv', { path: folder.write(content), ...options }, more);
const refusal = (code: string, message: RegExp) => ({ code, message: expect.stringMatching(message) });

describe('files as people save them', () => {
  const clean = 'name,price,day\nCafé €,1234.5,2024-01-13\nB,-2.25,2024-02-01\n';
  const withValues = (prices: string[], days: string[], sep = ';') =>
    `name${sep}price${sep}day\nCafé €${sep}${prices[0]}${sep}${days[0]}\nB${sep}${prices[1]}${sep}${days[1]}\n`;
  const [prices, days] = [
    ['1234.5', '-2.25'],
    ['2024-01-13', '2024-02-01'],
  ];
  test.each<[string, string | Uint8Array, object?]>([
    ['a byte-order mark', `\ufeff${clean}`],
    ['UTF-16LE', Buffer.from(`\ufeff${clean}`, 'utf16le')],
    ['UTF-16BE without a mark', Buffer.from(clean, 'utf16le').swap16()],
    ['a code page', Buffer.from(clean.replace('€', '\x80'), 'latin1'), { encoding: 'windows-1252' }],
    ['gzip', gzipSync(clean)],
    ['gzip of UTF-16', gzipSync(Buffer.from(`\ufeff${clean}`, 'utf16le'))],
    ['CR LF and blank lines', `\r\n${clean.replaceAll('\n', '\r\n \r\n')}`],
    ['CR and no last line end', clean.trim().replaceAll('\n', '\r')],
    ['tabs', clean.replaceAll(',', '\t')],
    ['bars', clean.replaceAll(',', '|')],
    ['spaces after commas', clean.replaceAll(',', ', ').replace('1234.5', '"1234.5"')],
    ['a sep= line', `sep=:\n${clean.replaceAll(',', ':')}`],
    ['a title', `Prices,,\n\n${clean}`],
    ['rows to skip', `a,b,c\n1,2,3\n${clean}`, { skipRows: '2' }],
    ['decimal commas', withValues(['1234,5', '-2,25'], days)],
    ['grouped digits', withValues(['1.234,5', '\u22122,25'], days)],
    ['quoted grouped digits', withValues(['"1,234.5"', '-2.25'], days, ',')],
    ['the day first', withValues(prices, ['13/01/2024', '01/02/2024'])],
    ['the month first', withValues(prices, ['1/13/2024', '2/1/2024'])],
    ['names of months', withValues(prices, ['13 Jan 2024', 'February 1, 2024'])],
    ['a date pattern', withValues(prices, ['2024-13-01', '2024-01-02']), { dateFormat: 'yyyy-dd-MM' }],
  ])('%s', async (_, content, options) => {
    expect(await csv(content, options)).toMatchObject({
      columns: 'name string, price double, day date',
      rows: [
        ['Café €', 1234.5, 19735],
        ['B', -2.25, 19754],
      ],
    });
  });

  test('what is ambiguous stays text, with a notice', async () => {
    const { columns, tallies } = await csv('day;n;score\n01/02/2024;1,234;1\n03/04/2024;5;n/a\n;;2\n');
    expect(columns).toBe('day string, n string, score string');
    expect(Object.keys(tallies).join('\n')).toMatch(/"day".*dateFormat.*\n.*"n".*thousandsSeparator.*\n.*nullValue/);
  });

  test('a declared date is not guessed at', async () => {
    const reading = csv('day\n01/02/2024\n', {}, { schema: [{ name: 'day', type: DATE }] });
    await expect(reading).rejects.toMatchObject(refusal('22007', /line 2.*order of day and month/));
  });

  test('unreadable bytes name their cause', async () => {
    await expect(csv(Buffer.from('a,b\n1,\xe9\n', 'latin1'))).rejects.toMatchObject(refusal('22021', /line 2.*UTF-8/));
    await expect(csv(gzipSync(clean).subarray(0, -9))).rejects.toMatchObject(refusal('22P04', /decompress.*file\d/));
    await expect(csv('PK\x03\x04....')).rejects.toMatchObject(refusal('0A000', /workbook/));
  });
});

describe('inference', () => {
  test.each([
    ['1|-2', 'bigint'],
    ['1|2.5|1e3|NaN', 'double'],
    ['0.30000000000000004|0.10000000000000001', 'double'],
    ['9007199254740993|1', 'bigint'],
    ['9007199254740993|1.5', 'numeric'],
    ['0.12345678901234567890', 'numeric'],
    ['99999999999999999999', 'decimal(38,0)'],
    ['1|007', 'string'],
    ['+4412345', 'string'],
    ['true|FALSE', 'boolean'],
    ['2024-01-02|2024-01-02 03:04', 'timestamp_ntz'],
    ['2024-01-02T03:04:05Z', 'timestamp'],
    ['2024-02-30', 'string'],
  ])('%s is %s', async (values, type) => {
    expect((await csv(`x\n${values.replaceAll('|', '\n')}`, { sep: ',' })).columns).toBe(`x ${type}`);
  });

  test.each([
    ['a,b\nc,d\n', 'a string, b string'],
    ['1,b\n2,d\n', '_c0 bigint, _c1 string'],
    ['a,a,,a_2\n1,2,3,4\n', 'a bigint, a_3 bigint, _c2 bigint, a_2 bigint'],
    ['x,x\ny,z\n', '_c0 string, _c1 string'],
    ['land,2019,2020\nPeru,4,5\n', 'land string, 2019 bigint, 2020 bigint'],
    ['tags\na;b\nc;d\n', 'tags string'],
  ])('the header of %j', async (content, columns) => {
    expect((await csv(content)).columns).toBe(columns);
  });

  test.each(['2.5', '007'])('%s after the sample is an error in every mode', async (late) => {
    const filler = `1,${'x'.repeat(200)}\n`;
    const path = folder.write(`n,t\n${filler.repeat(2800)}${late},x\n${filler.repeat(200_000)}`);
    for (const mode of ['FAILFAST', 'PERMISSIVE', 'DROPMALFORMED']) {
      const reading = scan('csv', { path, mode }, { columns: [0] }).then(({ columns }) => columns);
      await expect(reading).rejects.toMatchObject(refusal('22P02', /line 2802.*does not fit/));
    }
    const { source } = await scan('csv', { path, samplingRatio: '1' }, { columns: [] });
    expect(source.schema[0].type.kind).toBe(late === '007' ? 'string' : 'double');
    expect(source.statistics.rows / 202_801).toBeCloseTo(1, 1);
  });

  test('lines inside a long quoted field are not sampled as records', async () => {
    const field = `"${'word,word\n'.repeat(200_000)}"`;
    const path = folder.write(`n,t\n${`1,${field}\n`.repeat(12)}`);
    const { columns, rows } = await scan('csv', { path }, { columns: [0], backwards: true });
    expect([columns, rows.length]).toEqual(['n bigint, t string', 12]);
  });

  test("the spark dialect has Spark's defaults", async () => {
    const content = 'a,,A\n1,"","p\\"q"\n';
    expect((await csv(content, {}, { dialect: 'spark' })).rows).toEqual([
      ['a', null, 'A'],
      ['1', null, 'p"q'],
    ]);
    const typed = await csv(content, { header: 'true', inferSchema: 'true' }, { dialect: 'spark' });
    expect(typed.columns).toBe('a0 int, _c1 string, A2 string');
  });
});

describe('malformed records', () => {
  const content = 'a,b\n1,"x\ny"\nz,2\n3\n4,5,6\n7,8\n';
  const schema = [
    { name: 'a', type: INT },
    { name: 'b', type: STRING },
    { name: '_corrupt_record', type: STRING },
  ];

  test('the error names file, line and cause', async () => {
    await expect(csv(content, {}, { schema })).rejects.toMatchObject(refusal('22P02', /file\d+" at line 4.*"a".*"z"/));
  });

  test('PERMISSIVE keeps them', async () => {
    expect((await csv(content, { mode: 'permissive' }, { schema })).rows).toEqual([
      [1, 'x\ny', null],
      [null, '2', 'z,2'],
      [3, null, '3'],
      [4, '5', '4,5,6'],
      [7, '8', null],
    ]);
  });

  test.each([[[]], [[0]], [[1]]])('DROPMALFORMED drops the same ones when columns %j are read', async (columns) => {
    const { rows, tallies } = await csv(content, { mode: 'DROPMALFORMED' }, { schema, columns });
    expect([rows.length, Object.values(tallies)]).toEqual([2, [3]]);
  });

  test.each(['1,"x\n2,y\n', '1,"x\n2,"y"\n'])('a stray quote never swallows lines: %j', async (body) => {
    const reading = csv(`a,b\n${body}`, { mode: 'DROPMALFORMED' }, { schema });
    await expect(reading).rejects.toMatchObject(refusal('22P04', /line 2.*quote/));
  });

  test("a schema's names in another order are refused", async () => {
    await expect(csv('b,a\n1,2\n', {}, { schema })).rejects.toMatchObject(refusal('22P04', /"b" where "a"/));
  });
});

test('the files of a folder must have one header', async () => {
  mkdirSync(`${folder.path}/parts`);
  const path = `${folder.path}/parts`;
  const files = { '0.csv': '', '1.csv': 'a,b\n1,2\n', '2.csv.gz': gzipSync('A,b\n3,4.5\n'), _SUCCESS: '?' };
  for (const [name, content] of Object.entries(files)) folder.write(content, `parts/${name}`);
  expect((await scan('csv', { path })).rows.flat()).toEqual([1, 2, 3, 4.5]);
  folder.write('b,a\n5,6\n', 'parts/3.csv');
  await expect(scan('csv', { path })).rejects.toMatchObject(refusal('22P04', /3\.csv" at line 1/));
});

test('options are checked', async () => {
  await expect(csv('a', { haeder: 'true' })).rejects.toMatchObject({
    code: '22023',
    details: { hint: 'Perhaps you meant "header".' },
  });
  await expect(csv('a', { header: 'maybe' })).rejects.toMatchObject({ code: '22023' });
  await expect(csv('a', { emptyValue: 'x' })).rejects.toMatchObject({ code: '0A000' });
});

test.each([
  ['Who,,Size,\nid,name,kg,cm', 'Who id bigint, name string, Size kg bigint, cm bigint'],
  ['id,name,weight,height\n,,kg,cm', 'id bigint, name string, weight kg bigint, height cm bigint'],
])('a header of two rows is refused until headerRows says what it is (%#)', async (header, columns) => {
  const path = folder.write(`${header}\n1,a,60,170\n2,b,70,180\n`);
  await expect(scan('csv', { path })).rejects.toThrow('seems to have two rows');
  expect((await scan('csv', { path, headerRows: '1' })).rows).toHaveLength(3);
  const joined = await scan('csv', { path, headerRows: '2', splitBytes: '9' });
  expect([joined.columns, joined.rows.map(([id]) => id)]).toEqual([columns, [1, 2]]);
});

test('rows of delimiters alone are kept with a notice, or skipped', async () => {
  const path = folder.write('a,b\r\n1,x\r\n,\r\n2,\r\n,\r\n');
  const kept = await scan('csv', { path }, { columns: [] });
  expect([kept.rows.length, Object.entries(kept.tallies)]).toEqual([
    4,
    [[expect.stringContaining('skipEmptyRows'), 2]],
  ]);
  expect((await scan('csv', { path, skipEmptyRows: 'false' })).tallies).toEqual({});
  expect((await scan('csv', { path, skipEmptyRows: 'true' })).rows).toEqual([
    [1, 'x'],
    [2, null],
  ]);
});

test("numbers that may be a spreadsheet's dates get a notice", async () => {
  const { tallies } = await scan('csv', { path: folder.write('orderDate,salary\n45322,45000\n45327.5,52000\n') });
  expect(Object.keys(tallies)).toEqual([expect.stringMatching(/"orderDate".*1899-12-30/)]);
});

test('preferDate and maxColumns', async () => {
  const path = folder.write('a,b\n2024-01-31,1\n');
  const { columns, rows } = await scan('csv', { path, preferDate: 'false', maxColumns: '2' });
  expect([columns, rows]).toEqual(['a timestamp_ntz, b bigint', [[1_706_659_200_000_000, 1]]]);
  await expect(scan('csv', { path, maxColumns: '1' })).rejects.toMatchObject({ code: '54000' });
});

test.each([
  ['a;b', '"a;b"'],
  ['";b;"', '""";b;"""'],
])('a semicolon inside the quoted %s is no delimiter', async (text, cell) => {
  const { rows } = await csv(`1,${cell}\n2,${cell}\n`, { header: 'false' });
  expect(rows).toEqual([1, 2].map((id) => [id, text]));
});

test('a leading zero makes text of a column whose earlier numbers pass 64 bits', async () => {
  const { columns, rows } = await csv(`code\n${'99999999999999999999\n'.repeat(2000)}007\n`);
  expect([columns, rows.at(-1)]).toEqual(['code string', ['007']]);
});
