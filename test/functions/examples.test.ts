// Every example in the function reference is run, so the reference cannot drift from what the functions do.
import { afterAll, describe, expect, test } from 'vitest';
import { FUNCTION_FAMILIES } from '../../dist/functions/registry.js';
import { openInstance, TestSession } from '../support/sql.js';

const instance = openInstance();
const sessions = {
  postgres: new TestSession(instance, { dialect: 'postgres' }),
  spark: new TestSession(instance, { dialect: 'spark' }),
};

afterAll(async () => {
  for (const session of Object.values(sessions)) session.close();
  await instance.close();
});

for (const [family, definitions] of Object.entries(FUNCTION_FAMILIES)) {
  if (definitions.length === 0) continue;
  describe(family, () => {
    test.for(definitions.map((definition) => [definition.name, definition] as const))('%s', async ([, definition]) => {
      expect(definition.doc).not.toBe('');
      expect(definition.examples).not.toEqual([]);
      for (const { sql, result, dialect = definition.dialect ?? 'postgres' } of definition.examples) {
        const rows = await sessions[dialect].rows(`SELECT ${sql}`);
        const text = rows.map((row) => row.map((value) => value ?? 'NULL').join(' | ')).join('\n');
        expect(text, sql).toBe(result);
      }
    });
  });
}
