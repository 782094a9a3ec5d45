// Answers that S3 and WebHDFS may give, but that the servers of the integration tests never do.
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setImmediate } from 'node:timers/promises';
import { afterAll, describe, expect, test } from 'vitest';
import { Turns } from '../../dist/connectors/files/concurrently.js';
import { S3 } from '../../dist/connectors/files/systems/s3.js';
import { WebHdfs } from '../../dist/connectors/files/systems/webhdfs.js';

type Answer = [status: number, body?: string, headers?: Record<string, string>];

const answers: Answer[] = [];
const asked: URL[] = [];
const server = createServer((request, response) => {
  asked.push(new URL(request.url ?? '', `http://${host}`));
  const [status, body = '', headers] = answers.shift() ?? [400];
  response.writeHead(status, { 'content-length': Buffer.byteLength(body), ...headers }).end(body);
});
await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
afterAll(() => void server.close());
const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;

function answerWith(...script: Answer[]): void {
  answers.splice(0, answers.length, ...script);
  asked.length = 0;
}

describe('S3', () => {
  const access = { endpoint: `http://${host}`, region: 'us-east-1', accessKeyId: 'test', secretAccessKey: 'test' };
  const s3 = new S3(access);
  const page = (...parts: string[]): Answer => [200, `<ListBucketResult>${parts.join('')}</ListBucketResult>`];
  const object = (key: string, size = 1) => `<Contents><Key>${key}</Key><Size>${size}</Size></Contents>`;
  const prefix = (key: string) => `<CommonPrefixes><Prefix>${key}</Prefix></CommonPrefixes>`;
  const more = '<IsTruncated>true</IsTruncated><NextContinuationToken>next</NextContinuationToken>';
  const kindOrCode = () =>
    s3.stat('s3://lake/t').then(
      (entry) => entry?.kind,
      (error) => error.code,
    );

  test.each<[string, Answer[], string | undefined]>([
    ['the first page of keys is empty', [[404], page(more), page(object('t/a'))], 'folder'],
    ['an empty object has the name of the prefix', [[200], page(object('t/a'))], 'folder'],
    ['an empty object stands alone', [[200], page()], 'file'],
    ['an empty object lies where listing is denied', [[200], [403]], 'file'],
    ['only what lies under the prefix is granted', [[403], page(object('t/a'))], 'folder'],
    ['the object is denied', [[403], page()], '42501'],
    ['listing is denied', [[404], [403]], '42501'],
    ['nothing is there', [[404], page(more), page()], undefined],
  ])('a path where %s', async (_, script, expected) => {
    answerWith(...script);
    expect(await kindOrCode()).toBe(expected);
    expect(answers).toEqual([]);
  });

  const pathsIn = async (folder: string) => (await s3.list(folder)).map(({ kind, path }) => `${kind} ${path}`);

  test('an empty object that marks a folder is no file', async () => {
    answerWith(page(object('t/a', 0), object('t/b', 0), more), page(prefix('t/a/')));
    expect(await pathsIn('s3://lake/t')).toEqual(['file s3://lake/t/b', 'folder s3://lake/t/a']);
  });

  test('keys are decoded only if the store has encoded them', async () => {
    answerWith(page(object('t/a+b%2B%01'), prefix('t/%C3%A9/'), '<EncodingType>url</EncodingType>'));
    expect(await pathsIn('s3://lake/t')).toEqual(['folder s3://lake/t/é', 'file s3://lake/t/a b+\x01']);
    expect(asked[0].searchParams.get('encoding-type')).toBe('url');
    answerWith(page(object('t/a+b%2B')));
    expect(await pathsIn('s3://lake/t')).toEqual(['file s3://lake/t/a+b%2B']);
  });

  test('keys that start with a slash do not lead back to the top of the bucket', async () => {
    answerWith(page(prefix('/')), page(object('/a')));
    const [folder] = await s3.list('s3://lake');
    expect(await pathsIn(folder.path)).toEqual(['file s3://lake//a']);
    expect(asked.map((url) => url.searchParams.get('prefix'))).toEqual(['', '/']);
  });

  test('a request that is denied for the time on our clock is signed again', async () => {
    const date = new Date(Date.now() + 3_600_000).toUTCString();
    answerWith([403, '', { date }], [200, 'x', { date }]);
    expect(await new S3({ ...access, accessKeyId: 'late' }).stat('s3://lake/t')).toMatchObject({ kind: 'file' });
  });

  test('a copy that fails after the status 200 is tried again', async () => {
    answerWith([200, 'x'], [200, '<Error><Code>InternalError</Code></Error>'], [200, '<CopyObjectResult/>'], [204]);
    await s3.rename('s3://lake/a', 's3://lake/b');
    expect(asked.map((url) => url.pathname)).toEqual(['/lake/a', '/lake/b', '/lake/b', '/lake/a']);
  });

  test('requests wait for a turn, which a failure gives back too', async () => {
    const turns = new Turns(2);
    const atOnce: number[] = [];
    let running = 0;
    const task = async () => {
      atOnce.push(++running);
      await setImmediate();
      running--;
      throw new Error('failed');
    };
    await Promise.allSettled([1, 2, 3, 4].map(() => turns.take(task)));
    expect(atOnce).toEqual([1, 2, 2, 2]);
  });
});

describe('WebHDFS', () => {
  const hdfs = new WebHdfs({ user: 'owner' });
  const root = `webhdfs://${host}`;
  const json = (value: object, status = 200): Answer => [status, JSON.stringify(value)];

  test('a move that answers false has failed, but not a deletion', async () => {
    answerWith(json({ boolean: true }), json({ boolean: false }), json({ boolean: false }));
    await expect(hdfs.rename(`${root}/t/a`, `${root}/t/b`)).rejects.toMatchObject({ code: '58030' });
    await expect(hdfs.delete(`${root}/t/c`)).resolves.toBeUndefined();
  });

  test('a listing that makes no headway is an error', async () => {
    answerWith(
      json({ DirectoryListing: { partialListing: { FileStatuses: { FileStatus: [] } }, remainingEntries: 1 } }),
    );
    await expect(hdfs.list(`${root}/t`)).rejects.toThrow('broke off');
  });

  test('a redirect may be relative', async () => {
    answerWith([307, '', { location: '/node/a' }], [201]);
    await hdfs.put(`${root}/a`, [Buffer.from('x')]);
    expect(asked.map((url) => url.pathname)).toEqual(['/webhdfs/v1/a', '/node/a']);
  });

  test('a bad token is a denial', async () => {
    answerWith(json({ RemoteException: { exception: 'InvalidToken', message: 'expired' } }, 403));
    await expect(hdfs.stat(`${root}/a`)).rejects.toMatchObject({ code: '42501' });
  });
});
