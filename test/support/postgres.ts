// A real PostgreSQL server for one test run, on loopback, with its data in a temporary folder.
import { execFileSync, type SpawnOptions, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import pg from 'pg';
import { awaitDatabase, removeFolder } from './database-process.js';

const HOST = '127.0.0.1';
const USER = 'postgres';
/** Debian keeps the server's programs off the path, in a folder for each version. */
const DEBIAN_FOLDER = '/usr/lib/postgresql';

interface PostgresServer {
  config: pg.ClientConfig;
  connect(): Promise<pg.Client>;
  /** Ends the server and removes its data. */
  stop(): Promise<void>;
}

/** The folder that holds initdb and postgres: POSTGRES_BIN, else one on the path, else Debian's newest. */
function findPostgres(): string | undefined {
  const versions = existsSync(DEBIAN_FOLDER) ? readdirSync(DEBIAN_FOLDER).sort((a, b) => Number(b) - Number(a)) : [];
  const { POSTGRES_BIN, PATH = '' } = process.env;
  const usual = [...PATH.split(delimiter), ...versions.map((version) => join(DEBIAN_FOLDER, version, 'bin'))];
  const folders = POSTGRES_BIN ? [POSTGRES_BIN] : usual;
  return folders.find((folder) => ['initdb', 'postgres'].every((program) => existsSync(join(folder, program))));
}

/** Its text is UTF-8 and sorts by code point, and its zone is UTC, as in Firesteel. */
export async function startPostgres(): Promise<PostgresServer> {
  const programs = findPostgres();
  if (!programs)
    throw new Error('PostgreSQL is not installed. Install it, or set POSTGRES_BIN to the folder of initdb.');
  const folder = mkdtempSync(join(tmpdir(), 'firesteel-postgres-'));
  const options = { cwd: folder, ...serverAccount() };
  const config = { host: HOST, port: await freePort(), user: USER, password: randomUUID(), database: 'postgres' };
  try {
    createCluster(programs, config.password, options);
  } catch (error) {
    removeFolder(folder);
    throw error;
  }

  const settings = [
    `listen_addresses=${HOST}`,
    `port=${config.port}`,
    'unix_socket_directories=',
    'fsync=off',
    'timezone=UTC',
  ];
  const args = ['-D', 'data', ...settings.flatMap((setting) => ['-c', setting])];
  const server = spawn(join(programs, 'postgres'), args, { ...options, stdio: ['ignore', 'ignore', 'pipe'] });
  const connect = async () => {
    const client = new pg.Client(config).on('error', () => {});
    await client.connect();
    return client;
  };
  // SIGQUIT is PostgreSQL's immediate shutdown.
  return { config, connect, stop: await awaitDatabase({ server, folder, signal: 'SIGQUIT', connect }) };
}

/** PostgreSQL refuses to run as root, so root runs it as the postgres user. */
function serverAccount(): Pick<SpawnOptions, 'uid' | 'gid'> {
  if (process.getuid?.() !== 0) return {};
  const [uid, gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, USER], { encoding: 'utf8' })));
  return { uid, gid };
}

function createCluster(programs: string, password: string, options: { cwd: string; uid?: number; gid?: number }): void {
  writeFileSync(join(options.cwd, 'password'), password);
  if (options.uid !== undefined && options.gid !== undefined) {
    for (const path of [options.cwd, join(options.cwd, 'password')]) chownSync(path, options.uid, options.gid);
  }
  const access = ['--username', USER, '--pwfile', 'password', '--auth', 'scram-sha-256'];
  const text = ['--encoding', 'UTF8', '--locale', 'C', '--lc-ctype', 'C.UTF-8'];
  execFileSync(join(programs, 'initdb'), ['-D', 'data', '--no-sync', ...access, ...text], {
    ...options,
    stdio: 'pipe',
  });
}

export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, HOST);
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}
