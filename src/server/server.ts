import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { type AddressInfo, createServer, isIPv4, type Socket } from 'node:net';
import { SqlError, SqlState, toSqlError, unsupported } from '../common/errors.js';
import type { Instance } from '../session/instance.js';
import { Session } from '../session/session.js';
import { Conversation } from './conversation.js';
import { MessageReader } from './message-reader.js';
import { MessageWriter } from './message-writer.js';
import { type CancelRequest, readStartup, type SessionRequest } from './startup.js';

const MAX_SESSIONS = 1000;
const STARTUP_TIMEOUT_MS = 60_000;
/** How long a closing connection may take to read its last message. */
const LINGER_MS = 1000;

interface Client {
  readonly session: Session;
  /** Proves that a cancel request comes from this client. */
  readonly secret: number;
  hangUp(reason: SqlError): void;
}

/** Serves an instance over the PostgreSQL protocol. */
export class Server {
  private readonly listener = createServer({ noDelay: true, keepAlive: true }, (socket) => void this.serve(socket));
  private readonly sockets = new Set<Socket>();
  private readonly clients = new Map<number, Client>();

  /** `onFault` hears of errors that are Firesteel's own fault. */
  constructor(
    private readonly instance: Instance,
    private readonly onFault: (error: Error) => void,
  ) {}

  /** Gives the port, which the system chooses if it is 0. */
  async listen(host: string, port: number): Promise<number> {
    if (!isLoopback(host)) {
      throw unsupported(`listening on "${host}"`, {
        hint: 'There are no passwords, so --host must be a loopback address.',
      });
    }
    try {
      await once(this.listener.listen(port, host === 'localhost' ? '127.0.0.1' : host), 'listening');
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      const problem =
        code === 'EADDRINUSE' ? `port ${port} is already in use` : `cannot listen on port ${port}: ${message}`;
      throw new SqlError(SqlState.ioError, problem, { hint: 'Choose another with --port.' });
    }
    this.listener.on('error', this.onFault);
    return (this.listener.address() as AddressInfo).port;
  }

  async close(): Promise<void> {
    const reason = new SqlError(SqlState.adminShutdown, 'terminating connection because the server is shutting down');
    const closed = once(this.listener.close(), 'close');
    for (const client of this.clients.values()) client.hangUp(reason);
    for (const socket of this.sockets) end(socket);
    await closed;
  }

  private async serve(socket: Socket): Promise<void> {
    this.sockets.add(socket);
    // An error on a socket closes it, and that is all there is to know.
    socket.on('error', () => {}).on('close', () => this.sockets.delete(socket));
    socket.setTimeout(STARTUP_TIMEOUT_MS, () => socket.destroy());
    const reader = new MessageReader(socket);
    const writer = new MessageWriter(socket);
    try {
      const request = await readStartup(reader, writer);
      socket.setTimeout(0);
      if (request?.kind === 'cancel') this.cancel(request);
      else if (request) await this.converse(request, socket, reader, writer);
    } catch (thrown) {
      const error = toSqlError(thrown);
      if (error.code === SqlState.internalError) this.onFault(error);
      writer.error(error, 'FATAL');
    }
    writer.flush();
    end(socket);
  }

  private cancel({ id, secret }: CancelRequest): void {
    const client = this.clients.get(id);
    if (client?.secret === secret) client.session.activity.cancel();
  }

  private async converse(
    { user, database, settings }: SessionRequest,
    socket: Socket,
    reader: MessageReader,
    writer: MessageWriter,
  ): Promise<void> {
    if (this.clients.size >= MAX_SESSIONS) throw new SqlError(SqlState.tooManyConnections, 'too many clients already');
    const session = new Session(this.instance, {
      user,
      database,
      settings,
      client: { address: socket.remoteAddress ?? '', port: socket.remotePort ?? 0 },
      onNotice: (notice) => writer.notice(notice),
      onTerminate: (reason) => hangUp(reason),
    });
    const secret = randomBytes(4).readInt32BE();
    const hangUp = (reason: SqlError): void => {
      session.activity.close(reason);
      writer.error(reason, 'FATAL');
      writer.flush();
      end(socket);
    };
    this.clients.set(session.id, { session, secret, hangUp });
    socket.on('close', () => session.activity.close(new SqlError(SqlState.connectionFailure, 'the client has gone')));
    try {
      writer.authenticationOk();
      await new Conversation(session, reader, writer, this.onFault).run(secret);
    } finally {
      this.clients.delete(session.id);
      session.close();
    }
  }
}

function end(socket: Socket): void {
  socket.end();
  setTimeout(() => socket.destroy(), LINGER_MS).unref();
}

function isLoopback(host: string): boolean {
  return host === 'localhost' || host === '::1' || (isIPv4(host) && host.startsWith('127.'));
}
