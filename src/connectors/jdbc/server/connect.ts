import type { Address } from './address.js';
import type { Access, Connection } from './connection.js';

/** Each driver is loaded on first use. */
const DRIVERS = {
  postgresql: async () => (await import('../postgresql/connection.js')).connectToPostgresql,
  mysql: async () => (await import('../mysql/connection.js')).connectToMysql,
};

/** A connection that is closed if `signal` aborts, which fails whatever it is doing. */
export async function connect(address: Address, access: Access, signal?: AbortSignal): Promise<Connection> {
  signal?.throwIfAborted();
  const connection = await (await DRIVERS[address.dialect]())(address, access);
  if (signal?.aborted) {
    await connection.close();
    throw signal.reason;
  }
  const closeItself = connection.close.bind(connection);
  const close = (): Promise<void> => {
    signal?.removeEventListener('abort', close);
    return closeItself();
  };
  signal?.addEventListener('abort', close);
  return Object.assign(connection, { close });
}

/** A client that lists the catalog opens every table at once, and must not use up a server's connections. */
const MAX_LOOKUPS = 4;
const lookups = new Map<string, { running: number; readonly waiting: (() => void)[] }>();

/** For a short look at a server's catalog. */
export async function withConnection<T>(
  address: Address,
  signal: AbortSignal | undefined,
  use: (connection: Connection) => Promise<T>,
): Promise<T> {
  const server = `${address.host}:${address.port}`;
  const queue = lookups.get(server) ?? { running: 0, waiting: [] };
  lookups.set(server, queue);
  if (queue.running < MAX_LOOKUPS) queue.running++;
  else await new Promise<void>((resolve) => queue.waiting.push(resolve));
  let connection: Connection | undefined;
  try {
    connection = await connect(address, 'read', signal);
    return await use(connection);
  } catch (error) {
    throw signal?.aborted ? signal.reason : error;
  } finally {
    await connection?.close();
    const next = queue.waiting.shift();
    if (next) next();
    else if (--queue.running === 0) lookups.delete(server);
  }
}
