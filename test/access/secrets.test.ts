// biome-ignore-all lint/suspicious/noTemplateCurlyInString: references to the environment look like placeholders
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { SqlError } from '../../dist/common/errors.js';
import { redact, redactError, redactOptions, redactUrls } from '../../dist/common/secrets.js';
import { openWithSecrets } from '../../dist/session/access/environment.js';

test.each([
  ["CREATE USER a PASSWORD 'flint' LOGIN", "CREATE USER a PASSWORD '********' LOGIN"],
  ["OPTIONS (user 'a', 'Password' = 'flint', b 'c')", "OPTIONS (user 'a', 'Password' = '********', b 'c')"],
  ['OPTIONS (fs.s3a.secret.key "flint")', "OPTIONS (fs.s3a.secret.key '********')"],
  ['OPTIONS (password 1234, a 1)', 'OPTIONS (password ********, a 1)'],
  ['ALTER USER a PASSWORD $x$flint$x$', "ALTER USER a PASSWORD '********' ..."],
  ["ALTER USER a PASSWORD /* new */ 'flint", "ALTER USER a PASSWORD '********' ..."],
  ['postgres://a:fl@int@127.0.0.1/db', 'postgres://a:********@127.0.0.1/db'],
  ['jdbc:mysql://127.0.0.1/db?user=a&password=flint&b=c', 'jdbc:mysql://127.0.0.1/db?user=a&password=********&b=c'],
  ["x://a:it's@c?pwd=it's&sig=1", 'x://a:********@c?pwd=********&sig=********'],
  ["OPTIONS (url 'x://c?pwd=it''s', a 'b')", "OPTIONS (url 'x://c?pwd=********', a 'b')"],
  ["url 'jdbc:mysql://a:fl; it''s@c/d', user 'e@f'", "url 'jdbc:mysql://a:********@c/d', user 'e@f'"],
  ["url 'jdbc:mysql://c:1/d?password=fl; int&a=b'", "url 'jdbc:mysql://c:1/d?password=********&a=b'"],
  ['Server=127.0.0.1;PWD={fl;int};b=c', 'Server=127.0.0.1;PWD=********;b=c'],
])('redacts %s', (text, shown) => {
  expect(redact(text)).toBe(shown);
});

test.each([
  'password authentication failed for user "a"',
  'column "password" of relation "t" does not exist',
  'SELECT password, token FROM t',
  "url 'jdbc:mysql://127.0.0.1:3306', user 'a@b'",
  'http://127.0.0.1:8080/a.csv?v=1',
  "OPTIONS (password '${env:A}', url 'postgres://a:${env:B}@127.0.0.1/db?password=${env:C}')",
])('leaves alone %s', (text) => {
  expect(redact(text)).toBe(text);
});

test('no part of a password is left, however it is written', () => {
  const password = fc.string({ unit: fc.constantFrom(...'§§§§\'"\\$ ,()=@:/-*;&\n'), minLength: 1 });
  const literals = fc.constantFrom<(text: string) => string>(
    (text) => `'${text.replaceAll("'", "''")}'`,
    (text) => `E'${text.replace(/['\\]/g, '\\$&')}'`,
    (text) => `"${text.replace(/["\\]/g, '\\$&')}"`,
    (text) => `$q$${text}$q$`,
    (text) => `'a'\n'${text.replaceAll("'", "''")}'`,
  );
  const hidesAll = fc.property(password, literals, password, literals, (first, write, second, writeSecond) => {
    expect(redact(`OPTIONS (password ${write(first)}, token = ${writeSecond(second)})`)).not.toContain('§');
  });
  fc.assert(hidesAll, { seed: 1, numRuns: 1000 });
});

test('a syntax error does not quote what may be a password', () => {
  const error = new SqlError('42601', `syntax error at or near "'flint'"`);
  expect(redactError(error, "ALTER USER a PASSWORD TO 'flint'").message).toBe('syntax error');
  expect(redactError(error, "SELECT 1 1 'flint'").message).toBe(error.message);
});

test('in a definition, only URLs are redacted', () => {
  const definition = (password: string) => `SELECT * FROM 'x://a:${password}@c/d.csv' WHERE token = 'e'`;
  expect(redactUrls(definition('b'))).toBe(definition('********'));
});

test('options are redacted by key and by content', () => {
  expect(redactOptions({ password: 'a b', secretaccesskey: '${env:A}', url: 'x://a:b@c', user: 'a' })).toEqual({
    password: '********',
    secretaccesskey: '${env:A}',
    url: 'x://a:********@c',
    user: 'a',
  });
});

test("an option's whole value is its URL, so no quote ends the password", () => {
  const { url } = redactOptions({ url: "jdbc:mysql://a:fl', int@c/d?password=fl') int" });
  expect(url).toBe('jdbc:mysql://a:********@c/d?password=********');
});

describe("credentials from the server's environment", () => {
  vi.stubEnv('FIRESTEEL_TEST_SECRET', 'fl/int');
  const reference = '${env:FIRESTEEL_TEST_SECRET}';
  const open = (options: object, opener = async (definition: any) => definition.options) =>
    openWithSecrets({ format: 'jdbc', options }, opener);

  test('are filled in, and escaped inside a URL', async () => {
    const filled = await open({ password: reference, url: `x://a:${reference}@c` });
    expect(filled).toEqual({ password: 'fl/int', url: 'x://a:fl%2Fint@c' });
  });

  test("do not show in a source's errors", async () => {
    const failing = open({ password: reference }, ({ options }) => Promise.reject(new Error(`no ${options.password}`)));
    const error = await failing.catch((thrown: Error) => thrown);
    expect(error.message).toBe('internal error: no ********');
    expect(error.stack).not.toContain('fl/int');
  });

  test('must exist, and stand where a credential does', async () => {
    await expect(open({ password: '${env:FIRESTEEL_TEST_UNSET}' })).rejects.toMatchObject({ code: '42704' });
    await expect(open({ path: `data/${reference}.csv` })).rejects.toMatchObject({ code: '22023' });
  });
});
