// Stands between Firesteel and the test's own Connect server, to add TLS, count bytes and break connections.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';

const HOST = '127.0.0.1';

interface TestProxy {
  readonly port: number;
  /** From the server. */
  bytes: number;
  connections: number;
  /** A connection is cut once the server has sent it this much. */
  cutAfterBytes: number;
  /** Sends new connections to another port. */
  target: number;
  cut(): void;
  close(): Promise<void>;
}

export async function startProxy(target: number, tls?: { cert: string; key: string }): Promise<TestProxy> {
  const sockets = new Set<Socket>();
  const relay = (client: Socket): void => {
    const upstream = connect(proxy.target, HOST);
    proxy.connections++;
    let bytes = 0;
    const drop = (): void => {
      for (const socket of [client, upstream]) sockets.delete(socket.destroy());
    };
    for (const socket of [client, upstream]) sockets.add(socket.on('error', drop).on('close', drop));
    client.pipe(upstream).pipe(client);
    upstream.on('data', ({ length }) => {
      proxy.bytes += length;
      bytes += length;
      if (bytes > proxy.cutAfterBytes) drop();
    });
  };
  const server = tls
    ? createTlsServer({ cert: readFileSync(tls.cert), key: readFileSync(tls.key), ALPNProtocols: ['h2'] }, relay)
    : createServer(relay);
  await once(server.listen(0, HOST), 'listening');
  const proxy: TestProxy = {
    port: (server.address() as AddressInfo).port,
    bytes: 0,
    connections: 0,
    cutAfterBytes: Infinity,
    target,
    cut() {
      for (const socket of sockets) socket.destroy();
    },
    async close() {
      proxy.cut();
      await once(server.close(), 'close');
    },
  };
  return proxy;
}
