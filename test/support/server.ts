// Servers on loopback for tests, and clients for them.

import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { connect as connectSocket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import pg from 'pg';
import { parse, serialize } from 'pg-protocol';
import { Server, type ServerOptions } from '../../dist/server/server.js';
import type { InstanceOptions } from '../../dist/session/instance.js';
import { openInstance } from './sql.js';

export const COMMAND = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
export const EXAMPLE_DATA = fileURLToPath(new URL('../../examples/data', import.meta.url));

const HOST = '127.0.0.1';

interface TestServer {
  port: number;
  /** Errors that the server took for its own fault. */
  faults: Error[];
  close(): Promise<void>;
}

/** A server in this process. */
export async function startServer(
  options?: Partial<InstanceOptions>,
  serverOptions?: ServerOptions,
): Promise<TestServer> {
  const instance = openInstance(options);
  const faults: Error[] = [];
  const server = new Server(instance, (fault) => faults.push(fault), serverOptions);
  const close = async () => {
    await server.close();
    await instance.close();
  };
  return { port: await server.listen(HOST, 0), faults, close };
}

/** `firesteel serve` in a process of its own. */
export async function spawnServer(
  args: string[],
  variables: Record<string, string> = {},
): Promise<{ port: number; output: string; child: ChildProcess }> {
  const scratch = args.includes('--data-dir') ? undefined : mkdtempSync(join(tmpdir(), 'firesteel-data-'));
  const folder = scratch ? ['--data-dir', scratch] : [];
  const child = spawn(process.execPath, [COMMAND, 'serve', '--port', '0', ...folder, ...args], {
    stdio: ['ignore', 'pipe', 'inherit'],
    env: { ...process.env, ...variables },
  });
  if (scratch) child.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
  let output = '';
  return new Promise((resolve, reject) => {
    child.on('exit', (code) => reject(new Error(`the server exited with ${code}`)));
    child.stdout.on('data', (chunk) => {
      output += chunk;
      const port = / -p (\d+) /.exec(output)?.[1];
      if (port) resolve({ port: Number(port), output, child });
    });
  });
}

export async function connectClient(port: number, config: pg.ClientConfig = {}): Promise<pg.Client> {
  const client = new pg.Client({ host: HOST, port, user: 'tester', database: 'firesteel', ...config });
  client.on('error', () => {});
  await client.connect();
  return client;
}

export type Reply = { name: string } & Record<string, any>;

/** Speaks message by message, with pg-protocol as the independent peer. */
export class RawClient {
  readonly socket;
  readonly closed: Promise<unknown>;
  /** What the server said at start-up. */
  hello: Reply[] = [];
  private replies: Reply[] = [];
  private wake = () => {};

  constructor(port: number) {
    this.socket = connectSocket(port, HOST).on('error', () => {});
    this.closed = new Promise((resolve) => this.socket.on('close', resolve)).then(() => this.wake());
    parse(this.socket, (reply: Reply) => {
      // A chunk points into the parser's buffer, which it reuses.
      this.replies.push(reply.chunk ? { ...reply, chunk: Buffer.from(reply.chunk) } : reply);
      this.wake();
    });
  }

  static async open(port: number, parameters: Record<string, string> = {}): Promise<RawClient> {
    const client = new RawClient(port);
    await once(client.socket, 'connect');
    client.hello = await client.exchange(serialize.startup({ user: 'tester', ...parameters }));
    return client;
  }

  /** The replies up to the first of this name, or up to the end of the connection. */
  async until(name: string): Promise<Reply[]> {
    for (;;) {
      const index = this.replies.findIndex((reply) => reply.name === name);
      if (index >= 0 || this.socket.closed) return this.replies.splice(0, index < 0 ? Infinity : index + 1);
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
  }

  exchange(...messages: Buffer[]): Promise<Reply[]> {
    this.socket.write(Buffer.concat(messages));
    return this.until('readyForQuery');
  }

  query(sql: string): Promise<Reply[]> {
    return this.exchange(serialize.query(sql));
  }
}

export const namesOf = (replies: Reply[]): string => replies.map((reply) => reply.name).join(' ');
export const errorOf = (replies: Reply[]): Reply | undefined => replies.find((reply) => reply.name === 'error');
export const rowsOf = (replies: Reply[]): (string | null)[][] =>
  replies.filter((reply) => reply.name === 'dataRow').map((reply) => reply.fields);
