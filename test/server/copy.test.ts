import fc from 'fast-check';
import { serialize as m } from 'pg-protocol';
import { afterAll, expect, test } from 'vitest';
import { errorOf, RawClient, type Reply, rowsOf, startServer } from '../support/server.js';

const server = await startServer();
const client = await RawClient.open(server.port);
afterAll(() => server.close());

const dataOf = (replies: Reply[]) => Buffer.concat(replies.flatMap((reply) => reply.chunk ?? []));

function copyIn(sql: string, data: Buffer, chunkSize = 4096): Promise<Reply[]> {
  const chunks: Buffer[] = [];
  for (let at = 0; at < data.length; at += chunkSize) chunks.push(m.copyData(data.subarray(at, at + chunkSize)));
  return client.exchange(m.query(sql), ...chunks, m.copyDone());
}

test.each([
  ['', 'a\\tb\\\\\t\t\\N\tsay "hi", go\\n\n'],
  ['(FORMAT csv, HEADER)', 'a,b,c,"d,e"\na\tb\\,"",,"say ""hi"", go\n"\n'],
])('COPY TO STDOUT %s', async (options, expected) => {
  const query = `SELECT E'a\\tb\\\\' AS a, '' AS b, NULL AS c, E'say "hi", go\\n' AS "d,e"`;
  expect(String(dataOf(await client.query(`COPY (${query}) TO STDOUT ${options}`)))).toBe(expected);
});

test('what is copied out is copied in unchanged, however it is cut', async () => {
  await client.query('CREATE TEMP TABLE source (a text, b text); CREATE TEMP TABLE target (a text, b text)');
  const cell = fc.option(fc.string({ unit: fc.constantFrom(...'\\.N",|\t\n\r é😀') }));
  const formats = fc.constantFrom(
    'FORMAT text',
    'FORMAT binary',
    'FORMAT csv, HEADER',
    "FORMAT csv, ESCAPE '\\', DELIMITER '|', NULL 'N'",
  );
  const literal = (text: string | null) => (text === null ? 'NULL' : `'${text}'`);
  const roundTrip = fc.asyncProperty(
    fc.array(fc.tuple(cell, cell), { minLength: 1 }),
    formats,
    fc.integer({ min: 1, max: 9 }),
    async (rows, options, chunkSize) => {
      const values = rows.map((row) => `(${row.map(literal)})`);
      await client.query(`TRUNCATE source, target; INSERT INTO source VALUES ${values}`);
      const data = dataOf(await client.query(`COPY source TO STDOUT (${options})`));
      expect((await copyIn(`COPY target FROM STDIN (${options})`, data, chunkSize))[1].text).toBe(
        `COPY ${rows.length}`,
      );
      expect(rowsOf(await client.query('SELECT * FROM target'))).toEqual(rows);
    },
  );
  await fc.assert(roundTrip, { seed: 7, numRuns: 100 });
});

test('COPY FROM fills in defaults, and takes CRLF and an end marker', async () => {
  await client.query('CREATE TEMP TABLE filled (a int, b int DEFAULT 7)');
  await copyIn('COPY filled (a) FROM STDIN', Buffer.from('1\r\n\\062\r\n\\.\r\n'));
  expect(rowsOf(await client.query('SELECT * FROM filled')).join(' ')).toBe('1,7 2,7');
});

test.each([
  ['1,a\nx,b\n', '22P02'],
  ['1,a\n2\n', '22P04'],
  ['1,a,extra\n', '22P04'],
  ['1,"open\n', '22P04'],
  ['1,a\n,b\n', '23502'],
  ['1,toolong\n', '22001'],
])('COPY FROM %j fails whole with %s', async (data, code) => {
  await client.query('CREATE TEMP TABLE IF NOT EXISTS strict (a int NOT NULL, b varchar(5))');
  expect(errorOf(await copyIn('COPY strict FROM STDIN CSV', Buffer.from(data), 3))?.code).toBe(code);
  expect(rowsOf(await client.query('SELECT count(*) FROM strict'))).toEqual([['0']]);
});

test.each([
  ['', 'a\\.b\n'],
  ['', 'a\\.\nb\n'],
  ['(FORMAT binary)', ''],
  ['(HEADER MATCH)', ''],
])('COPY FROM STDIN %s refuses %j', async (options, data) => {
  await client.query('CREATE TEMP TABLE IF NOT EXISTS words (word text)');
  expect(errorOf(await copyIn(`COPY words FROM STDIN ${options}`, Buffer.from(data)))?.code).toBe('22P04');
});

test('a client can give up', async () => {
  await client.query('CREATE TEMP TABLE abandoned (a int)');
  const replies = await client.exchange(
    m.query('COPY abandoned FROM STDIN'),
    m.copyData(Buffer.from('1\n')),
    m.copyFail('no'),
  );
  expect(errorOf(replies)?.code).toBe('57014');
  expect(rowsOf(await client.query('SELECT count(*) FROM abandoned'))).toEqual([['0']]);
});

test('FORCE_NULL, FORCE_NOT_NULL and FORCE_QUOTE', async () => {
  await client.query('CREATE TEMP TABLE forced (a text, b text, "c,d" text)');
  const options = 'FORMAT csv, FORCE_NOT_NULL (b), FORCE_NULL ("c,d")';
  await copyIn(`COPY forced (b, "c,d", a) FROM STDIN (${options})`, Buffer.from(',"",\n"",x,y\n'));
  expect(rowsOf(await client.query('TABLE forced'))).toEqual([
    [null, '', null],
    ['y', '', 'x'],
  ]);
  expect(String(dataOf(await client.query('COPY forced TO STDOUT CSV FORCE QUOTE a')))).toBe(',"",\n"y","",x\n');
  expect(errorOf(await client.query('COPY forced (a) TO STDOUT CSV FORCE QUOTE b'))?.code).toBe('42P10');
  expect(errorOf(await client.query('COPY forced TO STDOUT CSV FORCE NULL b'))?.code).toBe('0A000');
});

test.each([
  ['a,b\n1,2\n', undefined],
  ['b,a\n1,2\n', '22P04'],
  ['a\n1,2\n', '22P04'],
])('HEADER MATCH with %j', async (data, code) => {
  await client.query('CREATE TEMP TABLE IF NOT EXISTS matched (a int, b int)');
  const replies = await copyIn('COPY matched FROM STDIN (FORMAT csv, HEADER MATCH)', Buffer.from(data));
  expect(errorOf(replies)?.code).toBe(code);
});

test('WHERE chooses among the incoming rows', async () => {
  await client.query('CREATE TEMP TABLE chosen (a int, b text)');
  const replies = await copyIn('COPY chosen (a) FROM STDIN WHERE chosen.a % 2 = 1', Buffer.from('1\n2\n\\N\n3\n'));
  expect(replies.at(-2)?.text).toBe('COPY 2');
  expect(rowsOf(await client.query('SELECT a FROM chosen'))).toEqual([['1'], ['3']]);
  expect(errorOf(await client.query('COPY chosen FROM STDIN WHERE a IN (SELECT a FROM chosen)'))?.code).toBe('0A000');
});
