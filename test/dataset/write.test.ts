import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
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

test.each(['parquet', 'csv', 'json'])('%s files', async (format) => {
  const path = join(folder, format);
  await checkModes((writer) => writer[format](path), session.read[format](path));
});

test('partitioned files, from the rows of a closure', async () => {
  const path = join(folder, 'partitioned');
  const pages = session.createDataset(
    Array.from({ length: 5000 }, (_, n) => ({ page: `p${n % 2}`, host: `h${n % 3}` })),
    t.struct({ page: t.string, host: t.string }),
  );
  await pages
    .filter(({ host }) => host.endsWith('1'))
    .write.partitionBy('page')
    .save(path);
  expect(readdirSync(path)).toEqual(expect.arrayContaining(['page=p0', 'page=p1']));
  expect(await session.read.parquet(path).groupBy('page', 'host').count().orderBy('page').collect()).toEqual([
    { page: 'p0', host: 'h1', count: 833n },
    { page: 'p1', host: 'h1', count: 834n },
  ]);
});
