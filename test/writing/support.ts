import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect } from 'vitest';
import type { InstanceOptions } from '../../dist/session/instance.js';
import { scratchFolder } from '../connectors/support.js';
import { openInstance, TestSession } from '../support/sql.js';

export const FORMATS = ['parquet', 'csv', 'json', 'avro', 'arrow'];

/** Sessions in both dialects, whose only root is a scratch folder. In their SQL, `~/` stands for that folder. */
export function workspace(options: (root: string) => Partial<InstanceOptions> = () => ({})) {
  const { path: root, write } = scratchFolder();
  const instance = openInstance({ roots: [root], ...options(root) });
  afterAll(() => instance.close());
  const connect = (settings: Record<string, string> = {}) => {
    const session = new TestSession(instance, settings);
    const run = (sql: string) => session.run(sql.replaceAll('~/', `${root}/`));
    return {
      session: session.session,
      run,
      rows: async (sql: string) => (await run(sql)).rows,
      lines: async (sql: string) => (await run(sql)).rows.map((row) => row.map((cell) => cell ?? 'NULL').join(' ')),
      fails: (sql: string, code: string, words = '') =>
        expect(run(sql)).rejects.toMatchObject({ code, message: expect.stringContaining(words) }),
    };
  };
  /** Every file below a folder, hidden ones too, without the random part of its name. */
  const filesIn = (folder: string) =>
    readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' })
      .filter((name) => statSync(join(root, folder, name)).isFile())
      .map((name) => name.replace(/-[0-9a-f-]{36}(?=\.)/, ''))
      .sort();
  return { root, write, filesIn, connect, sql: connect(), spark: connect({ dialect: 'spark' }) };
}
