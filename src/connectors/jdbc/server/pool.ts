// Lends connections. Logging in costs more than most pushed-down queries, so each thread keeps a few for a moment.
import type { Address } from './address.js';
import type { Access, Connection } from './connection.js';

/** A connection inside a transaction. */
export interface Lease {
  readonly connection: Connection;
  /** Stops any statement, and rolls back what was not committed. It never throws. */
  release(): Promise<void>;
}

interface Idle {
  readonly key: string;
  readonly connection: Connection;
  readonly timer: NodeJS.Timeout;
}

/** Each driver is loaded on first use. */
const DRIVERS = {
  postgresql: async () => (await import('../postgresql/connection.js')).connectToPostgresql,
  mysql: async () => (await import('../mysql/connection.js')).connectToMysql,
};

const IDLE_MS = 5000;
const MAX_IDLE = 4;
const idle = new Set<Idle>();

/** If `signal` aborts, the connection is closed, which fails whatever it is doing. */
export async function borrow(address: Address, access: Access, signal?: AbortSignal): Promise<Lease> {
  signal?.throwIfAborted();
  const key = JSON.stringify(address);
  const kept = [...idle].findLast((each) => each.key === key);
  const connection = kept ? wake(kept) : await (await DRIVERS[address.dialect]())(address);
  const close = (): Promise<void> => connection.close();
  signal?.addEventListener('abort', close);
  const release = async (): Promise<void> => {
    const isClean = !connection.isBusy && !signal?.aborted && (await rollBack(connection));
    signal?.removeEventListener('abort', close);
    // A write leaves settings and prepared statements behind.
    if (isClean && access === 'read' && !signal?.aborted && idle.size < MAX_IDLE) keep(key, connection);
    else await close();
  };
  try {
    signal?.throwIfAborted();
    await connection.begin(access);
    return { connection, release };
  } catch (error) {
    signal?.removeEventListener('abort', close);
    await close();
    // The server may have ended it while it was idle.
    if (kept) return borrow(address, access, signal);
    throw error;
  }
}

function rollBack(connection: Connection): Promise<boolean> {
  connection.resume();
  return connection.run('ROLLBACK').then(
    () => true,
    () => false,
  );
}

/** An idle connection does not keep the process alive. */
function keep(key: string, connection: Connection): void {
  const entry: Idle = { key, connection, timer: setTimeout(() => wake(entry).close(), IDLE_MS).unref() };
  connection.socket.unref();
  idle.add(entry);
}

function wake(entry: Idle): Connection {
  idle.delete(entry);
  clearTimeout(entry.timer);
  entry.connection.socket.ref();
  return entry.connection;
}
