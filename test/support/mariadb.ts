// A real MariaDB server for one test run, on loopback, with its data in a temporary folder.
import { execFile, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import mysql from 'mysql2/promise';
import { freePort } from './postgres.js';

const HOST = '127.0.0.1';
const START_TIMEOUT_MS = 60_000;
/** Debian keeps the server off an ordinary user's path. */
const env = { ...process.env, PATH: [process.env.PATH, '/usr/sbin'].join(delimiter) };

export interface MariadbServer {
  config: { host: string; port: number; user: string; password: string; database: string };
  connect(): Promise<mysql.Connection>;
  /** Ends the server and removes its data. */
  stop(): Promise<void>;
}

/** Its text is compared without regard to case, and its zone is not UTC, so that neither can go unnoticed. */
export async function startMariadb(moreSettings: readonly string[] = []): Promise<MariadbServer> {
  const folder = mkdtempSync(join(tmpdir(), 'firesteel-mariadb-'));
  const removeFolder = () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  const config = { host: HOST, port: await freePort(), user: 'tester', password: randomUUID(), database: 'shop' };
  const common = [
    '--no-defaults',
    `--datadir=${folder}/data`,
    `--user=${userInfo().username}`,
    '--innodb-log-file-size=8M',
  ];
  try {
    await promisify(execFile)('mariadb-install-db', [...common, '--skip-test-db', '--skip-name-resolve'], { env });
  } catch (cause) {
    removeFolder();
    throw new Error('MariaDB could not be set up. Install mariadb-server-core and mariadb-client-core.', { cause });
  }
  const setup = [
    `CREATE DATABASE ${config.database} CHARACTER SET utf8mb4 COLLATE utf8mb4_general_ci;`,
    `GRANT ALL ON *.* TO ${config.user}@'${HOST}' IDENTIFIED BY '${config.password}';`,
  ];
  writeFileSync(join(folder, 'setup.sql'), setup.join('\n'));

  const settings = [
    `--bind-address=${HOST}`,
    `--port=${config.port}`,
    `--socket=${folder}/socket`,
    `--init-file=${folder}/setup.sql`,
    '--skip-name-resolve',
    '--default-time-zone=+05:30',
    '--sql-mode=STRICT_TRANS_TABLES,ONLY_FULL_GROUP_BY',
    '--innodb-flush-log-at-trx-commit=0',
  ];
  const server = spawn('mariadbd', [...common, ...settings, ...moreSettings], {
    env,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let log = '';
  server.stderr.on('data', (chunk) => {
    log = `${log}${chunk}`.slice(-4000);
  });
  const exited = once(server, 'exit');
  const abandon = () => {
    server.kill('SIGKILL');
    removeFolder();
  };
  process.once('exit', abandon);

  const stop = async () => {
    process.off('exit', abandon);
    server.kill('SIGKILL');
    await exited;
    removeFolder();
  };
  const connect = () => mysql.createConnection({ ...config, multipleStatements: true });
  for (const deadline = Date.now() + START_TIMEOUT_MS; server.exitCode === null && Date.now() < deadline; ) {
    const client = await connect().catch(() => setTimeout(100, undefined));
    if (!client) continue;
    await client.end();
    return { config, connect, stop };
  }
  await stop();
  throw new Error(`MariaDB did not start:\n${log}`);
}
