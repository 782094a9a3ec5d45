// A user's project outside the checkout, and the two ways to get the package into it.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

export const SLOW = 900_000;

const LTS_NODE = resolve('.cache/node-lts/node_modules/node/bin/node');

export function ltsNode(): string {
  if (fs.existsSync(LTS_NODE)) return LTS_NODE;
  throw new Error('The long-term release of Node is not installed. Run .ci/install-node-lts.');
}

function run(command: string, args: string[], cwd: string, env = process.env): string {
  try {
    return execFileSync(command, args, { cwd, env, encoding: 'utf8', timeout: SLOW, stdio: 'pipe' });
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}

export function packTarball(folder: string): string {
  run('npm', ['pack', '--pack-destination', folder], '.');
  return join(folder, fs.readdirSync(folder)[0]);
}

/** A new repository, so that changes that are not committed yet are tried too. */
export function makeGitUrl(folder: string): string {
  const files = run('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], '.').split('\0');
  for (const file of files.filter(fs.existsSync)) fs.cpSync(file, join(folder, file));
  run('git', ['init'], folder);
  run('git', ['add', '.'], folder);
  run('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', 'commit', '-m', 'All'], folder);
  return `git+${pathToFileURL(folder)}`;
}

export class Project {
  readonly env: NodeJS.ProcessEnv;

  constructor(
    readonly folder: string,
    node: string,
  ) {
    const path = [join(folder, 'node_modules/.bin'), dirname(node), process.env.PATH].join(delimiter);
    this.env = {
      ...process.env,
      PATH: path,
      // SQLite's addon is compiled for this Node, from its own headers. Unoptimized, that takes seconds.
      npm_config_build_from_source: 'true',
      npm_config_nodedir: dirname(dirname(node)),
      CFLAGS: '-O0',
      CXXFLAGS: '-O0',
    };
  }

  run(command: string, ...args: string[]): string {
    return run(command, args, this.folder, this.env);
  }

  install(source: string): void {
    fs.writeFileSync(join(this.folder, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
    const { version } = JSON.parse(fs.readFileSync('node_modules/@types/node/package.json', 'utf8'));
    this.run('npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source, `@types/node@${version}`);
  }

  /** The examples, and the checks of the API's types, against the installed declarations. */
  compileExamples(): void {
    fs.cpSync('examples', join(this.folder, 'examples'), { recursive: true });
    fs.cpSync('test/dataset/types.ts', join(this.folder, 'types.ts'));
    const compilerOptions = { strict: true, module: 'NodeNext', target: 'ES2022', types: ['node'] };
    fs.writeFileSync(join(this.folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
    this.run(resolve('node_modules/.bin/tsc'));
  }

  packageFiles(): string[] {
    const folder = join(this.folder, 'node_modules/firesteel');
    const names = fs.readdirSync(folder, { recursive: true, encoding: 'utf8' });
    return names.filter((name) => !name.startsWith('node_modules') && fs.statSync(join(folder, name)).isFile());
  }
}
