import { once } from 'node:events';
import type { AddressInfo, Server } from 'node:net';
import { SqlError, SqlState } from '../common/errors.js';

/** Gives the port, which the system chooses if it is 0. `flag` is how the user would choose another. */
export async function listenOn(listener: Server, host: string, port: number, flag: string): Promise<number> {
  try {
    await once(listener.listen(port, host === 'localhost' ? '127.0.0.1' : host), 'listening');
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code !== 'EADDRINUSE') throw new SqlError(SqlState.ioError, `cannot listen on ${host}: ${message}`);
    throw new SqlError(SqlState.ioError, `port ${port} is already in use`, { hint: `Choose another with ${flag}.` });
  }
  return (listener.address() as AddressInfo).port;
}
