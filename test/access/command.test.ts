import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { checkHost } from '../../dist/server/server.js';
import { COMMAND, connectClient, spawnServer } from '../support/server.js';
import { ADMIN, makeCertificate, PASSWORD, scratchFolder } from './support.js';

const scratch = scratchFolder();
const rsa = makeCertificate(scratch, 'rsa');
const ecdsa = makeCertificate(scratch, 'ecdsa');

test.each(['0.0.0.0', '::', '127.example', ''])('the host "%s" needs a password', (host) => {
  expect(() => checkHost(host, false)).toThrow('needs a password');
  expect(() => checkHost(host, true)).not.toThrow();
});

test.each([
  [['--host', '0.0.0.0'], { FIRESTEEL_PASSWORD: undefined }, 'needs a password'],
  [[], { FIRESTEEL_PASSWORD: '' }, 'the password is empty'],
  [['--password-file', 'missing'], {}, '--password-file cannot be read'],
  [['--password-file', rsa.cert], { FIRESTEEL_PASSWORD: 'x' }, 'both FIRESTEEL_PASSWORD and --password-file'],
  [['--require-tls'], {}, 'TLS needs both'],
  [['--tls-cert', rsa.cert, '--tls-key', ecdsa.key], {}, 'certificate and key cannot be used'],
])('refuses to start with %j %j', (args, env, message) => {
  const options = { cwd: scratch, env: { ...process.env, ...env }, encoding: 'utf8', timeout: 30_000 } as const;
  const { status, stderr } = spawnSync(process.execPath, [COMMAND, 'serve', '--port', '0', ...args], options);
  expect(stderr).toContain(message);
  expect(status).toBe(1);
});

test('roles outlast the server, and their passwords are not stored', async () => {
  const [dataFolder, passwordFile] = [join(scratch, 'data'), join(scratch, 'password')];
  writeFileSync(passwordFile, `${PASSWORD}\n`);
  const args = ['--data-dir', dataFolder, '--user', ADMIN.user, '--password-file', passwordFile];

  const first = await spawnServer(args);
  onTestFinished(() => void first.child.kill());
  expect(first.output).toContain('-U admin firesteel');
  await (await connectClient(first.port, ADMIN)).query("CREATE USER ann PASSWORD 'char cloth'");
  first.child.kill('SIGKILL');
  await once(first.child, 'exit');
  const files = readdirSync(dataFolder, { withFileTypes: true }).filter((entry) => entry.isFile());
  const stored = files.map(({ name }) => readFileSync(join(dataFolder, name), 'latin1')).join();
  expect(stored).toContain('SCRAM-SHA-256$4096:');
  expect(stored).not.toMatch(/char cloth|tinder box/);

  const second = await spawnServer([...args, '--tls-cert', rsa.cert, '--tls-key', rsa.key]);
  onTestFinished(async () => {
    second.child.kill();
    await once(second.child, 'exit');
  });
  const ssl = { ca: readFileSync(rsa.cert) };
  const ann = await connectClient(second.port, { user: 'ann', password: 'char cloth', ssl });
  expect((await ann.query('SHOW ssl')).rows).toEqual([{ ssl: 'on' }]);
});
