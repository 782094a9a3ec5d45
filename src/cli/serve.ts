import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { DATABASE_NAME, PUBLIC_SCHEMA } from '../catalog/objects.js';
import { findTables } from '../catalog/served-paths.js';
import type { Dialect } from '../common/dialect.js';
import { SqlError, SqlState } from '../common/errors.js';
import { redact } from '../common/secrets.js';
import { isUrl } from '../connectors/files/systems/url.js';
import { administratorOf } from '../server/authentication.js';
import { checkHost, isLoopback, Server } from '../server/server.js';
import { Instance } from '../session/instance.js';
import { type CredentialOptions, certificateOf, saltKeyOf, takePassword } from './credentials.js';
import { loadPlugins } from './plugins.js';

export interface ServeOptions extends CredentialOptions {
  readonly port: number;
  readonly host: string;
  readonly user: string;
  readonly maxConnections: number;
  /** In seconds. */
  readonly authTimeout: number;
  readonly dataDir: string;
  readonly threads?: number;
  readonly memoryLimit?: number;
  readonly dialect: Dialect;
  readonly plugin?: readonly string[];
  readonly root?: readonly string[];
}

/** Runs until SIGINT or SIGTERM. */
export async function serve(paths: readonly string[], options: ServeOptions): Promise<void> {
  const { host, threads, dialect, root: roots = ['.'] } = options;
  const password = takePassword(options);
  checkHost(host, password !== undefined);
  const certificate = await certificateOf(options);
  const missing = roots.find((root) => !isUrl(root) && !existsSync(root));
  if (missing !== undefined) throw new SqlError(SqlState.undefinedFile, `the --root "${missing}" does not exist`);
  const tables = await findTables(paths, (reason) => console.error(`Skipped: ${reason}`));
  const administrator =
    password === undefined ? undefined : await administratorOf(options.user, password, saltKeyOf(options.dataDir));
  const instance = new Instance({
    administrator,
    roots: [...roots, ...paths],
    threads,
    dialect,
    tables,
    memoryLimitBytes: options.memoryLimit,
    dataFolder: options.dataDir,
    spillFolder: resolve(options.dataDir, 'spill'),
  });
  try {
    await loadPlugins(options.plugin ?? [], instance);
    const server = new Server(instance, (fault) => console.error(redact(fault.stack ?? fault.message)), {
      certificate,
      requireTls: options.requireTls,
      maxConnections: options.maxConnections,
      authenticationTimeoutMs: options.authTimeout * 1000,
    });
    const port = await server.listen(host, options.port);
    const stopped = new Promise((stop) => process.once('SIGINT', stop).once('SIGTERM', stop));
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
    await stopped;
    await server.close();
  } finally {
    await instance.close();
  }
}
