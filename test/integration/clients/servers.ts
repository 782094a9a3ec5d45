// Firesteel and a real PostgreSQL with the same objects, so that a client's view of one can be checked by the other.
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import pg from 'pg';
import { startPostgres } from '../../support/postgres.js';
import { spawnServer } from '../../support/server.js';

export const PROGRAMS = fileURLToPath(new URL('programs', import.meta.url));
/** Where .ci/install-clients puts things. */
export const INSTALLED = fileURLToPath(new URL('../../../.cache/clients', import.meta.url));
export const PYTHON = join(INSTALLED, 'python/bin/python');

/** The name of the database, of the user, and so of the owner of every object. */
const NAME = 'firesteel';

export interface Target {
  host: string;
  port: number;
  user: string;
  password: string;
  database: string;
}

export interface Servers {
  firesteel: Target;
  postgres: Target;
  /** What `look` finds on Firesteel, and on PostgreSQL. */
  both<T>(look: (target: Target) => Promise<T>): Promise<[T, T]>;
  stop(): Promise<void>;
}

export async function startServers(): Promise<Servers> {
  const [ours, theirs] = await Promise.all([spawnServer([]), startPostgres()]);
  const postgres = { ...(theirs.config as Target), user: NAME, database: NAME };
  const firesteel = { ...postgres, port: ours.port };
  const stop = async () => {
    ours.child.kill();
    await Promise.all([once(ours.child, 'exit'), theirs.stop()]);
  };
  const both: Servers['both'] = (look) => Promise.all([look(firesteel), look(postgres)]);
  try {
    await withClient(theirs.config as Target, async (client) => {
      await client.query(`CREATE ROLE ${NAME} SUPERUSER LOGIN PASSWORD '${postgres.password}'`);
      await client.query(`CREATE DATABASE ${NAME} OWNER ${NAME}`);
    });
    const objects = readFileSync(new URL('objects.sql', import.meta.url), 'utf8');
    await both((target) => withClient(target, (client) => client.query(objects)));
  } catch (error) {
    await stop();
    throw error;
  }
  return { firesteel, postgres, both, stop };
}

export async function withClient<T>(target: Target, use: (client: pg.Client) => Promise<T>): Promise<T> {
  const client = new pg.Client(target);
  await client.connect();
  try {
    return await use(client);
  } finally {
    await client.end();
  }
}

/** Runs a program that finds its server by libpq's variables, and gives what it printed. */
export async function run(target: Target, command: string, args: string[]): Promise<string> {
  const env = {
    ...process.env,
    PGHOST: target.host,
    PGPORT: String(target.port),
    PGUSER: target.user,
    PGPASSWORD: target.password,
    PGDATABASE: target.database,
    PYTHONDONTWRITEBYTECODE: '1',
    LC_ALL: 'C.UTF-8',
    TZ: 'UTC',
  };
  try {
    return (await promisify(execFile)(command, args, { env })).stdout;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    throw new Error(`${command} is missing. Run .ci/install-clients.`);
  }
}
