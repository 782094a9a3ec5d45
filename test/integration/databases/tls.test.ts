import { chmodSync, chownSync, copyFileSync, statSync } from 'node:fs';
import { afterAll, expect, test, vi } from 'vitest';
import { makeCertificate, scratchFolder } from '../../access/support.js';
import { openInstance, TestSession } from '../../support/sql.js';
import { type Database, mariadb, postgresql } from './servers.js';

const { cert, key } = makeCertificate(scratchFolder(), 'rsa');
const instance = openInstance();
afterAll(() => instance.close());

/** The one value of `query`, or else the error's code. */
function ask({ url, user, password }: Database, parameters: string, query: string): Promise<string> {
  const options = `url '${url}?user=${user}&password=${password}&${parameters}', query '${query}'`;
  const rows = new TestSession(instance).rows(`CREATE TEMP VIEW t USING jdbc OPTIONS (${options}); TABLE t`);
  return rows.then(String, (error) => error.code);
}

test('PostgreSQL', { timeout: 120_000 }, async ({ onTestFinished }) => {
  const database = await postgresql();
  onTestFinished(() => database.stop());
  const folder = String(await database.run('SHOW data_directory'));
  const { uid, gid } = statSync(folder);
  for (const [from, to] of [
    [cert, `${folder}/server.crt`],
    [key, `${folder}/server.key`],
  ]) {
    copyFileSync(from, to);
    chownSync(to, uid, gid);
    chmodSync(to, 0o600);
  }
  await database.run('ALTER SYSTEM SET ssl = on');
  await database.run('SELECT pg_reload_conf()');
  const query = 'SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()';
  await vi.waitFor(async () => expect(await ask(database, 'sslmode=require', query)).toBe('t'), { timeout: 20_000 });
  expect(await ask(database, '', query)).toBe('t');
  expect(await ask(database, 'sslmode=disable', query)).toBe('f');
  expect(await ask(database, `ssl=true&sslrootcert=${cert}`, query)).toBe('t');
  expect(await ask(database, 'sslmode=verify-ca', query)).toBe('08001');
});

test('MariaDB', { timeout: 120_000 }, async ({ onTestFinished }) => {
  const database = await mariadb([`--ssl-cert=${cert}`, `--ssl-key=${key}`]);
  onTestFinished(() => database.stop());
  const query =
    "SELECT length(variable_value) > 0 AS n FROM information_schema.session_status WHERE variable_name = ''SSL_CIPHER''";
  expect(await ask(database, '', query)).toBe('1');
  expect(await ask(database, 'useSSL=false', query)).toBe('0');
  expect(await ask(database, `sslMode=VERIFY_CA&serverSslCert=${cert}`, query)).toBe('1');
  expect(await ask(database, 'sslMode=VERIFY_CA', query)).toBe('08001');
  expect(await ask(database, `sslMode=VERIFY_IDENTITY&serverSslCert=${cert}`, query)).toBe('0A000');
});
