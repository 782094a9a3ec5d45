import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { findTables } from '../../dist/catalog/served-paths.js';
import { COMMAND, connectClient, EXAMPLE_DATA, spawnServer } from '../support/server.js';

const scratch = mkdtempSync(join(tmpdir(), 'firesteel-cli-'));
afterAll(() => rmSync(scratch, { recursive: true }));

const firesteel = (args: string[], input = '') =>
  spawnSync(process.execPath, [COMMAND, ...args], { encoding: 'utf8', input, timeout: 30_000 });

function folderWith(name: string, files: string[]): string {
  for (const file of files) {
    mkdirSync(dirname(join(scratch, name, file)), { recursive: true });
    writeFileSync(join(scratch, name, file), 'a\n1\n');
  }
  return join(scratch, name);
}

describe('firesteel sql', () => {
  const query = "SELECT * FROM (VALUES (1, 'a,b'), (20, NULL)) AS t (n, label)";

  test.each([
    ['table', '  n | label\n----+-------\n  1 | a,b\n 20 | NULL\n(2 rows)\n'],
    ['csv', 'n,label\n1,"a,b"\n20,\n'],
    ['json', '[\n  {"n": 1, "label": "a,b"},\n  {"n": 20, "label": null}\n]\n'],
  ])('prints %s', (format, stdout) => {
    expect(firesteel(['sql', query, '--format', format])).toMatchObject({ status: 0, stdout });
  });

  test('points at an error, and exits with 1', () => {
    const { status, stderr } = firesteel(['sql', '-'], 'SELECT 1,\n  nope');
    expect(status).toBe(1);
    expect(stderr).toContain('ERROR 42703: column "nope" does not exist\nLINE 2:   nope\n          ^');
  });
});

describe('firesteel serve', () => {
  test('serves the examples, keeps SQL inside the roots, and stops on SIGTERM', async () => {
    const { port, output, child } = await spawnServer([EXAMPLE_DATA, '--root', folderWith('root', ['in.csv'])]);
    onTestFinished(() => void child.kill('SIGKILL'));
    expect(output).toContain('Tables: cities, airlines, flights, routes');
    const client = await connectClient(port);
    const { rows } = await client.query(`
      SELECT count(*) AS n FROM flights JOIN routes USING (route_id) JOIN airlines USING (airline_id)
      JOIN public.cities ON airport = origin`);
    expect(rows).toEqual([{ n: '900' }]);
    expect((await client.query(`SELECT * FROM '${scratch}/root'`)).rowCount).toBe(1);
    const outside = client.query(`SELECT * FROM '${folderWith('other', ['out.csv'])}/out.csv'`);
    await expect(outside).rejects.toMatchObject({ code: '42501' });

    const second = firesteel(['serve', '--port', String(port), '--data-dir', join(scratch, 'second')]);
    expect(second).toMatchObject({ status: 1, stderr: expect.stringMatching(/already in use.*--port/s) });

    const farewell = once(client, 'error');
    child.kill('SIGTERM');
    expect(await once(child, 'exit')).toEqual([0, null]);
    expect((await farewell)[0].code).toBe('57P01');
  });

  test('refuses a path that does not exist', () => {
    const result = firesteel(['serve', '--port', '0', join(scratch, 'missing.csv')]);
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('does not exist') });
  });

  test.each([
    ['spark', ['part-0-ab.csv', 'part-1-cd.csv', '_SUCCESS'], ['spark']],
    ['months', ['2024-01.csv', '2024-02.csv'], ['months']],
    ['unlike', ['Sales 2024.csv', 'stock.csv', 'daily/1.csv', 'daily/2.csv'], ['Sales_2024', 'daily', 'stock']],
    ['twins', ['a.csv', 'a.json', 'inner/a.csv'], ['a_csv', 'a_json', 'a_csv_2']],
  ])('finds the tables of the folder %s', async (name, files, expected) => {
    const tables = await findTables([folderWith(name, files)], expect.fail);
    expect(tables.map((table) => table.name)).toEqual(expected);
  });

  test('numbered files with other columns are no parts', async () => {
    const folder = folderWith('numbered', ['table1.csv']);
    writeFileSync(join(folder, 'table2.csv'), 'b\n1\n');
    expect((await findTables([folder], expect.fail)).map((table) => table.name)).toEqual(['table1', 'table2']);
  });

  test('says what it skips', async () => {
    const skipped: string[] = [];
    await findTables([folderWith('mixed', ['a.csv', 'notes.txt'])], (reason) => skipped.push(reason));
    expect(skipped).toEqual([expect.stringContaining('notes.txt')]);
  });
});
