import { type ExternalRelation, PUBLIC_SCHEMA } from '../catalog/objects.js';
import type { ServedTable } from '../catalog/served-paths.js';
import { SharedCatalog } from '../catalog/shared.js';
import type { Dialect } from '../common/dialect.js';
import { pathResolver } from '../connectors/files/roots.js';
import { Engine, type EngineOptions } from '../exec/engine.js';
import type { Session } from './session.js';
import { TableCache } from './table-cache.js';

export interface Administrator {
  readonly name: string;
  /** Of its password, for SCRAM-SHA-256. */
  readonly verifier: string;
}

export interface InstanceOptions extends EngineOptions {
  /** Without one, nobody is asked for a password, and every user is the administrator. */
  readonly administrator?: Administrator;
  /** The files and folders that SQL may read. */
  readonly roots: readonly string[] | 'anywhere';
  /** What sessions start in. */
  readonly dialect?: Dialect;
  /** Tables of the public schema. */
  readonly tables?: readonly ServedTable[];
}

/** What all the sessions of one process share. */
export class Instance {
  readonly engine: Engine;
  readonly catalog = new SharedCatalog();
  /** In milliseconds since 1970. */
  readonly startedAt = Date.now();
  readonly cache = new TableCache();
  /** The open ones, by id. */
  readonly sessions = new Map<number, Session>();
  readonly administrator?: Administrator;
  readonly dialect: Dialect;
  readonly resolvePath: (path: string) => string;
  private lastSessionId = 0;

  constructor({ administrator, roots, dialect = 'postgres', tables = [], ...engineOptions }: InstanceOptions) {
    this.engine = new Engine(engineOptions);
    this.administrator = administrator;
    this.dialect = dialect;
    this.resolvePath = pathResolver(roots);
    this.catalog.commit(tables.map(relationOf).map((after) => ({ address: after.address, after })));
  }

  nextSessionId(): number {
    return ++this.lastSessionId;
  }

  async close(): Promise<void> {
    await this.engine.close();
  }
}

/** Nobody wrote options for it, so it takes those that find headers and types by themselves, in either dialect. */
function relationOf({ name, definition }: ServedTable): ExternalRelation {
  const address = { space: 'relation', schema: PUBLIC_SCHEMA, name } as const;
  return { kind: 'external', address, declaredAs: 'table', definition, dialect: 'postgres' };
}
