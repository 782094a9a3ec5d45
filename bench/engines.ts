// The engines that are compared. Each gives its rows as text.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { DuckDBInstance } from '@duckdb/node-api';
import pg from 'pg';
import { freePort } from '../test/support/postgres.js';

export type TextRows = (string | null)[][];

export interface Engine {
  rows(sql: string): Promise<TextRows>;
  close(): Promise<void>;
}

const COMMAND = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));

export interface FiresteelOptions {
  /** The URL of a cluster that has `root` too. */
  readonly spark?: string;
  readonly root: string;
  readonly threads: number;
  readonly memoryLimit?: string;
}

export interface Firesteel extends Engine {
  readonly config: pg.ClientConfig;
  readonly client: pg.Client;
  connect(): Promise<pg.Client>;
  peakMemory(): string;
}

/** A server of its own, reached over the wire like any client would. */
export async function startFiresteel({ root, threads, memoryLimit, spark }: FiresteelOptions): Promise<Firesteel> {
  const port = await freePort();
  const dataDir = fs.mkdtempSync(path.join(os.tmpdir(), 'firesteel-bench-'));
  const flags = { port, root, threads, 'data-dir': dataDir, ...(memoryLimit && { 'memory-limit': memoryLimit }) };
  const args = Object.entries(flags).map(([name, value]) => `--${name}=${value}`);
  if (spark) args.push(`--spark=${spark}`, `--shared=${root}`);
  const server = spawn(process.execPath, [COMMAND, 'serve', ...args], { stdio: ['ignore', 'ignore', 'inherit'] });
  const kill = (): boolean => server.kill();
  process.on('exit', kill);
  const config = { host: '127.0.0.1', port, user: 'bench', database: 'firesteel' };
  const connect = (): Promise<pg.Client> => connectOnceUp(config, () => server.exitCode === null);
  const client = await connect();
  return {
    config,
    client,
    connect,
    rows: async (text) => (await client.query({ text, rowMode: 'array' })).rows,
    peakMemory: () => peakMemoryOf(server.pid as number),
    async close() {
      await client.end();
      process.off('exit', kill);
      kill();
      await once(server, 'exit');
      fs.rmSync(dataDir, { recursive: true });
    },
  };
}

function peakMemoryOf(processId: number): string {
  const status = `/proc/${processId}/status`;
  const kilobytes = fs.existsSync(status) && /VmHWM:\s*(\d+)/.exec(fs.readFileSync(status, 'utf8'))?.[1];
  return kilobytes ? `${(Number(kilobytes) / 2 ** 20).toFixed(2)} GB` : 'known only on Linux';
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

async function connectOnceUp(config: pg.ClientConfig, isStarting: () => boolean): Promise<pg.Client> {
  const types = { getTypeParser: () => (text: string) => text } as pg.CustomTypesConfig;
  for (; ; await sleep(5)) {
    const client = new pg.Client({ ...config, types });
    try {
      await client.connect();
      return client;
    } catch (error) {
      if (!isStarting()) throw error;
    }
  }
}
