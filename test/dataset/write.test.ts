import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { afterAll, expect, test } from 'vitest';
import { t } from '../../dist/index.js';
import { expectError, FLIGHTS, Flight, flights, session } from './support.js';

const folder = mkdtempSync(join(tmpdir(), 'firesteel-'));
afterAll(() => rmSync(folder, { recursive: true }));

async function checkModes(save: (writer) => Promise<void>, saved): Promise<void> {
  await save(flights.write);
  expect(await saved.as(Flight).orderBy('count').collect()).toEqual([FLIGHTS[2], FLIGHTS[0], FLIGHTS[1]]);
  await expect(save(flights.write)).rejects.toThrow(/exists/);
  const counts = [];
  for (const mode of ['ignore', 'append', 'overwrite']) {
    await save(flights.limit(1).write.mode(mode));
    counts.push(await saved.count());
  }
  expect(counts).toEqual([3, 4, 1]);
}

test('a table', async () => {
  await checkModes((writer) => writer.saveAsTable('saved'), session.table('saved'));
  await flights.select('count', 'origin', 'dest').write.mode('append').saveAsTable('saved');
  await flights.write.insertInto('saved');
  expect(await session.table('saved').collect()).toEqual([FLIGHTS[0], ...FLIGHTS, ...FLIGHTS]);
  await expectError(() => flights.write.format('csv').saveAsTable('other'), '0A000', /format/);
});

test('a write that fails leaves no table', async () => {
  const failing = flights.map((flight) => JSON.parse(flight.dest), t.int);
  await expectError(() => failing.write.saveAsTable('failed'), '38000', /JSON/);
  await expectError(() => session.table('failed').count(), '42P01', /failed/);
});

test('a database', async () => {
  const path = join(folder, 'flights.db');
  new Database(path).exec('CREATE TABLE other (a)').close();
  const url = `jdbc:sqlite:${path}`;
  await checkModes((writer) => writer.jdbc(url, 'flights'), session.read.jdbc(url, 'flights'));
});
