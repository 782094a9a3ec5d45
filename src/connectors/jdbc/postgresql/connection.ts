import { once } from 'node:events';
import type { Socket } from 'node:net';
import pg from 'pg';
import type { SqlError } from '../../../common/errors.js';
import { type Address, tlsOptionsOf } from '../server/address.js';
import {
  type Access,
  CANCEL_TIMEOUT_MS,
  type Cell,
  type Connection,
  connectError,
  type RowListener,
  remoteError,
} from '../server/connection.js';
import { PostgresqlCatalog } from './catalog.js';

/** Values are printed as the engine reads them. These last only for the transaction, which suits a pooler. */
const SETTINGS = [
  "TimeZone = 'UTC'",
  "DateStyle = 'ISO'",
  "IntervalStyle = 'postgres'",
  "bytea_output = 'hex'",
  'extra_float_digits = 3',
];

/** The extended protocol takes only one statement, so a user's query cannot end the read-only transaction. */
const TEXT_ROWS = { rowMode: 'array', queryMode: 'extended', types: { getTypeParser: () => String } } as const;

/** What the driver has and its declarations leave out. */
type Client = pg.Client & {
  readonly processID: number;
  readonly secretKey: number;
  readonly connectionParameters: { options?: string; replication?: string };
};
type CancelChannel = pg.Connection & {
  connect(port: number, host: string): void;
  cancel(processID: number, secretKey: number): void;
};

export async function connectToPostgresql(address: Address): Promise<Connection> {
  return new PostgresqlConnection(await openClient(address), address);
}

async function openClient(address: Address): Promise<Client> {
  const { host, port, user, password, database, tls } = address;
  const client = new pg.Client({
    host,
    port,
    user,
    database: database || user,
    // Given as a function, an empty one does not send the driver looking in the environment or in ~/.pgpass.
    password: () => password,
    ssl: tls !== 'disable' && tlsOptionsOf(address),
    sslnegotiation: 'postgres',
    application_name: address.applicationName,
    connectionTimeoutMillis: address.connectTimeoutMs,
    keepAlive: true,
  }) as Client;
  // The driver has taken these from PGOPTIONS and PGREPLICATION, which are meant for some other connection.
  client.connectionParameters.options = undefined;
  client.connectionParameters.replication = undefined;
  // An error also fails the statement that is under way, or the next one.
  client.on('error', () => {});
  try {
    await client.connect();
    return client;
  } catch (error) {
    client.connection.stream.destroy();
    const lacksTls = (error as Error).message.includes('does not support SSL');
    if (tls === 'prefer' && lacksTls) return openClient({ ...address, tls: 'disable' });
    throw connectError(address, error);
  }
}

export class PostgresqlConnection implements Connection {
  readonly catalog = new PostgresqlCatalog(this);
  isBusy = false;
  private closed?: Promise<void>;

  constructor(
    private readonly client: Client,
    private readonly address: Address,
  ) {}

  get socket(): Socket {
    return this.client.connection.stream as Socket;
  }

  async begin(access: Access): Promise<void> {
    const { searchPath } = this.address;
    const statements = [
      access === 'read' ? 'BEGIN READ ONLY' : 'BEGIN',
      ...SETTINGS.map((each) => `SET LOCAL ${each}`),
    ];
    await this.whileBusy(this.client.query(statements.join('; ')));
    if (searchPath) await this.run("SELECT pg_catalog.set_config('search_path', $1, true)", [searchPath]);
  }

  async run(sql: string, parameters: readonly Cell[] = []): Promise<string[][]> {
    return (await this.query(sql, parameters)).rows;
  }

  query(text: string, parameters: readonly Cell[] = []): Promise<pg.QueryArrayResult<string[]>> {
    return this.whileBusy(this.client.query<string[]>({ ...TEXT_ROWS, text, values: [...parameters] }));
  }

  /** All rows are asked for at once, since PostgreSQL gives a cursor no parallel plan. */
  stream(text: string, listener: RowListener): void {
    const query = new pg.Query<Cell[]>({ ...TEXT_ROWS, text } as pg.QueryConfig);
    query.on('row', (cells) => listener.row(cells));
    this.whileBusy(new Promise((resolve, reject) => query.on('end', resolve).on('error', reject))).then(
      () => listener.end(),
      (error: SqlError) => listener.fail(error),
    );
    this.client.query(query);
  }

  pause(): void {
    this.socket.pause();
  }

  resume(): void {
    this.socket.resume();
  }

  close(): Promise<void> {
    this.closed ??= this.isBusy ? this.cancel() : this.leave();
    return this.closed;
  }

  private async leave(): Promise<void> {
    this.resume();
    // A server that has gone silent would never answer the goodbye.
    const timer = setTimeout(() => this.socket.destroy(), CANCEL_TIMEOUT_MS);
    await this.client.end();
    clearTimeout(timer);
  }

  /** A server that is computing does not notice a closed socket, so it is also sent a CancelRequest. */
  private async cancel(): Promise<void> {
    const { client, address } = this;
    client.connection.stream.destroy();
    const channel = new pg.Connection() as CancelChannel;
    channel.on('error', () => {});
    channel.on('connect', () => channel.cancel(client.processID, client.secretKey));
    channel.connect(address.port, address.host);
    await once(channel, 'end', { signal: AbortSignal.timeout(CANCEL_TIMEOUT_MS) }).catch(() => {});
    channel.stream.destroy();
  }

  private async whileBusy<T>(work: Promise<T>): Promise<T> {
    this.isBusy = true;
    try {
      return await work;
    } catch (error) {
      const reported = error instanceof pg.DatabaseError ? error : undefined;
      throw remoteError(this.address, error as Error, reported?.code, reported?.detail);
    } finally {
      this.isBusy = false;
    }
  }
}
