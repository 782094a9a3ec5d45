// Damages valid conversations at random. The server may refuse them in any way, but must not fault, hang or stop.

import fc from 'fast-check';
import { serialize as m } from 'pg-protocol';
import { expect, onTestFinished, test } from 'vitest';
import { administratorOf } from '../../dist/server/authentication.js';
import { fuzz } from '../support/fuzz.js';
import { connectClient, RawClient, type Reply, startServer } from '../support/server.js';

const STARTUP = m.startup({ user: 'tester', options: '-c dialect=postgres', TimeZone: 'UTC' });
const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');

/** By OID: int4, numeric, int4[], timestamptz, interval, date, jsonb and uuid. */
const BINARY_VALUES = {
  23: '00000007',
  1700: '0002 0000 0000 0002 0001 0960',
  1007: '00000001 00000000 00000017 00000002 00000001 00000004 00000001 ffffffff',
  1184: '0002b0d5d4e94000',
  1186: '0000000000000001 00000002 00000003',
  1082: '00002000',
  3802: '01 7b2261223a317d',
  2950: '00112233445566778899aabbccddeeff',
};

const CONVERSATIONS: Buffer[][] = [
  [m.query('BEGIN; DECLARE c SCROLL CURSOR FOR VALUES (1), (2); FETCH LAST c'), m.query('COMMIT')],
  [
    m.parse({ name: 's', text: 'SELECT $1 + 1 FROM (VALUES (1), (2)) AS t', types: [23] }),
    m.describe({ type: 'S', name: 's' }),
    m.bind({ portal: 'p', statement: 's', values: ['4'], binary: true }),
    m.describe({ type: 'P', name: 'p' }),
    m.execute({ portal: 'p', rows: 1 }),
    m.close({ type: 'P', name: 'p' }),
  ],
  ...Object.entries(BINARY_VALUES).map(([oid, value]) => [
    m.parse({ text: 'SELECT $1', types: [Number(oid)] }),
    m.bind({ values: [hex(value)] }),
    m.execute(),
  ]),
  [
    m.query('CREATE TEMP TABLE t (a int, b text); COPY t FROM STDIN BINARY'),
    m.copyData(hex('5047434f50590aff0d0a00 00000000 00000000 0002 00000004 00000001 00000001 61 ffff')),
    m.copyDone(),
  ],
  [
    m.query('CREATE TEMP TABLE t (a int, b text); COPY t FROM STDIN CSV'),
    m.copyData(hex('312c2261220a')),
    m.copyDone(),
  ],
  [
    m.query('CREATE TEMP TABLE t (a int[], b text); COPY t FROM STDIN'),
    m.copyData(Buffer.from('{1,NULL}\t\\x41\\101\\n')),
    m.copyData(Buffer.from('é\n\\N\tb\n\\.\n')),
    m.copyDone(),
  ],
];

const LOGIN = [
  m.sendSASLInitialResponseMessage('SCRAM-SHA-256', 'n,,n=,r=abc'),
  m.sendSCRAMClientFinalMessage(`c=biws,r=abc,p=${Buffer.alloc(32).toString('base64')}`),
];

const mutation = fc.record({
  kind: fc.constantFrom('overwrite', 'overwrite', 'overwrite', 'insert', 'remove', 'repeat', 'drop'),
  message: fc.noBias(fc.nat()),
  at: fc.noBias(fc.nat()),
  byte: fc.oneof(fc.constantFrom(0, 1, 0x7f, 0x80, 0xff), fc.noBias(fc.nat(255))),
});
type Mutation = typeof mutation extends fc.Arbitrary<infer Value> ? Value : never;

function mutate(messages: Buffer[], { kind, message, at, byte }: Mutation): Buffer[] {
  const index = message % messages.length;
  const original = messages[index];
  if (kind === 'repeat') return messages.toSpliced(index, 0, original);
  if (kind === 'drop') return messages.toSpliced(index, 1, Buffer.alloc(0));
  const inserted = kind === 'remove' ? [] : [byte];
  const changed = Buffer.from([...original].toSpliced(at % original.length, kind === 'insert' ? 0 : 1, ...inserted));
  // With a length that fits, the damage gets past the framing to the decoder of the body.
  const lengthAt = original[0] === 0 ? 0 : 1;
  if (kind !== 'overwrite' && changed.length >= 5) changed.writeInt32BE(changed.length - lengthAt, lengthAt);
  return messages.with(index, changed);
}

async function converse(port: number, messages: Buffer[]): Promise<Reply[]> {
  const client = new RawClient(port);
  client.socket.write(Buffer.concat([...messages, m.sync(), m.end(), m.end()]));
  // A damaged length leaves the server rightly waiting for more.
  const patience = setTimeout(() => client.socket.end(), 100);
  const replies = await client.until('the end of the connection');
  clearTimeout(patience);
  return replies;
}

test('damaged messages are refused cleanly', async () => {
  const server = await startServer();
  onTestFinished(() => server.close());
  const codes = new Set<string>();
  const survives = fc.asyncProperty(
    fc.noBias(fc.constantFrom(...CONVERSATIONS)),
    fc.array(mutation, { minLength: 1, maxLength: 2 }),
    async (messages, mutations) => {
      const replies = await converse(server.port, mutations.reduce(mutate, [STARTUP, ...messages]));
      for (const { name, code } of replies) if (name === 'error') codes.add(code);
      expect(server.faults.splice(0)).toEqual([]);
    },
  );
  await fuzz(survives, { seed: 1, numRuns: 500 });
  expect([...codes]).toEqual(expect.arrayContaining(['08P01', '22P03', '22P04', '42601']));
  expect((await (await connectClient(server.port)).query('SELECT 1 AS one')).rows).toEqual([{ one: 1 }]);
});

test('no damaged login gets in', async () => {
  const server = await startServer({ administrator: await administratorOf('tester', 'tinder box') });
  onTestFinished(() => server.close());
  const staysOut = fc.asyncProperty(fc.array(mutation, { minLength: 1, maxLength: 3 }), async (mutations) => {
    const replies = await converse(server.port, mutations.reduce(mutate, [STARTUP, ...LOGIN]));
    expect(replies.map((reply) => reply.name)).not.toContain('authenticationOk');
    expect(server.faults).toEqual([]);
  });
  await fuzz(staysOut, { seed: 1, numRuns: 150 });
});
