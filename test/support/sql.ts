// Runs SQL in a session of this process, and gives the text that a client would get.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isNullAt } from '../../dist/columnar/column.js';
import type { Schema } from '../../dist/columnar/types.js';
import { ByteWriter } from '../../dist/columnar/wire/byte-writer.js';
import { fieldWriterOf } from '../../dist/columnar/wire/fields.js';
import { Instance, type InstanceOptions } from '../../dist/session/instance.js';
import type { Rows } from '../../dist/session/result.js';
import { Session } from '../../dist/session/session.js';

export type TextRow = (string | null)[];

export interface TextResult {
  tag: string;
  schema: Schema;
  rows: TextRow[];
}

/** An instance whose SQL may read any file. Unless it is given one, it has a data folder until it is closed. */
export function openInstance(options: Partial<InstanceOptions> = {}): Instance {
  const scratch = 'dataFolder' in options ? undefined : mkdtempSync(join(tmpdir(), 'firesteel-data-'));
  return new (class extends Instance {
    override async close(): Promise<void> {
      await super.close();
      if (scratch) rmSync(scratch, { recursive: true, force: true });
    }
  })({ roots: 'anywhere', threads: 2, dataFolder: scratch, ...options });
}

export class TestSession {
  readonly session: Session;
  readonly notices: string[] = [];

  constructor(instance: Instance, settings: Record<string, string> = {}) {
    this.session = new Session(instance, {
      user: 'tester',
      settings: Object.entries({ validate_plans: 'on', ...settings }),
      onNotice: ({ message }) => this.notices.push(message),
    });
  }

  /** The result of the last statement. */
  async run(sql: string): Promise<TextResult> {
    let last: TextResult = { tag: '', schema: [], rows: [] };
    await this.session.runScript(sql, async (result) => {
      if (result.kind === 'done') last = { tag: result.tag, schema: [], rows: [] };
      else if (result.kind === 'rows') last = await readRows(result, this.session.settings.timeZone);
      else throw new Error('COPY needs a client');
    });
    return last;
  }

  async rows(sql: string): Promise<TextRow[]> {
    return (await this.run(sql)).rows;
  }

  close(): void {
    this.session.close();
  }
}

async function readRows({ schema, batches, tag }: Rows, timeZone: string): Promise<TextResult> {
  const writers = schema.map(({ type }) => fieldWriterOf(type, 'text', timeZone));
  const out = new ByteWriter();
  const rows: TextRow[] = [];
  for await (const { length, columns } of batches) {
    for (let row = 0; row < length; row++) {
      rows.push(
        writers.map((write, index) => {
          if (isNullAt(columns[index], row)) return null;
          write(columns[index], row, out);
          return out.take().toString();
        }),
      );
    }
  }
  return { tag: tag(rows.length), schema, rows };
}
