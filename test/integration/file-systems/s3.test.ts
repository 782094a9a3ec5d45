// Against moto's server. The endpoint and the keys are always given, so nothing leaves this machine.
import { createServer, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { afterAll, expect, test } from 'vitest';
import { startMoto } from './service.js';
import { testFileSystem } from './suite.js';

process.env.AWS_EC2_METADATA_DISABLED = 'true';
const port = await startMoto();

/** What the proxy does to the next reads, one each. */
const faults: ('busy' | 'cut' | 'denied')[] = [];
let bytesServed = 0;

/** Stands before moto, to make pages short and to inject faults. */
const proxy = createServer((incoming, outgoing) => {
  const { method, headers, url = '' } = incoming;
  const fault = headers.range ? faults.shift() : undefined;
  if (fault === 'busy' || fault === 'denied') return void outgoing.writeHead(fault === 'busy' ? 503 : 403).end();
  const path = url.includes('list-type=2') && !url.includes('max-keys') ? `${url}&max-keys=10` : url;
  const forwarded = request({ host: '127.0.0.1', port, method, headers, path }, (answer) => {
    if (headers.range) bytesServed += Number(answer.headers['content-length']);
    outgoing.writeHead(answer.statusCode ?? 500, answer.headers);
    if (fault === 'cut') answer.once('data', (chunk) => outgoing.write(chunk.subarray(0, 1), () => outgoing.destroy()));
    else answer.pipe(outgoing);
  });
  incoming.pipe(forwarded);
});
await new Promise<void>((resolve) => proxy.listen(0, '127.0.0.1', resolve));
afterAll(() => void proxy.close());

const endpoint = `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`;
await new Promise((resolve) => request(`${endpoint}/lake`, { method: 'PUT' }, resolve).end());
const access = { endpoint, region: 'us-east-1', accessKeyId: 'test', secretAccessKey: 'not-a-secret' };
const { put, query } = await testFileSystem('s3://lake/data', access);

test('a listing of several pages is whole, without the markers of folders', async () => {
  for (let n = 1; n <= 25; n++) await put(`many/${n}.json`, `{"n":${n}}`);
  await put('many/', '');
  expect(await query('json', 'many', 'SELECT count(*), sum(n) FROM t')).toEqual([['25', '325']]);
});

test('only the wanted column of a Parquet file is fetched', async () => {
  bytesServed = 0;
  expect(await query('parquet', 'rows.parquet', 'SELECT max(id) FROM t')).toEqual([['129999']]);
  expect(bytesServed).toBeLessThan(1_000_000);
});

test('passing faults are retried, and lasting ones are errors', async () => {
  await put('retried.csv', 'n\n1\n2\n');
  const read = () => query('csv', 'retried.csv', 'SELECT sum(n) FROM t');
  faults.push('busy', 'cut');
  expect(await read()).toEqual([['3']]);
  faults.push('cut', 'cut', 'cut', 'cut');
  await expect(read()).rejects.toThrow('could not reach "s3://lake/data/retried.csv" in 4 attempts');
  faults.push('denied');
  await expect(read()).rejects.toMatchObject({ code: '42501' });
});

test('an endpoint must be among the roots', async () => {
  const direct = { endpoint: `http://127.0.0.1:${port}` };
  await expect(query('csv', 'retried.csv', 'TABLE t', direct)).rejects.toThrow('outside the roots');
});
