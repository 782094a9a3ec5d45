// A real MariaDB server for one test run, on loopback, with its data in a temporary folder.
import { execFile, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import mysql from 'mysql2/promise';
import { awaitDatabase, removeFolder } from './database-process.js';
import { freePort } from './postgres.js';

const HOST = '127.0.0.1';
/** Debian keeps the server off an ordinary user's path. */
const env = { ...process.env, PATH: [process.env.PATH, '/usr/sbin'].join(delimiter) };

interface MariadbServer {
  config: { host: string; port: number; user: string; password: string; database: string };
  connect(): Promise<mysql.Connection>;
  /** Ends the server and removes its data. */
  stop(): Promise<void>;
}

/** Its text is compared without regard to case, and its zone is not UTC, so that neither can go unnoticed. */
export async function startMariadb(moreSettings: readonly string[] = []): Promise<MariadbServer> {
  const folder = mkdtempSync(join(tmpdir(), 'firesteel-mariadb-'));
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
    removeFolder(folder);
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
  const connect = async () => {
    const client = await mysql.createConnection({ ...config, multipleStatements: true });
    await client.query('SET NAMES utf8mb4');
    return client;
  };
  return { config, connect, stop: await awaitDatabase({ server, folder, signal: 'SIGKILL', connect }) };
}
