import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import type { Instance, InstanceOptions } from '../../dist/session/instance.js';
import { openInstance, TestSession } from '../support/sql.js';

/** A data folder inside a scratch folder, both of which last as long as the test. */
export class Storage {
  readonly root = mkdtempSync(join(tmpdir(), 'firesteel-storage-'));
  readonly folder = join(this.root, 'data');
  private instance?: Instance;

  constructor() {
    onTestFinished(async () => {
      await this.stop();
      rmSync(this.root, { recursive: true });
    });
  }

  /** Starts an instance on the folder if none is running. */
  connect(options?: Partial<InstanceOptions>): TestSession {
    this.instance ??= openInstance({ dataFolder: this.folder, ...options });
    return new TestSession(this.instance);
  }

  async stop(): Promise<void> {
    await this.instance?.close();
    this.instance = undefined;
  }

  async restart(options?: Partial<InstanceOptions>): Promise<TestSession> {
    await this.stop();
    return this.connect(options);
  }

  tableFiles(): string[] {
    return readdirSync(join(this.folder, 'tables')).sort();
  }
}

/** Each row's values, joined by a space. */
export async function linesOf(session: TestSession, sql: string): Promise<string[]> {
  return (await session.rows(sql)).map((row) => row.map((value) => value ?? 'NULL').join(' '));
}

export const failure = (code: string) => ({ code });
