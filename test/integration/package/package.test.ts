// Installs the package as a user would, and there runs the command, the page and the examples.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { ask } from '../../support/web.js';
import { ltsNode, makeGitUrl, Project, packTarball, SLOW } from './project.js';

const scratch = fs.mkdtempSync(join(tmpdir(), 'firesteel-user-'));
afterAll(() => fs.rmSync(scratch, { recursive: true }));
const newFolder = (): string => fs.mkdtempSync(join(scratch, 'folder-'));

const fromTarball = new Project(newFolder(), process.execPath);
const fromGit = new Project(newFolder(), ltsNode());

beforeAll(() => {
  fromTarball.install(packTarball(newFolder()));
  fromGit.install(makeGitUrl(newFolder()));
  for (const project of [fromTarball, fromGit]) project.compileExamples();
}, 2 * SLOW);

/** Starts a program that serves, and waits for its psql line. */
async function startServing({ folder, env }: Project, command: string, ...args: string[]) {
  const child = spawn(command, args, { cwd: folder, env, stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(child, 'exit');
  onTestFinished(() => void child.kill('SIGKILL'));
  let output = '';
  for await (const line of createInterface(child.stdout)) {
    output += `${line}\n`;
    if (line.includes('psql ')) break;
  }
  const port = /psql .*-p (\d+)/.exec(output)?.[1];
  return {
    output,
    psql: (sql: string) => fromTarball.run('psql', '-XAt', '-h', '127.0.0.1', '-p', port, '-c', sql, 'firesteel'),
    stop: (signal: NodeJS.Signals) => child.kill(signal) && exited,
  };
}

test('both ways give the same files, and only those that run', () => {
  const files = fromTarball.packageFiles().sort();
  expect(fromGit.packageFiles().sort()).toEqual(files);
  const others = files.filter((name) => !/^dist\/.*\.(js|d\.ts|wasm|html|css|svg)$/.test(name));
  expect(others).toEqual(['LICENSE', 'README.md', 'package.json']);
});

test('the second install runs on a later long-term release', () => {
  const [major, isLts] = JSON.parse(
    fromGit.run('node', '--print', 'JSON.stringify([parseInt(process.versions.node), !!process.release.lts])'),
  );
  expect(major).toBeGreaterThan(20);
  expect(isLts).toBe(true);
});

describe.each([
  ['a tarball, on this Node', fromTarball],
  ['a git URL, on the current LTS', fromGit],
])('from %s', (_, project) => {
  /** It comes back only if the program exits by itself. */
  const outputOf = (example: string): string => project.run('node', `examples/${example}.js`);

  test('the package exports this, and nothing else', () => {
    const listing = "console.log(Object.keys(await import('firesteel')).join(' '))";
    expect(project.run('node', '--input-type=module', '--eval', listing).trim()).toBe(
      'Session SqlError Window aggregator avg col count countDistinct expr fn lit max min sum t udf when',
    );
  });

  test.each(['csv', 'json', 'parquet'])('the command writes and reads %s, with workers and kernels', (format) => {
    const sql = `COPY (SELECT id, 'é' || id AS s FROM range(300000)) TO 'rows.${format}';
      SELECT sum(id) AS total, max(s) AS last FROM 'rows.${format}' WHERE id % 2 = 1`;
    expect(project.run('firesteel', 'sql', '--threads', '2', '--format', 'csv', sql)).toBe(
      'total,last\n22500000000,é99999\n',
    );
  });

  test('the command runs a JavaScript function', () => {
    const sql =
      "CREATE TEMP FUNCTION twice(n int) RETURNS int LANGUAGE javascript AS 'return 2 * n'; SELECT twice(21) AS n";
    expect(project.run('firesteel', 'sql', '--format', 'csv', sql)).toBe('n\n42\n');
  });

  test('the command serves psql and the page', async () => {
    const flags = ['--port', '0', '--ui-port', '0', '--log-level', 'error', '--data-dir', newFolder()];
    const { output, psql, stop } = await startServing(project, 'firesteel', 'serve', 'examples/data', ...flags);
    expect(psql('CREATE TABLE kept AS SELECT * FROM range(10); SELECT sum(id) FROM kept')).toBe('SELECT 10\n45\n');
    const url = /Web page: (\S+)/.exec(output)?.[1];
    expect((await ask(url)).text).toContain('<title>Firesteel</title>');
    for (const file of fs.readdirSync('src/server/web/page')) {
      expect(await ask(url + file.replace(/\.ts$/, '.js')), file).toMatchObject({ status: 200 });
    }
    const answer = await ask(`${url}api/sql`, { body: { sql: 'SELECT max(id) FROM kept' } });
    expect(answer.json.grid.rows).toEqual([['9']]);
    expect(await stop('SIGTERM')).toEqual([0, null]);
  });

  test('cities, which leaves no file behind', () => {
    const before = fs.readdirSync(project.folder);
    const output = outputOf('cities');
    expect(output.match(/^== .* ==$/gm)).toHaveLength(4);
    expect(output).toMatch(/Scan jdbc.*PushedFilters: \[.*stars#\w+ = 5/);
    expect(output).toMatch(/\| +France\| +105\|/);
    expect(fs.readdirSync(project.folder)).toEqual(before);
  });

  test('flights', () => {
    expect(outputOf('flights')).toMatch(/\| +COR\| +556\| +105\|.*\|TRN\| 4638\|/s);
  });

  test('a schema built at run time', () => {
    const output = outputOf('runtime-schema');
    expect(output).toContain(' |-- altitude: integer (nullable = true)');
    expect(output).toContain('|  East Pass|  140.25|\n|Mill Valley|    NULL|\n|North Ridge|   112.5|');
  });

  test('restaurants, served to psql', async () => {
    const { psql, stop } = await startServing(project, 'node', 'examples/restaurants.js', '0');
    expect(psql("SELECT title FROM duplicates WHERE phone <> clean_phone('(202) 555-0137') ORDER BY 1")).toBe(
      'Copper Ladle, The\nNoodleworks\n',
    );
    expect(await stop('SIGINT')).toEqual([0, null]);
  });
});
