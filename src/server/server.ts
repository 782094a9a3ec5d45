import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, isIPv4, type Socket } from 'node:net';
import { SqlError, SqlState, toSqlError } from '../common/errors.js';
import type { Instance } from '../session/instance.js';
import { type ClientAddress, Session } from '../session/session.js';
import { authenticate } from './authentication.js';
import type { Certificate } from './certificate.js';
import { Connection } from './connection.js';
import { Conversation } from './conversation.js';
import { listenOn } from './listen.js';
import { type CancelRequest, readStartup, type SessionRequest } from './startup.js';

export interface ServerOptions {
  /** Without one, requests for TLS are declined. */
  readonly certificate?: Certificate;
  readonly requireTls?: boolean;
  readonly maxConnections?: number;
  /** Every client is a reader, whatever its name: the administrator is the program that embeds the server. */
  readonly onlyReaders?: boolean;
  /** From connecting to being let in. */
  readonly authenticationTimeoutMs?: number;
  readonly onConnection?: (event: ConnectionEvent) => void;
}

export interface ConnectionEvent {
  readonly kind: 'opened' | 'closed' | 'refused';
  readonly client: ClientAddress;
  readonly session?: Session;
  readonly error?: SqlError;
}

interface Client {
  readonly session: Session;
  readonly conversation: Conversation;
  /** Proves that a cancel request comes from the session's client. */
  readonly secret: number;
}

/** Readers cannot take these, so that the administrator can always get in. */
const RESERVED_CONNECTIONS = 3;
/** How many clients may be waiting to be let in. */
const MAX_NEWCOMERS = 1000;

/** Serves an instance over the PostgreSQL protocol. */
export class Server {
  private readonly listener = createServer({ noDelay: true, keepAlive: true }, (socket) => void this.serve(socket));
  /** The connections without a session, oldest first. */
  private readonly newcomers = new Set<Connection>();
  private readonly clients = new Map<number, Client>();
  /** Set from when draining begins. */
  private onDrained?: () => void;

  /** `onFault` hears of errors that are Firesteel's own fault. */
  constructor(
    private readonly instance: Instance,
    private readonly onFault: (error: Error) => void,
    private readonly options: ServerOptions = {},
  ) {}

  /** Gives the port, which the system chooses if it is 0. */
  async listen(host: string, port: number): Promise<number> {
    checkHost(host, this.instance.administrator !== undefined);
    const chosen = await listenOn(this.listener, host, port, '--port');
    this.listener.on('error', this.onFault);
    return chosen;
  }

  get connections(): number {
    return this.clients.size;
  }

  /** Refuses new sessions, and waits for the others' requests and transactions. Cancel requests still get through. */
  drain(): Promise<void> {
    return new Promise((resolve) => {
      this.onDrained = resolve;
      if (this.clients.size === 0) resolve();
      for (const { conversation } of this.clients.values()) conversation.drain(shuttingDown());
    });
  }

  async close(): Promise<void> {
    const reason = shuttingDown();
    const closed = once(this.listener.close(), 'close');
    for (const { session } of this.clients.values()) session.terminate(reason);
    for (const connection of this.newcomers) connection.end();
    await closed;
  }

  private async serve(socket: Socket): Promise<void> {
    const connection = new Connection(socket);
    // A closed socket no longer knows its peer.
    const { client } = connection;
    let session: Session | undefined;
    let error: SqlError | undefined;
    try {
      const admitted = await this.whileNewcomer(connection, () => this.admit(connection));
      session = admitted && this.openSession(admitted.request, admitted.isReader, connection);
      if (session) await this.converse(session, connection);
    } catch (thrown) {
      error = toSqlError(thrown);
      if (error.code === SqlState.internalError) this.onFault(error);
    }
    connection.end(error);
    if (session || error) this.options.onConnection?.({ kind: session ? 'closed' : 'refused', client, session, error });
  }

  /** The deadline is for the whole of start-up, so sending a byte now and then does not keep a place. */
  private async whileNewcomer<T>(connection: Connection, work: () => Promise<T>): Promise<T> {
    const { authenticationTimeoutMs = 60_000 } = this.options;
    const dismiss = (newcomer: Connection): void => {
      this.newcomers.delete(newcomer);
      newcomer.socket.destroy();
    };
    // The oldest makes way, so that silent connections cannot shut out real clients, which are quick.
    const [oldest] = this.newcomers;
    if (this.newcomers.size >= MAX_NEWCOMERS) dismiss(oldest);
    this.newcomers.add(connection);
    const deadline = setTimeout(dismiss, authenticationTimeoutMs, connection);
    try {
      return await work();
    } finally {
      clearTimeout(deadline);
      this.newcomers.delete(connection);
    }
  }

  private async admit(connection: Connection): Promise<{ request: SessionRequest; isReader: boolean } | undefined> {
    const request = await readStartup(connection, this.options.certificate);
    if (request?.kind === 'cancel') this.cancel(request);
    if (request?.kind !== 'session') return undefined;
    if (this.options.requireTls && !connection.client.tls) {
      throw new SqlError(SqlState.invalidAuthorization, 'this server takes only connections with TLS', {
        hint: 'Connect with sslmode=require.',
      });
    }
    const role = await authenticate(request.user, connection, this.instance);
    return role && { request, isReader: role === 'reader' || this.options.onlyReaders === true };
  }

  private cancel({ id, secret }: CancelRequest): void {
    const client = this.clients.get(id);
    if (client?.secret === secret) client.session.activity.cancel();
  }

  private openSession(request: SessionRequest, isReader: boolean, connection: Connection): Session {
    if (this.onDrained) throw new SqlError(SqlState.cannotConnectNow, 'the database system is shutting down');
    const { maxConnections = 1000 } = this.options;
    const limit = isReader ? Math.max(maxConnections - RESERVED_CONNECTIONS, 1) : maxConnections;
    if (this.clients.size >= limit) throw new SqlError(SqlState.tooManyConnections, 'too many clients already');
    const { writer, client } = connection;
    writer.authentication('ok');
    return new Session(this.instance, {
      ...request,
      isReader,
      client,
      serverSettings: { max_connections: String(maxConnections), ssl: this.options.certificate ? 'on' : 'off' },
      onNotice: (notice) => writer.notice(notice),
      onTerminate: (reason) => connection.end(reason),
    });
  }

  private async converse(session: Session, { reader, writer, client, socket }: Connection): Promise<void> {
    const secret = randomBytes(4).readInt32BE();
    const conversation = new Conversation(session, reader, writer, this.onFault);
    this.clients.set(session.id, { session, conversation, secret });
    this.options.onConnection?.({ kind: 'opened', client, session });
    socket.on('close', () => session.activity.close(new SqlError(SqlState.connectionFailure, 'the client has gone')));
    try {
      await conversation.run(secret);
    } finally {
      this.clients.delete(session.id);
      session.close();
      if (this.clients.size === 0) this.onDrained?.();
    }
  }
}

export function shuttingDown(): SqlError {
  return new SqlError(SqlState.adminShutdown, 'terminating connection because the server is shutting down');
}

export function isLoopback(host: string): boolean {
  return host === 'localhost' || host === '::1' || (isIPv4(host) && host.startsWith('127.'));
}

export function checkHost(host: string, hasPassword: boolean): void {
  if (hasPassword || isLoopback(host)) return;
  throw new SqlError(SqlState.invalidAuthorization, `listening on "${host}" needs a password`, {
    hint: 'Set FIRESTEEL_PASSWORD or give --password-file, or keep --host on a loopback address.',
  });
}
