import { isAbsolute } from 'node:path';
import { type ExternalRelation, PUBLIC_SCHEMA } from '../catalog/objects.js';
import type { ServedTable } from '../catalog/served-paths.js';
import { SharedCatalog } from '../catalog/shared.js';
import { DataFolder } from '../catalog/store/data-folder.js';
import type { Dialect } from '../common/dialect.js';
import { SqlError, SqlState } from '../common/errors.js';
import { pathResolver } from '../connectors/files/roots.js';
import type { SourceOpener } from '../connectors/source.js';
import { type ClusterOptions, requireCluster, SparkCluster } from '../connectors/spark/cluster.js';
import { Engine, type EngineOptions } from '../exec/engine.js';
import { AnalyzedTables } from './analyzed-tables.js';
import { Monitor } from './monitor/monitor.js';
import type { Session } from './session.js';
import { TableCache } from './table-cache.js';

export interface Administrator {
  readonly name: string;
  /** Of its password, for SCRAM-SHA-256. */
  readonly verifier: string;
  /** A secret from which the salts of names without a password are made. */
  readonly saltKey: Buffer;
}

export interface InstanceOptions extends EngineOptions {
  /** Without one, nobody is asked for a password, and every user is the administrator. */
  readonly administrator?: Administrator;
  /** The files and folders that SQL may read. */
  readonly roots: readonly string[] | 'anywhere';
  /** What sessions start in. */
  readonly dialect?: Dialect;
  /** Where lasting objects are kept. It is made if need be. Without it, there are only temporary ones. */
  readonly dataFolder?: string;
  /** A cluster to run large queries on. */
  readonly spark?: ClusterOptions;
  /** Tables of the public schema. */
  readonly tables?: readonly ServedTable[];
}

const URL_START = /^(file:\/|[a-z][a-z0-9+.-]+:\/\/)/i;

/** What all the sessions of one process share. */
export class Instance {
  readonly engine: Engine;
  readonly catalog: SharedCatalog;
  /** In milliseconds since 1970. */
  readonly startedAt = Date.now();
  readonly cache = new TableCache();
  readonly analyzed = new AnalyzedTables();
  readonly monitor = new Monitor();
  /** The formats that plugins and programs have added, by their names in lower case. */
  readonly customFormats = new Map<string, SourceOpener>();
  /** The open ones, by id. */
  readonly sessions = new Map<number, Session>();
  readonly cluster?: SparkCluster;
  readonly administrator?: Administrator;
  readonly dialect: Dialect;
  readonly resolvePath: (path: string) => string;
  private lastSessionId = 0;

  constructor({
    administrator,
    roots,
    dialect = 'postgres',
    tables = [],
    dataFolder,
    spark,
    ...engineOptions
  }: InstanceOptions) {
    this.cluster = spark && new SparkCluster(spark);
    // Before the engine, so that nothing touches a data folder that is refused.
    this.catalog = new SharedCatalog(
      dataFolder === undefined ? undefined : DataFolder.open(dataFolder),
      tables.map(relationOf),
    );
    this.engine = new Engine(engineOptions);
    this.administrator = administrator;
    this.dialect = dialect;
    const resolveInRoots = pathResolver(roots);
    this.resolvePath = (path) => {
      const real = resolveInRoots(path);
      if (!this.catalog.dataFolder?.holds(real)) return real;
      throw new SqlError(SqlState.insufficientPrivilege, `permission denied for "${path}": it is in the data folder`);
    };
  }

  /** `resolvePath`, for a definition whose relative paths start from `folder`. */
  resolverFrom(folder?: string): (path: string) => string {
    if (folder === undefined) return this.resolvePath;
    return (path) => this.resolvePath(isAbsolute(path) || URL_START.test(path) ? path : `${folder}/${path}`);
  }

  /** The opener of a format that only this instance knows: its cluster's catalog, or a custom one. */
  openerOf(format: string): SourceOpener | undefined {
    if (format !== 'spark') return this.customFormats.get(format);
    return async (definition, context) => {
      const { openSparkTable } = await import('../connectors/spark/catalog.js');
      return openSparkTable(requireCluster(this.cluster), definition, context);
    };
  }

  nextSessionId(): number {
    return ++this.lastSessionId;
  }

  async close(): Promise<void> {
    await this.engine.close();
    await this.cluster?.close();
    this.catalog.dataFolder?.close();
  }
}

/** Nobody wrote options for it, so it takes those that find headers and types by themselves, in either dialect. */
function relationOf({ name, definition }: ServedTable): ExternalRelation {
  const address = { space: 'relation', schema: PUBLIC_SCHEMA, name } as const;
  return { kind: 'external', address, declaredAs: 'table', definition, dialect: 'postgres', isServed: true };
}
