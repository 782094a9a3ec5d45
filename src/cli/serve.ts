import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { DATABASE_NAME, PUBLIC_SCHEMA } from '../catalog/objects.js';
import { findTables } from '../catalog/served-paths.js';
import { SqlError, SqlState } from '../common/errors.js';
import { isUrl } from '../connectors/files/systems/url.js';
import { administratorOf } from '../server/authentication.js';
import type { Certificate } from '../server/certificate.js';
import { Log, type LogLevel } from '../server/log.js';
import { checkHost, isLoopback, Server } from '../server/server.js';
import type { WebServer } from '../server/web/web-server.js';
import { Instance } from '../session/instance.js';
import { EventLog } from '../session/monitor/event-log.js';
import { type CredentialOptions, certificateOf, saltKeyOf, takePassword } from './credentials.js';
import { type EngineFlags, instanceOptionsOf } from './engine-flags.js';
import { loadPlugins } from './plugins.js';
import { awaitStop } from './shutdown.js';

export interface ServeOptions extends EngineFlags, CredentialOptions {
  readonly port: number;
  readonly host: string;
  readonly user: string;
  readonly maxConnections: number;
  /** In seconds. */
  readonly authTimeout: number;
  /** In seconds. */
  readonly drainTimeout: number;
  readonly uiPort?: number;
  readonly uiHost: string;
  readonly metricsPort?: number;
  readonly logLevel: LogLevel;
  readonly dataDir: string;
  readonly root?: readonly string[];
}

/** Runs until SIGINT or SIGTERM. */
export async function serve(paths: readonly string[], options: ServeOptions): Promise<void> {
  const { host, root: roots = ['.'] } = options;
  const password = takePassword(options);
  checkHost(host, password !== undefined);
  const certificate = await certificateOf(options);
  const missing = roots.find((root) => !isUrl(root) && !existsSync(root));
  if (missing !== undefined) throw new SqlError(SqlState.undefinedFile, `the --root "${missing}" does not exist`);
  const tables = await findTables(paths, (reason) => console.error(`Skipped: ${reason}`));
  const administrator =
    password === undefined ? undefined : await administratorOf(options.user, password, saltKeyOf(options.dataDir));
  const instance = new Instance({
    ...instanceOptionsOf(options),
    administrator,
    roots: [...roots, ...paths],
    tables,
    spillFolder: resolve(options.dataDir, 'spill'),
  });
  const log = new Log(options.logLevel);
  const server = new Server(instance, (fault) => log.fault(fault), {
    certificate,
    requireTls: options.requireTls,
    maxConnections: options.maxConnections,
    authenticationTimeoutMs: options.authTimeout * 1000,
    onConnection: (event) => log.connection(event),
  });
  let web: WebServer | undefined;
  let eventLog: EventLog | undefined;
  try {
    log.watchStatements(instance.monitor);
    if (options.eventLog !== undefined) {
      eventLog = new EventLog(options.eventLog, (error) => log.write('error', error.message));
      instance.monitor.watch(eventLog);
    }
    await loadPlugins(options.plugin ?? [], instance);
    const port = await server.listen(host, options.port);
    const stop = awaitStop(options.drainTimeout * 1000);
    if (options.uiPort !== undefined || options.metricsPort !== undefined) {
      const { WebServer } = await import('../server/web/web-server.js');
      web = new WebServer(instance, server, log);
      await startWeb(web, options, certificate);
    }
    for (const { name } of tables) {
      const found = instance.catalog.snapshot.get({ space: 'relation', schema: PUBLIC_SCHEMA, name });
      if (found?.kind !== 'external' || !found.isServed)
        console.error(`Skipped: the data folder already has a "${name}"`);
    }
    if (tables.length > 0) console.log(`Tables: ${tables.map((table) => table.name).join(', ')}`);
    if (!certificate && !isLoopback(host)) {
      console.error('Warning: without --tls-cert, queries and rows cross the network unencrypted.');
    }
    const login = administrator ? `-U ${administrator.name} ` : '';
    console.log(`Firesteel is listening. Connect with:\n\n  psql -h ${host} -p ${port} ${login}${DATABASE_NAME}\n`);
    instance.engine.warmUp();
    log.write('info', 'listening', { host, port });
    log.write('info', 'stopping', { signal: await stop.first, connections: server.connections });
    await Promise.race([Promise.all([server.drain(), web?.drain()]), stop.deadline]);
  } finally {
    await Promise.all([server.close(), web?.close()]);
    await instance.close();
    eventLog?.close();
  }
}

async function startWeb(web: WebServer, options: ServeOptions, certificate?: Certificate): Promise<void> {
  const { host, uiHost, uiPort, metricsPort } = options;
  if (uiPort !== undefined) console.log(`Web page: ${await web.listenForPage(uiHost, uiPort, certificate)}`);
  if (metricsPort !== undefined) console.log(`Metrics: ${await web.listenForMetrics(host, metricsPort)}metrics`);
}
