// Texts that would end a literal or a name, or mean something of their own, if they were pasted into SQL.
// biome-ignore-all lint/suspicious/noTemplateCurlyInString: Spark would fill in such a reference
import { expect } from 'vitest';
import { remoteSqlOf } from '../connectors/pushdown/suite.js';
import type { TestSession } from '../support/sql.js';

export const AWKWARD_TEXTS = [
  ...["a' OR 'b' = 'b", 'a" OR "b', 'a` OR `b', "a\\' OR 1 = 1 --", 'a\\', 'a*/ 1 /*', 'a\n--b', 'a]; --'],
  ...['?', '$1', ':a', '%', '${env:HOME}', 'pwd=${env:HOME}', '$&', 'a.b'],
];

export const quoted = (text: string, quote: string) => quote + text.replaceAll(quote, quote + quote) + quote;

export interface RemoteDatabase {
  /** What it puts around a name. */
  quote: string;
  /** The clause that attaches it. */
  using: string;
  run(sql: string): unknown;
}

/** Each text is the name of a table, the name of its column, and a value that is written, compared and computed. */
export async function checkTextStaysText(session: TestSession, { quote, using, run }: RemoteDatabase): Promise<void> {
  for (const text of AWKWARD_TEXTS) {
    await run(`CREATE TABLE ${quoted(text, quote)} (n INTEGER, ${quoted(text, quote)} VARCHAR(40))`);
  }
  await session.run(`CREATE SCHEMA awkward ${using}`);
  for (const text of AWKWARD_TEXTS) {
    const [literal, name] = [quoted(text, "'"), quoted(text, '"')];
    const table = `awkward.${name}`;
    await session.run(`INSERT INTO ${table} VALUES (1, ${literal}), (2, 'a'), (3, 'b')`);
    for (const sql of [
      `SELECT ${name} FROM ${table} WHERE ${name} = ${literal}`,
      `SELECT max(${name}) AS ${name} FROM ${table} WHERE ${name} IN (${literal}, 'c') GROUP BY n`,
      `SELECT ${name} FROM ${table} WHERE ${name} LIKE ${literal} ESCAPE '#' AND n < 2`,
      `SELECT max(CASE WHEN n = 1 THEN ${literal} END) FROM ${table} ${name}`,
      `SELECT a.${name} FROM ${table} a JOIN ${table} b USING (n) WHERE n = 1 ORDER BY 1 LIMIT 1`,
    ]) {
      expect(await session.rows(sql), sql).toEqual([[text]]);
    }
    // So that the check cannot pass by sending nothing. MySQL is sent no literal with a backslash.
    const [sent] = await remoteSqlOf(session, `SELECT n FROM ${table} WHERE ${name} = ${literal}`);
    if (quote !== '`' || !text.includes('\\')) expect(sent, text).toContain(' WHERE ');
  }
  await session.run('DROP SCHEMA awkward CASCADE');
}
