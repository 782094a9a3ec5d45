import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { promisify } from 'node:util';
import { afterAll, expect, test } from 'vitest';
import { type CustomRequest, type CustomTable, Session } from '../../dist/index.js';
import { scratchFolder } from './support.js';

const folder = scratchFolder();
const session = await Session.create({ threads: 1 });
afterAll(() => session.close());

async function define(name: string, read: CustomTable['read'], schema = 'n INT, day DATE') {
  session.registerSource({ name, open: () => ({ schema, read }) });
  await session.execute(`CREATE TEMP VIEW ${name} USING ${name}`);
}

const run = (sql: string, plugin: string) =>
  promisify(execFile)(process.execPath, ['dist/cli/main.js', 'sql', sql, '--format', 'csv', '--plugin', plugin]);

test('the example is loaded by --plugin', async () => {
  const lines = [
    '127.0.0.1 - - [10/Oct/2024:13:55:36 -0700] "GET /a HTTP/1.1" 200 2326',
    '127.0.0.1 - - [10/Oct/2024:13:55:37 -0700] "GET /b HTTP/1.1" 304 -',
  ];
  const view = (path: string) => `CREATE TEMP VIEW log USING access_log OPTIONS (path '${path}')`;
  const example = 'examples/access-log-source.mjs';
  const { stdout } = await run(`${view(folder.write(lines.join('\n')))}; SELECT at, bytes FROM log LIMIT 5`, example);
  expect(stdout).toBe('at,bytes\n2024-10-10 20:55:36+00,2326\n2024-10-10 20:55:37+00,\n');
  const long = folder.write(`${lines[0]}\n`.repeat(20_000));
  expect((await run(`${view(long)}; SELECT url FROM log LIMIT 1`, example)).stdout).toBe('url\n/a\n');
  await expect(run(`${view(`${folder.path}/absent`)}; TABLE log`, example)).rejects.toThrow(
    /in the source "access_log"/,
  );
  await expect(run('SELECT 1', folder.write('export default {}', 'bad.mjs'))).rejects.toThrow(/bad.mjs.*needs a/);
});

test('it is told what the query needs, and may ignore it', async () => {
  const requests: CustomRequest[] = [];
  await define('told', (request) => {
    requests.push(request);
    return [{ n: 1, day: new Date('2024-01-02') }, { n: 2, day: new Date(0) }, {}];
  });
  expect(await session.execute("SELECT n FROM told WHERE day > '2024-01-01' LIMIT 1")).toEqual([{ n: 1 }]);
  expect(await session.execute('SELECT n FROM told LIMIT 2')).toEqual([{ n: 1 }, { n: 2 }]);
  expect(requests).toMatchObject([
    {
      columns: ['n', 'day'],
      filters: [{ column: 'day', operator: '>', value: new Date('2024-01-01') }],
      limit: undefined,
    },
    { columns: ['n'], filters: [], limit: 2 },
  ]);
  expect(await session.read.format('told').load().count()).toBe(3);
});

test('options are spelt as the source spells them, and checked', async () => {
  session.registerSource({
    name: 'echo',
    options: ['someText'],
    open: ({ someText }) => ({ schema: 'text STRING', read: () => [{ text: someText }] }),
  });
  expect(await session.execute("CREATE TEMP VIEW e USING echo OPTIONS (SOMETEXT 'x'); TABLE e")).toEqual([
    { text: 'x' },
  ]);
  await expect(session.execute("CREATE TEMP VIEW f USING echo OPTIONS (other 'x')")).rejects.toMatchObject({
    code: '22023',
  });
  await expect(session.execute('CREATE TEMP VIEW f (n INT) USING echo')).rejects.toMatchObject({ code: '42P16' });
  expect(() => session.registerSource({ name: 'CSV', open: () => ({ schema: '', read: () => [] }) })).toThrow(/exists/);
});

test('a failure or a value that does not fit is an error', async () => {
  await define('failing', function* () {
    yield { n: 1 };
    throw new Error('the line went dead');
  });
  await expect(session.execute('TABLE failing')).rejects.toMatchObject({ code: '38000', message: /went dead/ });
  await define('unfit', () => [{ n: 1.5 }]);
  await expect(session.execute('TABLE unfit')).rejects.toMatchObject({ code: '42804' });
});

test('cancelling aborts its signal and closes its iterator', async () => {
  const controller = new AbortController();
  let close = () => {};
  const closed = new Promise<void>((resolve) => {
    close = resolve;
  });
  await define('waiting', async function* ({ signal }) {
    try {
      setImmediate(() => controller.abort());
      await once(signal, 'abort');
      for (;;) yield { n: 1 };
    } finally {
      close();
    }
  });
  await expect(session.execute('TABLE waiting', { signal: controller.signal })).rejects.toThrow();
  await closed;
});
