// What users and files say reaches generated code as arguments, so it comes back unchanged and is never in the source.
import Sqlite from 'better-sqlite3';
import { afterAll, expect, test } from 'vitest';
import { scratchFolder } from '../connectors/support.js';
import { openInstance, TestSession } from '../support/sql.js';
import { checkTextStaysText, quoted } from './awkward-texts.js';

const { path, write } = scratchFolder();
const instance = openInstance();
const session = new TestSession(instance);
afterAll(() => instance.close());

const MARK = 'zqzq';
const TEXTS = [
  ...[`';${MARK}();'`, `";${MARK}();"`, `\`\${${MARK}}\``, `*/${MARK}/*`, `\n${MARK}//`, `\u2028${MARK}`],
  ...[`${MARK}\\`, `$&${MARK}$1`, '__proto__', 'constructor'],
];

async function expectText(sql: string, expected: string): Promise<void> {
  expect(await session.rows(sql), sql).toEqual([[expected]]);
  const shown = (await session.rows(`EXPLAIN CODEGEN ${sql}`)).flat().join('\n');
  const functions = shown.match(/^function .*?^}$/gms) ?? [];
  expect(functions.length).toBeGreaterThan(0);
  expect(functions.join()).not.toMatch(/zqzq|__proto__|constructor/);
}

test.each(TEXTS)('%j', async (text) => {
  const [literal, name] = [quoted(text, "'"), quoted(text, '"')];
  const rows = `(SELECT ${literal} || left(id::text, 0) AS ${name} FROM range(1)) AS ${name}`;
  const value = `${name}.${name}`;
  for (const sql of [
    `SELECT CASE WHEN ${value} IN (${literal}, 'a', 'b') THEN ${literal} END FROM ${rows}`,
    `SELECT max(${value}) FROM ${rows} WHERE starts_with(${value}, ${literal}) AND ${value} LIKE ${literal} ESCAPE '#'`,
    `SELECT (s).${name} FROM (SELECT first(named_struct(${literal}, ${value})) AS s FROM ${rows}) t`,
    `SELECT element_at(map(${value}, ${value}), ${literal}) FROM ${rows}`,
    `SELECT lag(${value}, 1, ${literal}) OVER (PARTITION BY ${value} ORDER BY 1) FROM ${rows}`,
    `SELECT array_join(transform(array(${value}), ${name} -> ${name}), ${literal}) FROM ${rows}`,
  ]) {
    await expectText(sql, text);
  }

  const cell = quoted(text, '"');
  const csv = write(`n,${cell}\n1,${cell}\n`);
  const json = write(JSON.stringify({ [text]: { [text]: text } }));
  await session.run(`CREATE OR REPLACE TEMP VIEW c (n int, ${name} string) USING csv OPTIONS (path '${csv}', header true);
    CREATE OR REPLACE TEMP VIEW headed USING csv OPTIONS (path '${csv}', header true);
    CREATE OR REPLACE TEMP VIEW j USING json OPTIONS (path '${json}')`);
  await expectText(`SELECT ${name} FROM c WHERE ${name} = ${literal}`, text);
  await expectText('SELECT * EXCEPT (n) FROM headed GROUP BY ALL', text);
  await expectText(`SELECT (${name}).${name} FROM j ORDER BY 1`, text);
});

test('nor does it become SQL for SQLite', async () => {
  const file = `${path}/awkward.db`;
  const run = (sql: string) => new Sqlite(file).exec(sql).close();
  await checkTextStaysText(session, { quote: '"', using: `USING jdbc OPTIONS (url 'jdbc:sqlite:${file}')`, run });
});
