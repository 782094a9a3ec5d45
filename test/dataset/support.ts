import { afterAll, expect, vi } from 'vitest';
import { Session, t } from '../../dist/index.js';

export const session = await Session.create({ threads: 2 });
await session.execute('SET validate_plans = on');
afterAll(() => session.close());

export const Flight = t.struct({ dest: t.string, origin: t.string, count: t.bigint });

export const FLIGHTS = [
  { dest: 'Chile', origin: 'Peru', count: 15n },
  { dest: 'Chile', origin: 'Chile', count: 40n },
  { dest: 'Kenya', origin: 'Peru', count: 2n },
];

export const flights = session.createDataset(FLIGHTS, Flight);

export const regions = session.createDataset(
  [
    { dest: 'Chile', region: 'America' },
    { dest: 'Nepal', region: 'Asia' },
  ],
  t.struct({ dest: t.string, region: t.string }),
);

/** The rows as arrays, in a fixed order. */
export async function sortedRows(dataset): Promise<unknown[][]> {
  const rows = (await dataset.collect()).map(Object.values);
  return rows.sort((a, b) => (String(a) < String(b) ? -1 : 1));
}

export async function printedBy(action: () => Promise<void>): Promise<string> {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  try {
    await action();
    return log.mock.calls.join('\n').trimEnd();
  } finally {
    log.mockRestore();
  }
}

export async function expectError(action: () => unknown, code: string, message: RegExp): Promise<void> {
  await expect((async () => action())()).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
}
