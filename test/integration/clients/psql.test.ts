import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { PROGRAMS, PYTHON, run, startServers, type Target } from './servers.js';

const servers = await startServers();
afterAll(servers.stop);

function psql(target: Target, ...commands: string[]): Promise<string> {
  return run(target, 'psql', ['-XAq', '-v', 'ON_ERROR_STOP=1', ...commands.flatMap((command) => ['-c', command])]);
}

test.each([
  ['\\d', 'flagged'],
  ['\\dt sales.*', 'Orders'],
  ['\\dv', 'flagged'],
  ['\\dn sales', 'sales'],
  ['\\d every_type', 'numeric(12,2)'],
  ['\\d+ every_type', 'extended'],
  ['\\d+ sales."Orders"', 'In crates'],
  ['\\d+ flagged', 'View definition'],
  ['\\sv flagged', 'CREATE OR REPLACE VIEW'],
  ['\\df', 'amount numeric, rate integer'],
  ['\\sf with_tax', 'RETURNS numeric'],
  ['\\dp', 'every_type'],
  ['\\copy every_type TO STDOUT CSV HEADER', 'Córdoba'],
])('%s prints what it does on PostgreSQL', async (command, part) => {
  const [actual, expected] = await servers.both((target) => psql(target, command));
  expect(actual).toBe(expected);
  expect(actual).toContain(part);
});

test.each([
  ['\\l', 'firesteel|firesteel|UTF8|C|'],
  ['\\dn+', 'sales|firesteel||What was sold'],
  ['\\du', 'firesteel|Superuser'],
  ['\\dt+ sales.*', /sales\|Orders\|table\|firesteel\|permanent\|heap\|\d+ bytes\|One row for each order/],
  ['\\df+ with_tax', 'SELECT amount * (100 + rate) / 100'],
  ['\\dfS upper', 'pg_catalog|upper|text|text|func'],
  ['\\daS avg', 'pg_catalog|avg|'],
  ['\\dTS+ int4', 'pg_catalog|integer|int4|4|'],
  ['\\dconfig TimeZone', 'TimeZone|UTC'],
])('%s', async (command, part) => {
  expect(await psql(servers.firesteel, command)).toMatch(part);
});

test('lists none of the kinds of object that Firesteel lacks', async () => {
  const kinds = 'dc dC dd dD ddp dE des det deu dew dF dFd dFp dFt di dl dm do dP drds dRp dRs ds dx dX dy'.split(' ');
  const output = await psql(servers.firesteel, '\\t', ...kinds.map((kind) => `\\${kind}`), '\\echo done');
  expect(output).toBe('done\n');
});

test('describes a table in the spark dialect too', async () => {
  const command = '\\d+ sales."Orders"';
  expect(await psql(servers.firesteel, 'SET dialect = spark', command)).toBe(await psql(servers.postgres, command));
});

test('completes names with Tab', async () => {
  const completions = {
    'SELECT * FROM every_t': 'SELECT * FROM every_type',
    'SELECT * FROM sal': 'SELECT * FROM sales.',
    'SELECT * FROM sales."O': 'SELECT * FROM sales."Orders"',
    'SELECT * FROM every_type WHERE wei': 'SELECT * FROM every_type WHERE weights',
    '\\d flagg': '\\d flagged',
    '\\df with_t': '\\df with_tax',
    'SHOW statement_t': 'SHOW statement_timeout',
  };
  const output = await run(servers.firesteel, PYTHON, [join(PROGRAMS, 'press_tab.py'), ...Object.keys(completions)]);
  expect(output.trim().split('\n')).toEqual(Object.values(completions));
});
