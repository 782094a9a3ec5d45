// The engines that are compared. Each gives its rows as text.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { DuckDBInstance } from '@duckdb/node-api';
import pg from 'pg';

export type TextRows = (string | null)[][];

export interface Engine {
  rows(sql: string): Promise<TextRows>;
  close(): Promise<void>;
}

const COMMAND = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));

/** A server of its own, reached over the wire like any client would. */
export async function startFiresteel(root: string, threads: number): Promise<Engine> {
  const port = await freePort();
  const dataDir = fs.mkdtempSync(path.join(os.tmpdir(), 'firesteel-bench-'));
  const args = [
    COMMAND,
    'serve',
    '--port',
    String(port),
    '--data-dir',
    dataDir,
    '--root',
    root,
    '--threads',
    String(threads),
  ];
  const server = spawn(process.execPath, args, { stdio: ['ignore', 'ignore', 'inherit'] });
  const kill = (): boolean => server.kill();
  process.on('exit', kill);
  const client = await connect(port, () => server.exitCode === null);
  return {
    rows: async (text) => (await client.query({ text, rowMode: 'array' })).rows,
    async close() {
      await client.end();
      process.off('exit', kill);
      kill();
      await once(server, 'exit');
      fs.rmSync(dataDir, { recursive: true });
    },
  };
}

export async function startDuckDb(threads: number): Promise<Engine> {
  const options = { threads: String(threads), autoinstall_known_extensions: 'false' };
  const instance = await DuckDBInstance.create(':memory:', options);
  const connection = await instance.connect();
  // PostgreSQL's rules, which Firesteel follows by default.
  await connection.run("SET default_null_order = 'nulls_last_on_asc_first_on_desc'; SET integer_division = true");
  return {
    async rows(sql) {
      const rows = (await connection.runAndReadAll(sql)).getRows();
      return rows.map((row) => row.map((value) => (value === null ? null : String(value))));
    },
    async close() {
      connection.closeSync();
      instance.closeSync();
    },
  };
}

async function connect(port: number, isStarting: () => boolean): Promise<pg.Client> {
  const types = { getTypeParser: () => (text: string) => text } as pg.CustomTypesConfig;
  for (; ; await sleep(5)) {
    const client = new pg.Client({ host: '127.0.0.1', port, user: 'bench', database: 'firesteel', types });
    try {
      await client.connect();
      return client;
    } catch (error) {
      if (!isStarting()) throw error;
    }
  }
}

async function freePort(): Promise<number> {
  const probe = net.createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as net.AddressInfo;
  await once(probe.close(), 'close');
  return port;
}
