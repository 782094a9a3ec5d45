// Packs the package, installs it in a project outside the checkout, and there compiles and runs the examples.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { afterAll, beforeAll, expect, test } from 'vitest';

const project = fs.mkdtempSync(join(tmpdir(), 'firesteel-user-'));
const ADDON = 'node_modules/better-sqlite3/build/Release/better_sqlite3.node';
const SLOW = 600_000;

function run(command: string, args: string[], cwd = project): string {
  try {
    return execFileSync(command, args, { cwd, encoding: 'utf8', timeout: SLOW, stdio: 'pipe' });
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}

const versionOf = (name: string, folder: string): string =>
  JSON.parse(fs.readFileSync(join(folder, 'node_modules', name, 'package.json'), 'utf8')).version;

/** Compiling takes a minute, and the same version gives the same addon. */
function provideSqliteAddon(): void {
  if (versionOf('better-sqlite3', project) === versionOf('better-sqlite3', '.')) fs.cpSync(ADDON, join(project, ADDON));
  else run('npm', ['rebuild', 'better-sqlite3']);
}

beforeAll(() => {
  run('npm', ['pack', '--pack-destination', project], '.');
  const [tarball] = fs.readdirSync(project);
  fs.writeFileSync(join(project, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
  const nodeTypes = `@types/node@${versionOf('@types/node', '.')}`;
  run('npm', ['install', '--ignore-scripts', '--prefer-offline', '--no-audit', '--no-fund', `./${tarball}`, nodeTypes]);
  provideSqliteAddon();

  fs.cpSync('examples', join(project, 'examples'), { recursive: true });
  fs.cpSync('test/dataset/types.ts', join(project, 'types.ts'));
  const compilerOptions = { strict: true, module: 'NodeNext', target: 'ES2022', types: ['node'] };
  fs.writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  run(resolve('node_modules/.bin/tsc'), ['--project', project]);
}, SLOW);

afterAll(() => fs.rmSync(project, { recursive: true }));

/** It comes back only if the program exits by itself. */
const outputOf = (example: string): string => run(process.execPath, [`examples/${example}.js`]);

test('the package exports this, and nothing else', () => {
  const listing = "console.log(Object.keys(await import('firesteel')).join(' '))";
  expect(run(process.execPath, ['--input-type=module', '--eval', listing]).trim()).toBe(
    'Session SqlError Window aggregator avg col count countDistinct expr fn lit max min sum t udf when',
  );
});

test('cities, which leaves no file behind', () => {
  const before = fs.readdirSync(project);
  const output = outputOf('cities');
  expect(output.match(/^== .* ==$/gm)).toHaveLength(4);
  expect(output).toMatch(/Scan jdbc.*PushedFilters: \[.*stars#\w+ = 5/);
  expect(output).toMatch(/\| +France\| +105\|/);
  expect(fs.readdirSync(project)).toEqual(before);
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
  const program = spawn(process.execPath, ['examples/restaurants.js', '0'], {
    cwd: project,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(program, 'exit');
  try {
    let port: string | undefined;
    for await (const line of createInterface(program.stdout)) {
      port = /psql .*-p (\d+)/.exec(line)?.[1];
      if (port) break;
    }
    const query = "SELECT title FROM duplicates WHERE phone <> clean_phone('(202) 555-0137') ORDER BY 1";
    expect(run('psql', ['-XAt', '-h', '127.0.0.1', '-p', port, '-c', query, 'firesteel'])).toBe(
      'Copper Ladle, The\nNoodleworks\n',
    );
  } finally {
    program.kill('SIGINT');
  }
  expect(await exited).toEqual([0, null]);
});
