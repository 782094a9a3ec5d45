import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import type pg from 'pg';
import { serialize as m } from 'pg-protocol';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { administratorOf } from '../../dist/server/authentication.js';
import { loadCertificate } from '../../dist/server/certificate.js';
import { ScramExchange } from '../../dist/server/scram.js';
import type { ServerOptions } from '../../dist/server/server.js';
import { makeVerifier, parseVerifier } from '../../dist/session/access/verifier.js';
import { connectClient, errorOf, RawClient, startServer } from '../support/server.js';
import { ADMIN, makeCertificate, PASSWORD, scratchFolder } from './support.js';

const scratch = scratchFolder();
const administrator = await administratorOf(ADMIN.user, PASSWORD);
const server = await startServer({ administrator });
const admin = await connectClient(server.port, ADMIN);
afterAll(() => server.close());

/** The user's name and is_superuser, or the code of the refusal. */
async function login(config: pg.ClientConfig, port = server.port): Promise<string> {
  try {
    const client = await connectClient(port, config);
    const { rows } = await client.query("SELECT current_user || ' ' || current_setting('is_superuser') AS who");
    await client.end();
    return rows[0].who;
  } catch (error: any) {
    return error.code ?? error.message;
  }
}

async function serverWith(options: ServerOptions): Promise<number> {
  const other = await startServer({ administrator }, options);
  onTestFinished(() => other.close());
  return other.port;
}

describe('passwords', () => {
  test('the administrator needs the right one', async () => {
    expect(await login(ADMIN)).toBe('admin on');
    expect(await login({ ...ADMIN, password: 'flint' })).toBe('28P01');
    expect(await login({ ...ADMIN, user: 'Admin' })).toBe('28P01');
  });

  test("a reader's life", async () => {
    const ann = { user: 'ann', password: 'one' };
    await admin.query("CREATE ROLE ann PASSWORD 'one'");
    expect(await login(ann)).toBe('28000');
    await admin.query('ALTER ROLE ann LOGIN');
    expect(await login(ann)).toBe('ann off');
    await admin.query("BEGIN; ALTER USER ann PASSWORD 'two'; ROLLBACK");
    expect(await login(ann)).toBe('ann off');
    await admin.query("ALTER USER ann WITH ENCRYPTED PASSWORD 'two'; ALTER USER ann RENAME TO anne");
    expect(await login({ user: 'anne', password: 'one' })).toBe('28P01');
    const anne = await connectClient(server.port, { user: 'anne', password: 'two' });
    await admin.query('ALTER USER anne PASSWORD NULL');
    expect(await login({ user: 'anne', password: 'two' })).toBe('28P01');
    await admin.query('DROP USER anne');
    await expect(anne.query('SELECT 1')).rejects.toMatchObject({ code: '28000', severity: 'FATAL' });
  });

  test('a verifier may be given in place of the password, and is no password itself', async () => {
    const verifier = await makeVerifier('spark');
    await admin.query(`CREATE USER hashed PASSWORD '${verifier}'`);
    expect(await login({ user: 'hashed', password: 'spark' })).toBe('hashed off');
    expect(await login({ user: 'hashed', password: verifier })).toBe('28P01');
  });

  test("RFC 4013's examples are prepared as it says, and what it forbids is taken as it is", async () => {
    const salt = Buffer.from('salt');
    const plain = await makeVerifier('IX', salt);
    expect(await makeVerifier('I\u00adX', salt)).toBe(plain);
    expect(await makeVerifier('\u2168', salt)).toBe(plain);
    expect(await makeVerifier('\u2168\u0007', salt)).not.toBe(await makeVerifier('IX\u0007', salt));
  });

  test('a name that does not exist is answered like one that does', async () => {
    await admin.query("CREATE USER known PASSWORD 'x'");
    const attempt = async (user: string) => {
      const client = new RawClient(server.port);
      client.socket.write(m.startup({ user }));
      client.socket.write(m.sendSASLInitialResponseMessage('SCRAM-SHA-256', 'n,,n=,r=abc'));
      const [, { data }] = await client.until('authenticationSASLContinue');
      const [nonce, ...salting] = data.split(',');
      const proof = Buffer.alloc(32).toString('base64');
      const error = errorOf(await client.exchange(m.sendSCRAMClientFinalMessage(`c=biws,${nonce},p=${proof}`)));
      return { salting: salting.join(), shape: `${data.length} ${error?.code} ${error?.message.replace(user, '')}` };
    };
    const [known, unknown, again, other] = await Promise.all(['known', 'ghost', 'ghost', 'wraith'].map(attempt));
    expect(unknown.shape).toBe(known.shape);
    expect(known.shape).toContain('28P01');
    expect(again.salting).toBe(unknown.salting);
    expect(other.salting).not.toBe(unknown.salting);
  });

  test('a client that sends no initial response is asked for it', async () => {
    const client = new RawClient(server.port);
    client.socket.write(m.startup({ user: 'ghost' }));
    client.socket.write(Buffer.from('p\0\0\0\x16SCRAM-SHA-256\0\xff\xff\xff\xff', 'latin1'));
    expect((await client.until('authenticationSASLContinue'))[1].data).toBe('');
    client.socket.write(m.sendSCRAMClientFinalMessage('n,,n=,r=abc'));
    expect((await client.until('authenticationSASLContinue'))[0].data).toMatch(/^r=abc.+,i=4096$/);
  });

  test('a query in place of a password is not run', async () => {
    const client = new RawClient(server.port);
    const replies = await client.exchange(m.startup({ user: 'admin' }), m.query('SELECT 1'));
    expect(replies.map((reply) => reply.code ?? reply.name)).toEqual(['authenticationSASL', '08P01']);
  });

  test.each([
    ['SCRAM-SHA-256', 'y,,n=,r=a', '28000'],
    ['SCRAM-SHA-256', 'p=tls-server-end-point,,n=,r=a', '08P01'],
    ['SCRAM-SHA-256-PLUS', 'n,,n=,r=a', '08P01'],
    ['SCRAM-SHA-256-PLUS', 'p=tls-unique,,n=,r=a', '08P01'],
    ['SCRAM-SHA-256', 'n,a=other,n=,r=a', '0A000'],
    ['PLAIN', 'n,,n=,r=a', '08P01'],
  ])('over TLS, %s with %s is refused', (mechanism, message, code) => {
    const start = () => new ScramExchange(parseVerifier(administrator.verifier), mechanism, message, Buffer.alloc(32));
    expect(start).toThrow(expect.objectContaining({ code }));
  });
});

describe('TLS', () => {
  async function certified(kind: Parameters<typeof makeCertificate>[1]) {
    const { cert, key } = makeCertificate(scratch, kind);
    const certificate = await loadCertificate(readFileSync(cert), readFileSync(key));
    return { certificate, config: { ...ADMIN, ssl: { ca: readFileSync(cert) }, enableChannelBinding: true } };
  }

  test.each(['rsa', 'ecdsa', 'ed25519'] as const)('with a certificate of %s', async (kind) => {
    const { certificate, config } = await certified(kind);
    const port = await serverWith({ certificate });
    expect(certificate.channelBinding?.length).toBe({ rsa: 32, ecdsa: 48, ed25519: undefined }[kind]);
    expect(await login(config, port)).toBe('admin on');
    expect(await login(ADMIN, port)).toBe('admin on');
  });

  test('a proof that is bound to another certificate fails', async () => {
    const { certificate, config } = await certified('ecdsa');
    const port = await serverWith({ certificate: { ...certificate, channelBinding: Buffer.alloc(48) } });
    expect(await login(config, port)).toBe('28000');
  });

  test('can be required, and carries a large result', async () => {
    const { certificate, config } = await certified('ecdsa');
    const port = await serverWith({ certificate, requireTls: true });
    expect(await login(ADMIN, port)).toBe('28000');
    const client = await connectClient(port, config);
    expect((await client.query("SELECT repeat('x', 1000) FROM range(5000)")).rowCount).toBe(5000);
  });

  test('bytes that come before the handshake are refused', async () => {
    const client = new RawClient(await serverWith({ certificate: (await certified('ecdsa')).certificate }));
    expect(errorOf(await client.exchange(m.requestSsl(), m.startup({ user: 'admin' })))?.code).toBe('08P01');
  });

  test('a failed handshake ends only its own connection', async () => {
    const { certificate, config } = await certified('ecdsa');
    const port = await serverWith({ certificate });
    const socket = connect(port, '127.0.0.1').on('error', () => {});
    socket.write(m.requestSsl());
    await once(socket, 'data');
    socket.write(m.startup({ user: 'admin' }));
    await new Promise((resolve) => socket.resume().on('close', resolve));
    expect(await login(config, port)).toBe('admin on');
  });
});

describe('limits', () => {
  test('the last connections are kept for the administrator', async () => {
    const port = await serverWith({ maxConnections: 4 });
    await (await connectClient(port, ADMIN)).query("CREATE USER late PASSWORD 'x'");
    expect(await login({ user: 'late', password: 'x' }, port)).toBe('53300');
    const [last] = await Promise.all([1, 2, 3].map(() => connectClient(port, ADMIN)));
    expect(await login(ADMIN, port)).toBe('53300');
    await last.end();
    await expect.poll(() => login(ADMIN, port)).toBe('admin on');
  });

  test('a client that keeps sending but never logs in is dismissed', async () => {
    const client = new RawClient(await serverWith({ authenticationTimeoutMs: 100 }));
    client.socket.write(Buffer.from([0, 0, 30, 0]));
    const trickle = setInterval(() => client.socket.write('x'), 20);
    onTestFinished(() => clearInterval(trickle));
    expect(await client.until('readyForQuery')).toEqual([]);
  });
});
