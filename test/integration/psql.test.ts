// Needs psql on the PATH.
import { spawnSync } from 'node:child_process';
import { afterAll, expect, test } from 'vitest';
import { EXAMPLE_DATA, spawnServer } from '../support/server.js';

const { port, child } = await spawnServer([EXAMPLE_DATA]);
afterAll(() => void child.kill());

function psql(script: string): { stdout: string; stderr: string } {
  const args = ['-XAtq', '-h', '127.0.0.1', '-p', String(port), '-U', 'tester', 'firesteel'];
  const { error, stdout, stderr } = spawnSync('psql', args, { input: script, encoding: 'utf8' });
  if (error) throw error;
  return { stdout, stderr };
}

test('joins Parquet, CSV, JSON and SQLite', () => {
  const script = `
    SELECT c.name, a.name, count(*) FROM flights JOIN routes USING (route_id)
    JOIN airlines a USING (airline_id) JOIN cities c ON c.airport = destination
    WHERE continent = 'America' GROUP BY 1, 2 ORDER BY 1;`;
  expect(psql(script)).toEqual({ stdout: 'Córdoba|Ember Andes|90\nLima|Ember Andes|90\n', stderr: '' });
});

test('shows the four plans', () => {
  const { stdout } = psql("EXPLAIN EXTENDED SELECT name FROM cities WHERE continent = 'Asia';");
  expect(stdout).toMatch(/== Parsed Logical Plan ==.*== Analyzed.*== Optimized.*== Physical Plan ==.*FileScan json/s);
});

test('points at an error', () => {
  expect(psql('SELECT nmae FROM cities;').stderr).toMatch(/LINE 1: SELECT nmae FROM cities;\n {15}\^\nHINT: .*name/);
});

test('copies in and out', () => {
  const script = `CREATE TEMP TABLE r (id int, origin text, destination text, airline int, minutes int);
\\copy r FROM '${EXAMPLE_DATA}/routes.csv' CSV HEADER
\\copy (SELECT origin, minutes FROM r ORDER BY minutes DESC LIMIT 1) TO STDOUT CSV
`;
  expect(psql(script)).toEqual({ stdout: 'TRN,490\n', stderr: '' });
});

test('pages through a cursor with FETCH_COUNT', () => {
  expect(psql('\\set FETCH_COUNT 2\nSELECT * FROM range(5);')).toEqual({ stdout: '0\n1\n2\n3\n4\n', stderr: '' });
});
