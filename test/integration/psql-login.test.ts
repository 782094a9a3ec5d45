// libpq is the independent peer for SASLprep and channel binding.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { administratorOf } from '../../dist/server/authentication.js';
import { loadCertificate } from '../../dist/server/certificate.js';
import { ADMIN, makeCertificate, PASSWORD, scratchFolder } from '../access/support.js';
import { startServer } from '../support/server.js';

const { cert, key } = makeCertificate(scratchFolder(), 'rsa');
const server = await startServer(
  { administrator: await administratorOf(ADMIN.user, PASSWORD) },
  { certificate: await loadCertificate(readFileSync(cert), readFileSync(key)) },
);
afterAll(() => server.close());

/** What psql prints, errors included. */
function psql({ user, password }: typeof ADMIN, sql: string): Promise<string> {
  const security = `sslmode=verify-full sslrootcert=${cert} channel_binding=require`;
  const args = ['-XAtw', `host=127.0.0.1 port=${server.port} user=${user} ${security}`, '-c', sql];
  return new Promise((resolve) => {
    execFile('psql', args, { env: { ...process.env, PGPASSWORD: password } }, (_, out, errors) =>
      resolve(out + errors),
    );
  });
}

test.each([
  ['normalized', 'pa\u00adss \u2168 é', 'pass\u00a0IX e\u0301'],
  ['unprepared', '\u2168 😀', '\u2168 😀'],
])('the %s password', async (user, given, typed) => {
  expect(await psql(ADMIN, `CREATE USER ${user} PASSWORD '${given}'`)).toBe('CREATE ROLE\n');
  expect(await psql({ user, password: typed }, 'SELECT current_user')).toBe(`${user}\n`);
  expect(await psql({ user, password: 'IX 😀' }, 'SELECT 1')).toContain('password authentication failed');
});
