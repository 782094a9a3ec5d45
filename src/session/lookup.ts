// Answers the analyzer's questions from a session's catalog.
import {
  type Address,
  type Bindings,
  bindingKey,
  type CatalogObject,
  GLOBAL_SCHEMA,
  keyOf,
  type Relation,
  type UserOverload,
  type View,
} from '../catalog/objects.js';
import { systemTable } from '../catalog/system/source.js';
import { expectedOidOf } from '../catalog/system/user-objects.js';
import { countRows } from '../columnar/column.js';
import { SqlError, SqlState } from '../common/errors.js';
import { MemorySource } from '../connectors/memory/source.js';
import { isFormat } from '../connectors/registry.js';
import type { TableSource } from '../connectors/source.js';
import type { AnalyzerCatalog, CatalogRelation } from '../planner/analyzer/catalog.js';
import type { Step } from '../planner/analyzer/dataset.js';
import { namedIn } from '../planner/analyzer/named.js';
import { formatOfFiles } from './file-format.js';
import type { StatementContext } from './statement-context.js';

type Find = (space: Address['space'], name: readonly string[]) => CatalogObject | undefined;

/** A Dataset's steps open their own sources. */
function holdsDataset(query: View['query']): boolean {
  const steps: Step[] = [];
  namedIn(query, { steps, longValues: [] });
  return steps.length > 0;
}

/** Its answers follow the program's own variables. */
const isClosure = ({ definition }: UserOverload): boolean => definition.body.kind === 'DatasetExpression';

export class Lookup {
  /** Those that were read, and those that cached rows came from. */
  readonly objects: CatalogObject[] = [];
  /** The rows of the tables that were opened. Infinity once anything is used that may change while the catalog does not. */
  rowsInMemory = 0;
  /** A statement opens each relation once, however many views lead to it. */
  private readonly resolved = new Map<Relation, Promise<CatalogRelation>>();
  private readonly catalogs = new Map<Bindings, AnalyzerCatalog>();

  /** A statement that is only described or checked leaves empty caches empty. `defining` may not be used. */
  constructor(
    private readonly context: StatementContext,
    private readonly fillsCaches: boolean,
    private readonly defining?: Address,
  ) {}

  /** Finds names by the search path, and notes in `bindings` what each stood for. */
  bySearchPath(bindings?: Map<string, Address>): AnalyzerCatalog {
    const bind: Find = (space, name) => {
      const object = this.context.names.find(space, name);
      if (object) bindings?.set(bindingKey(space, name), object.address);
      return object;
    };
    // A relation is bound only once it is used, since its name may turn out to be that of a common table.
    const find: Find = (space, name) =>
      space === 'function' ? bind(space, name) : this.context.names.find(space, name);
    return { ...this.catalog(find), onUse: (name) => void bind('relation', name) };
  }

  resolve(relation: Relation): Promise<CatalogRelation> {
    const resolved =
      this.resolved.get(relation) ??
      this.resolveCached(relation).then((found) => ({ ...found, oid: expectedOidOf(relation.address) }));
    this.resolved.set(relation, resolved);
    return resolved;
  }

  private async resolveCached(relation: Relation): Promise<CatalogRelation> {
    const { session, names, timeZone } = this.context;
    const { cache } = session.instance;
    const { name } = relation.address;
    this.noteRead(relation);
    if (!cache.has(relation)) return this.resolveUncached(relation);
    for (const input of names.snapshot.inputsOf(relation)) this.noteRead(input);
    let source = cache.find(relation, names.snapshot, timeZone);
    if (!source) {
      const uncached = await this.resolveUncached(relation);
      // What a view gives may depend on who reads it, so a reader does not fill a cache that others use.
      if (!this.fillsCaches || !session.access.mayChange(relation.address)) return uncached;
      const query = await this.context.selectAll(uncached);
      source = new MemorySource(name, query.schema, await query.store());
      cache.store(relation, names.snapshot, timeZone, source);
    }
    return this.opened(relation, source);
  }

  private noteRead(object: CatalogObject): void {
    this.objects.push(object);
    this.context.session.catalog.noteRead(object);
  }

  private opened(relation: Relation, source: TableSource): CatalogRelation {
    this.rowsInMemory += source instanceof MemorySource ? countRows(source.batches) : Infinity;
    const statistics = this.context.session.instance.analyzed.statisticsOf(relation, source);
    return { kind: 'table', name: relation.address.name, source, statistics };
  }

  private async resolveUncached(relation: Relation): Promise<CatalogRelation> {
    const { name } = relation.address;
    switch (relation.kind) {
      case 'memory':
        return this.opened(relation, relation.source);
      case 'managed':
        return this.opened(relation, await this.context.openManaged(relation));
      case 'external': {
        const { definition, dialect, folder } = relation;
        return this.opened(relation, await this.context.openSource(definition, dialect, folder));
      }
      case 'view': {
        const { query, dialect, columnNames, columns, address } = relation;
        if (holdsDataset(query)) this.rowsInMemory = Infinity;
        const catalog = this.byBindings(relation, address);
        return { kind: 'view', name, query, dialect, columnNames, columns, catalog };
      }
    }
  }

  /** The catalog of one definition's body. A function's body sees the other overloads of its name, but not itself. */
  private byBindings({ bindings, folder }: View | UserOverload, definedIn: Address): AnalyzerCatalog {
    const find: Find = (space, name) => {
      const address = bindings.get(bindingKey(space, name));
      const object = address && this.context.names.snapshot.get(address);
      if (object?.kind !== 'function') return object;
      return { ...object, overloads: object.overloads.filter((overload) => overload.bindings !== bindings) };
    };
    const catalog = this.catalogs.get(bindings) ?? this.catalog(find, definedIn, folder);
    this.catalogs.set(bindings, catalog);
    return catalog;
  }

  private catalog(find: Find, definedIn?: Address, folder?: string): AnalyzerCatalog {
    return {
      relation: async (name) => {
        const system = this.context.inventory.findSystemRelation(name);
        if (system) {
          this.rowsInMemory = Infinity;
          return systemTable(system, this.context.inventory);
        }
        const object = find('relation', name);
        if (!object || object.kind === 'function') return undefined;
        if (this.defining && keyOf(object.address) === keyOf(this.defining)) {
          const message = `"${object.address.name}" would be defined in terms of itself`;
          throw new SqlError(SqlState.invalidObjectDefinition, message);
        }
        return this.resolve(object);
      },
      relationNames: () =>
        this.context.names.snapshot
          .all()
          .filter(({ address }) => address.space === 'relation')
          .map(({ address: { schema, name } }) => (schema === GLOBAL_SCHEMA ? `${schema}.${name}` : name)),
      functions: async (name) => {
        const object = find('function', name);
        if (object?.kind !== 'function') return [];
        if (object.overloads.some(isClosure)) this.rowsInMemory = Infinity;
        return object.overloads.map((overload) => ({
          ...overload.definition,
          catalog: this.byBindings(overload, object.address),
        }));
      },
      openFile: async (path, given, options, dialect) => {
        this.rowsInMemory = Infinity;
        if (given === undefined || isFormat(given)) this.context.session.access.checkFileName(definedIn);
        const format = await formatOfFiles(path, given, options, this.context.sourceContext(dialect, folder));
        if (format === undefined) return undefined;
        return this.context.openSource({ format, options: { ...options, path } }, dialect, folder);
      },
    };
  }
}
