// The two kinds of server behind one interface, with what each spells in its own way.
import { startMariadb } from '../../support/mariadb.js';
import { startPostgres } from '../../support/postgres.js';

export interface Database {
  url: string;
  user: string;
  password: string;
  /** Runs statements on the server itself, and gives the rows of the last. */
  run(sql: string): Promise<unknown[][]>;
  /** The ids of the connections, other than that of `run`, that are in a statement with this text. */
  busyWith(text: string): Promise<unknown[]>;
  isConnected(id: unknown): Promise<boolean>;
  kill(id: unknown): Promise<unknown>;
  stop(): Promise<void>;
}

export async function postgresql(): Promise<Database> {
  const server = await startPostgres();
  const client = await server.connect();
  const { host, port, user = '', password, database } = server.config;
  const run = async (text: string) => [await client.query({ text, rowMode: 'array' })].flat().at(-1)?.rows ?? [];
  await run(`ALTER ROLE ${user} SET TimeZone = 'Asia/Kolkata'; ALTER ROLE ${user} SET DateStyle = 'German'`);
  const others = "SELECT pid FROM pg_stat_activity WHERE pid <> pg_backend_pid() AND state = 'active'";
  return {
    url: `jdbc:postgresql://${host}:${port}/${database}`,
    user,
    password: String(password),
    run,
    busyWith: async (text) => (await run(`${others} AND query LIKE '%${text}%'`)).flat(),
    isConnected: async (id) => (await run(`SELECT FROM pg_stat_activity WHERE pid = ${id}`)).length > 0,
    kill: (id) => run(`SELECT pg_terminate_backend(${id})`),
    stop: () => server.stop(),
  };
}

export async function mariadb(settings: readonly string[] = []): Promise<Database> {
  const server = await startMariadb(settings);
  const client = await server.connect();
  const { host, port, user, password, database } = server.config;
  const run = async (sql: string) => (await client.query({ sql, rowsAsArray: true }))[0] as unknown[][];
  const others = 'SELECT id FROM information_schema.processlist WHERE id <> connection_id()';
  return {
    url: `jdbc:mysql://${host}:${port}/${database}`,
    user,
    password,
    run,
    busyWith: async (text) => (await run(`${others} AND info LIKE '%${text}%'`)).flat(),
    isConnected: async (id) => (await run(`${others} AND id = ${id}`)).length > 0,
    kill: (id) => run(`KILL ${id}`),
    async stop() {
      await client.end();
      await server.stop();
    },
  };
}
