// Short looks at a server's catalog, a few at a time.
import type { Address } from './address.js';
import type { ServerCatalog } from './connection.js';
import { borrow, type Lease } from './pool.js';

/** A client that lists the catalog opens every table at once, and must not use up a server's connections. */
const MAX_LOOKUPS = 4;
const lookups = new Map<string, { running: number; readonly waiting: (() => void)[] }>();

export async function withCatalog<T>(
  address: Address,
  signal: AbortSignal | undefined,
  use: (catalog: ServerCatalog) => Promise<T>,
): Promise<T> {
  const server = `${address.host}:${address.port}`;
  const queue = lookups.get(server) ?? { running: 0, waiting: [] };
  lookups.set(server, queue);
  if (queue.running < MAX_LOOKUPS) queue.running++;
  else await new Promise<void>((resolve) => queue.waiting.push(resolve));
  let lease: Lease | undefined;
  try {
    lease = await borrow(address, 'read', signal);
    return await use(lease.connection.catalog);
  } catch (error) {
    throw signal?.aborted ? signal.reason : error;
  } finally {
    await lease?.release();
    const next = queue.waiting.shift();
    if (next) next();
    else if (--queue.running === 0) lookups.delete(server);
  }
}
