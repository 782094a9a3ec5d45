// Installs Apache Superset into .cache, and runs it on loopback.
import { execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const pathOf = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

export const CACHE = pathOf('../../.cache/superset');
const REQUIREMENTS = pathOf('requirements.txt');
/** Superset's own database with one user in it. Making it takes a minute, so each run starts from a copy. */
const TEMPLATE = join(CACHE, 'home');
const STAMP = join(CACHE, 'installed.txt');

export const LOGIN = { username: 'admin', password: 'only-for-this-test' };

function environmentFor(home: string): NodeJS.ProcessEnv {
  return {
    ...process.env,
    SUPERSET_HOME: home,
    SUPERSET_CONFIG_PATH: pathOf('superset_config.py'),
    SUPERSET_SECRET_KEY: randomBytes(32).toString('hex'),
    SCARF_ANALYTICS: 'false',
  };
}

function install(): void {
  const wanted = readFileSync(REQUIREMENTS, 'utf8');
  if (existsSync(STAMP) && readFileSync(STAMP, 'utf8') === wanted) return;
  const options = { env: environmentFor(TEMPLATE), maxBuffer: 1 << 26, stdio: 'pipe' } as const;
  const run = (program: string, ...args: string[]) => execFileSync(join(CACHE, 'bin', program), args, options);
  execFileSync('python3', ['-m', 'venv', CACHE]);
  run('pip', 'install', '--quiet', '--requirement', REQUIREMENTS);
  rmSync(TEMPLATE, { recursive: true, force: true });
  mkdirSync(TEMPLATE);
  run('superset', 'db', 'upgrade');
  const user = { ...LOGIN, firstname: 'Test', lastname: 'Test', email: 'test@example.invalid' };
  run('superset', 'fab', 'create-admin', ...Object.entries(user).map(([key, value]) => `--${key}=${value}`));
  run('superset', 'init');
  writeFileSync(STAMP, wanted);
}

export interface Superset {
  url: string;
  /** Calls its REST API as the user LOGIN. With a body it is a POST. */
  call(path: string, body?: object): Promise<any>;
  stop(): Promise<void>;
}

export async function startSuperset(home: string): Promise<Superset> {
  install();
  cpSync(TEMPLATE, home, { recursive: true });
  const args = [
    '--bind=127.0.0.1:0',
    '--no-control-socket',
    '--threads=4',
    '--timeout=300',
    'superset.app:create_app()',
  ];
  const child = spawn(join(CACHE, 'bin/gunicorn'), args, {
    env: environmentFor(home),
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const exited = once(child, 'exit');
  const stop = async () => {
    child.kill('SIGINT');
    await exited;
  };
  let log = '';
  const url = await new Promise<string>((resolve, reject) => {
    exited.then(() => reject(new Error(`Superset exited:\n${log}`)), reject);
    child.stderr.on('data', (chunk) => {
      log += chunk;
      const address = /Listening at: (\S+) /.exec(log)?.[1];
      if (address) resolve(address);
    });
  });

  const headers: Record<string, string> = { 'Content-Type': 'application/json' };
  const call: Superset['call'] = async (path, body) => {
    const request = { method: body ? 'POST' : 'GET', headers, body: JSON.stringify(body) };
    const response = await fetch(`${url}/api/v1/${path}`, request);
    if (response.ok) return response.json();
    throw new Error(`${path} gave ${response.status}: ${await response.text()}\n${log.slice(-3000)}`);
  };
  try {
    headers.Authorization = `Bearer ${(await call('security/login', { ...LOGIN, provider: 'db' })).access_token}`;
  } catch (error) {
    await stop();
    throw error;
  }
  return { url, call, stop };
}
