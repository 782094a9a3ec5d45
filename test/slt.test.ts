// Runs every .slt file under test/slt in an instance of its own, once in each mode. support/slt.ts describes the format.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, onTestFinished, test } from 'vitest';
import { toSqlError } from '../dist/common/errors.js';
import { parseSlt, type SltRecord } from './support/slt.js';
import { openInstance, TestSession, type TextResult } from './support/sql.js';

const FOLDER = fileURLToPath(new URL('slt', import.meta.url));

const MODES: Record<string, Record<string, string>> = {
  optimized: {},
  unoptimized: { disabled_rules: 'all' },
  'tiny-batches': { batch_rows: '2' },
};

/** What is wrong with the outcome, if anything. */
async function check({ sql, error: expected, result }: SltRecord, session: TestSession): Promise<string | undefined> {
  let actual: TextResult;
  try {
    actual = await session.run(sql);
  } catch (thrown) {
    const { code, message, details, stack } = toSqlError(thrown);
    const text = [message, details.detail, details.hint].filter(Boolean).join('\n');
    if (code === expected?.code && expected.message.test(text)) return undefined;
    return `failed with ${code}: ${code === 'XX000' ? stack : text}`;
  }
  if (expected) return `expected error ${expected.code}, got ${JSON.stringify(actual.rows.slice(0, 5))}`;
  if (!result) return undefined;
  if (actual.schema.length !== result.columnCount) return `gave ${actual.schema.length} columns`;
  const rows = actual.rows.map((row) => row.map((value) => (value === '' ? '(empty)' : (value ?? 'NULL'))).join(' '));
  const lines = rows.flatMap((row) => row.split('\n')).map((line) => line.trimEnd());
  const [got, want] = [lines, result.lines].map((all) => (result.rowsort ? all.toSorted() : all).join('\n'));
  return got === want ? undefined : `expected:\n${want}\ngot:\n${got}`;
}

const files = readdirSync(FOLDER, { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.slt'));

for (const file of files.sort()) {
  describe(file, () => {
    test.each(Object.keys(MODES))('%s', async (mode) => {
      const path = join(FOLDER, file);
      const records = parseSlt(readFileSync(path, 'utf8').replaceAll('__DIR__', dirname(path)));
      expect(records.length).toBeGreaterThan(0);
      const instance = openInstance();
      onTestFinished(() => instance.close());
      const session = new TestSession(instance, MODES[mode]);
      const failures: string[] = [];
      for (const record of records) {
        for (const condition of record.conditions) expect(MODES).toHaveProperty([condition.mode]);
        if (record.conditions.some((condition) => (condition.mode === mode) !== condition.wanted)) continue;
        const problem = await check(record, session);
        if (problem) failures.push(`${file}:${record.line}\n${record.sql}\n${problem}`);
      }
      session.close();
      if (failures.length > 0) expect.fail(`${failures.length} records failed\n\n${failures.join('\n\n')}`);
    });
  });
}
