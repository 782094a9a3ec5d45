import { NameResolver } from '../catalog/names.js';
import { type Address, columnsOfTable, DATABASE_NAME, type ManagedTable, type Relation } from '../catalog/objects.js';
import type { CatalogSnapshot } from '../catalog/snapshot.js';
import { Inventory } from '../catalog/system/inventory.js';
import { openManagedTable } from '../catalog/tables/source.js';
import type { DataType, Schema } from '../columnar/types.js';
import type { Dialect } from '../common/dialect.js';
import { SqlError, SqlState } from '../common/errors.js';
import { openSource } from '../connectors/registry.js';
import type { SourceContext, SourceDefinition, TableSource } from '../connectors/source.js';
import type { FunctionContext } from '../functions/define.js';
import { type AnalyzedQuery, analyzeQuery } from '../planner/analyzer/analyze.js';
import type { CatalogRelation } from '../planner/analyzer/catalog.js';
import type { AnalyzerContext, ParameterValue } from '../planner/analyzer/context.js';
import { outputOf } from '../planner/plan/logical.js';
import { parseQuery } from '../sql/parse.js';
import type * as Syntax from '../sql/syntax/index.js';
import { partsOf } from '../sql/syntax/name.js';
import { openWithSecrets } from './access/environment.js';
import { Lookup } from './lookup.js';
import { QueryExecution } from './query-execution.js';
import type { Session } from './session.js';
import { sessionServices } from './system/services.js';
import { standpointOf } from './system/standpoint.js';

export interface Parameters {
  /** Those that were declared. The others are inferred. */
  readonly types: readonly (DataType | undefined)[];
  /** Absent while a statement is only described. */
  readonly values?: readonly ParameterValue[];
}

/** What one statement runs with. It sees the catalog as it was when the statement began. */
export class StatementContext {
  private readonly snapshot: CatalogSnapshot;
  readonly timeZone: string;
  readonly functionContext: FunctionContext;
  /** As the last analysis inferred them. */
  parameterTypes: readonly DataType[] = [];
  private readonly searchPath: readonly string[];
  // A statement with a kept plan needs none of these.
  private resolver?: NameResolver;
  private opener?: Lookup;
  private listed?: Inventory;

  constructor(
    readonly session: Session,
    readonly dialect: Dialect,
    readonly parameters: Parameters,
  ) {
    const { settings, catalog, user, transaction } = session;
    this.snapshot = catalog.snapshot();
    this.searchPath = settings.searchPath;
    this.timeZone = settings.timeZone;
    this.functionContext = {
      timeZone: this.timeZone,
      now: transaction.startedAt,
      user,
      database: DATABASE_NAME,
      session: sessionServices(this),
    };
  }

  get names(): NameResolver {
    this.resolver ??= new NameResolver(this.snapshot, this.searchPath, this.session.database);
    return this.resolver;
  }

  get lookup(): Lookup {
    this.opener ??= new Lookup(this, this.parameters.values !== undefined);
    return this.opener;
  }

  /** The catalog as pg_catalog describes it. */
  get inventory(): Inventory {
    this.listed ??= new Inventory(standpointOf(this));
    return this.listed;
  }

  get analyzerContext(): AnalyzerContext {
    return {
      catalog: this.lookup.bySearchPath(),
      dialect: this.dialect,
      functionContext: this.functionContext,
      pacer: this.session.activity.pacer,
      parameterTypes: this.parameters.types,
      parameterValues: this.parameters.values,
    };
  }

  /** For checking the body of a view or function. It fills `bindings`, and refuses a body that uses `defining`. */
  definitionContext(defining: Address, bindings: Map<string, Address>): AnalyzerContext {
    const catalog = new Lookup(this, false, defining).bySearchPath(bindings);
    return { ...this.analyzerContext, catalog, parameterTypes: undefined, parameterValues: [] };
  }

  /** A context in which every table name stands for this one relation. */
  contextOver(relation: CatalogRelation): AnalyzerContext {
    const context = this.analyzerContext;
    return { ...context, catalog: { ...context.catalog, relation: async () => relation } };
  }

  async analyze(query: Syntax.Query, context = this.analyzerContext): Promise<QueryExecution> {
    return this.executionOf(query, await analyzeQuery(query, context));
  }

  /** For a query whose rows go to the client. */
  analyzeForClient(query: Syntax.Query): Promise<QueryExecution> {
    return this.analyze(query, { ...this.analyzerContext, isPrinted: true });
  }

  executionOf(query: Syntax.Query, analysis: AnalyzedQuery): QueryExecution {
    this.parameterTypes = analysis.parameterTypes;
    return new QueryExecution(query, analysis, this.session, this.functionContext);
  }

  selectAll(relation: CatalogRelation): Promise<QueryExecution> {
    return this.analyze(selectAllQuery(), this.contextOver(relation));
  }

  /** Reads no rows, and fills no cache. */
  async columnsOf(relation: Relation): Promise<Schema> {
    if (relation.kind === 'managed') return columnsOfTable(relation);
    if (relation.kind === 'view' && relation.columns) return relation.columns;
    const resolved = await new Lookup(this, false).resolve(relation);
    if (resolved.kind === 'table') return resolved.source.schema;
    const context = { ...this.contextOver(resolved), parameterTypes: [], parameterValues: [] };
    return outputOf((await analyzeQuery(selectAllQuery(), context)).plan);
  }

  /** Relative paths start from `folder`, or else from the working folder. */
  sourceContext(dialect: Dialect, folder?: string): SourceContext {
    const { instance, activity } = this.session;
    return { dialect, timeZone: this.timeZone, signal: activity.signal, resolvePath: instance.resolverFrom(folder) };
  }

  openSource(definition: SourceDefinition, dialect: Dialect, folder?: string): Promise<TableSource> {
    const open = this.session.instance.openerOf(definition.format.toLowerCase()) ?? openSource;
    return openWithSecrets(definition, (filled) => open(filled, this.sourceContext(dialect, folder)));
  }

  openManaged(table: ManagedTable): Promise<TableSource> {
    return openManagedTable(table, this.session.instance.catalog.requireDataFolder().files);
  }

  findRelation(name: Syntax.QualifiedName): Relation | undefined {
    const object = this.names.find('relation', partsOf(name));
    return object?.kind === 'function' ? undefined : object;
  }

  relation(name: Syntax.QualifiedName): Relation {
    const relation = this.findRelation(name);
    if (relation) return relation;
    const { position } = name[0];
    throw new SqlError(SqlState.undefinedTable, `relation "${partsOf(name).join('.')}" does not exist`, { position });
  }

  isStored(address: Address): boolean {
    return this.session.instance.catalog.stores(address);
  }

  requireWritable(command: string): void {
    if (!this.session.settings.isOn('transaction_read_only')) return;
    throw new SqlError(SqlState.readOnlySqlTransaction, `cannot execute ${command} in a read-only transaction`);
  }
}

/** Reads the whole relation of a `contextOver`. */
export const selectAllQuery = (): Syntax.Query => parseQuery('SELECT * FROM t', 'postgres');
