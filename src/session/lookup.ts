// Answers the analyzer's questions from a session's catalog.
import {
  type Address,
  type Bindings,
  bindingKey,
  type CatalogObject,
  GLOBAL_SCHEMA,
  keyOf,
  type Relation,
} from '../catalog/objects.js';
import { SqlError, SqlState } from '../common/errors.js';
import { MemorySource } from '../connectors/memory/source.js';
import type { AnalyzerCatalog, CatalogRelation } from '../planner/analyzer/catalog.js';
import { formatOfFiles } from './file-format.js';
import type { StatementContext } from './statement-context.js';

type Find = (space: Address['space'], name: readonly string[]) => CatalogObject | undefined;

export class Lookup {
  /** A statement that is only described or checked leaves empty caches empty. */
  constructor(
    private readonly context: StatementContext,
    private readonly fillsCaches: boolean,
    private readonly defining?: Address,
  ) {}

  /** Finds names by the search path, and notes in `bindings` what each stood for. */
  bySearchPath(bindings?: Map<string, Address>): AnalyzerCatalog {
    return this.catalog((space, name) => {
      const object = this.context.names.find(space, name);
      if (!object) return undefined;
      this.refuseCycle(object.address);
      bindings?.set(bindingKey(space, name), object.address);
      return object;
    });
  }

  /** The rows of a relation as the analyzer wants them: from the cache, if it is cached. */
  async resolve(relation: Relation): Promise<CatalogRelation> {
    const { session, names, timeZone } = this.context;
    const { cache } = session.instance;
    const { name } = relation.address;
    if (!cache.has(relation)) return this.resolveUncached(relation);
    let source = cache.find(relation, names.snapshot, timeZone);
    if (!source) {
      const uncached = await this.resolveUncached(relation);
      if (!this.fillsCaches) return uncached;
      const query = await this.context.selectAll(uncached);
      source = new MemorySource(name, query.schema, await query.store());
      cache.store(relation, names.snapshot, timeZone, source);
    }
    return { kind: 'table', name, source };
  }

  private async resolveUncached(relation: Relation): Promise<CatalogRelation> {
    const { name } = relation.address;
    switch (relation.kind) {
      case 'memory':
        return { kind: 'table', name, source: relation.source };
      case 'external':
        return { kind: 'table', name, source: await this.context.openSource(relation.definition, relation.dialect) };
      case 'view': {
        const { query, dialect, columnNames, bindings } = relation;
        return { kind: 'view', name, query, dialect, columnNames, catalog: this.byBindings(bindings) };
      }
    }
  }

  private byBindings(bindings: Bindings): AnalyzerCatalog {
    return this.catalog((space, name) => {
      const address = bindings.get(bindingKey(space, name));
      if (!address) return undefined;
      this.refuseCycle(address);
      return this.context.names.snapshot.get(address);
    });
  }

  private refuseCycle(address: Address): void {
    if (!this.defining || keyOf(address) !== keyOf(this.defining)) return;
    throw new SqlError(SqlState.invalidObjectDefinition, `"${address.name}" would be defined in terms of itself`);
  }

  private catalog(find: Find): AnalyzerCatalog {
    return {
      relation: async (name) => {
        const object = find('relation', name);
        return object && object.kind !== 'function' ? this.resolve(object) : undefined;
      },
      relationNames: () =>
        this.context.names.snapshot
          .all()
          .filter(({ address }) => address.space === 'relation')
          .map(({ address: { schema, name } }) => (schema === GLOBAL_SCHEMA ? `${schema}.${name}` : name)),
      functions: async (name) => {
        const object = find('function', name);
        if (object?.kind !== 'function') return [];
        return object.overloads.map(({ definition, bindings }) => ({
          ...definition,
          catalog: this.byBindings(bindings),
        }));
      },
      openFile: async (path, given, options, dialect) => {
        const format = formatOfFiles(path, given, this.context.session.instance);
        if (format === undefined) return undefined;
        return this.context.openSource({ format, options: { ...options, path } }, dialect);
      },
    };
  }
}
