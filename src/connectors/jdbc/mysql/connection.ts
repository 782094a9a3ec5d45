// MySQL and MariaDB.
import { isIP, type Socket } from 'node:net';
import mysql from 'mysql2';
import { type SqlError, SqlState, unsupported } from '../../../common/errors.js';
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
import { MysqlCatalog } from './catalog.js';

const SETTINGS = [
  // A server may be set to pass over the character set that a client asks for as it connects.
  'NAMES utf8mb4',
  "time_zone = '+00:00'",
  // Otherwise IS NULL may match the last id that was made.
  'sql_auto_is_null = 0',
  // A server may be set to cut every result short.
  'sql_select_limit = 18446744073709551615',
  // By default, the server gives up on a reader that has paused for a minute.
  'net_write_timeout = 86400',
  // Room for all of any text that the planner sorts or groups by.
  'max_sort_length = 4096',
];
/** Otherwise a value that does not fit its column is cut down with a warning. */
const STRICT_WRITES = "sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_ALL_TABLES')";

/** Whatever a JavaScript number could not hold exactly is left as text. */
const EXACT_ROWS = { rowsAsArray: true, supportBigNumbers: true, dateStrings: true, jsonStrings: true } as const;

/** MySQL's own SQLSTATEs are coarser than PostgreSQL's, or differ from them. */
const STATES_BY_NUMBER: Readonly<Record<number, string>> = {
  1044: SqlState.insufficientPrivilege,
  1048: SqlState.notNullViolation,
  1050: SqlState.duplicateTable,
  1054: SqlState.undefinedColumn,
  1060: SqlState.duplicateColumn,
  1062: SqlState.uniqueViolation,
  1064: SqlState.syntaxError,
  1142: SqlState.insufficientPrivilege,
  1146: SqlState.undefinedTable,
  1317: SqlState.queryCanceled,
  1364: SqlState.notNullViolation,
  1927: SqlState.connectionFailure,
};

/** The driver's declarations leave out its socket. */
type Client = mysql.Connection & { readonly stream: Socket };

export async function connectToMysql(address: Address): Promise<Connection> {
  // The driver would check the certificate against the name localhost.
  if (address.tls === 'verify-full' && isIP(address.host)) {
    throw unsupported('verifying a MySQL server by its IP address', { hint: 'Use its name, or sslmode=verify-ca.' });
  }
  return new MysqlConnection(await openClient(address), address);
}

async function openClient(address: Address): Promise<Client> {
  const { host, port, user, password, database, tls } = address;
  const { rejectUnauthorized } = tlsOptionsOf(address);
  const ssl = { ca: address.authorities, rejectUnauthorized, verifyIdentity: tls === 'verify-full' };
  const client = mysql.createConnection({
    ...EXACT_ROWS,
    host,
    port,
    user,
    password,
    database: database || undefined,
    charset: 'UTF8MB4_GENERAL_CI',
    ssl: tls === 'disable' ? undefined : ssl,
    connectTimeout: address.connectTimeoutMs,
    // A server must not be able to ask for our files.
    flags: ['-LOCAL_FILES'],
  }) as Client;
  try {
    await new Promise((resolve, reject) => client.once('connect', resolve).on('error', reject));
    return client;
  } catch (error) {
    client.stream.destroy();
    const lacksTls = (error as mysql.QueryError).code === 'HANDSHAKE_NO_SSL_SUPPORT';
    if (tls === 'prefer' && lacksTls) return openClient({ ...address, tls: 'disable' });
    throw connectError(address, error);
  }
}

export class MysqlConnection implements Connection {
  readonly catalog = new MysqlCatalog(this);
  /** Fails the statement that is under way. The driver does not tell a streamed one that the connection is gone. */
  private interrupt?: (error: Error) => void;
  private closed?: Promise<void>;

  constructor(
    private readonly client: Client,
    readonly address: Address,
  ) {
    client.on('error', (error) => this.interrupt?.(error));
  }

  get socket(): Socket {
    return this.client.stream;
  }

  get isBusy(): boolean {
    return this.interrupt !== undefined;
  }

  async begin(access: Access): Promise<void> {
    await this.run(`SET ${[...SETTINGS, ...(access === 'write' ? [STRICT_WRITES] : [])].join(', ')}`);
    await this.run(access === 'read' ? 'START TRANSACTION READ ONLY' : 'START TRANSACTION');
  }

  async run(sql: string, parameters: readonly Cell[] = []): Promise<Cell[][]> {
    return (await this.query(sql, parameters)).rows;
  }

  query(sql: string, parameters: readonly Cell[] = []): Promise<{ rows: Cell[][]; fields: mysql.FieldPacket[] }> {
    return this.whileBusy((resolve, reject) => {
      const done = (error: Error | null, rows: unknown, fields: mysql.FieldPacket[]): void =>
        error ? reject(error) : resolve({ rows: Array.isArray(rows) ? rows : [], fields });
      if (parameters.length === 0) this.client.query(sql, done);
      else this.client.execute(sql, [...parameters], done);
    });
  }

  stream(sql: string, listener: RowListener): void {
    this.whileBusy<void>((resolve, reject) => {
      const query = this.client.query(sql);
      query.on('result', (cells) => listener.row(cells as unknown as Cell[]));
      query.on('error', reject).on('end', resolve);
    }).then(
      () => listener.end(),
      (error: SqlError) => listener.fail(error),
    );
  }

  pause(): void {
    this.client.pause();
  }

  resume(): void {
    this.client.resume();
  }

  close(): Promise<void> {
    this.closed ??= this.isBusy ? this.cancel() : leave(this.client);
    return this.closed;
  }

  /** A server that is computing does not notice a closed socket, so it is also told over a second connection. */
  private async cancel(): Promise<void> {
    const { threadId } = this.client;
    this.interrupt?.(new Error('the statement was stopped'));
    this.client.destroy();
    this.client.stream.destroy();
    const other = await openClient({ ...this.address, connectTimeoutMs: CANCEL_TIMEOUT_MS }).catch(() => undefined);
    if (!other) return;
    await new Promise((resolve) => other.query({ sql: `KILL ${threadId}`, timeout: CANCEL_TIMEOUT_MS }, resolve));
    await leave(other);
  }

  private async whileBusy<T>(
    start: (resolve: (result: T) => void, reject: (error: Error) => void) => void,
  ): Promise<T> {
    try {
      return await new Promise<T>((resolve, reject) => {
        this.interrupt = reject;
        start(resolve, reject);
      });
    } catch (error) {
      const { errno = 0, sqlState } = error as mysql.QueryError;
      throw remoteError(this.address, error as Error, STATES_BY_NUMBER[errno] ?? (sqlState || undefined));
    } finally {
      this.interrupt = undefined;
    }
  }
}

/** Says goodbye, since the server counts a connection that is merely closed as aborted. */
async function leave(client: Client): Promise<void> {
  client.resume();
  await new Promise((resolve) => client.end(resolve));
  client.stream.destroySoon();
}
