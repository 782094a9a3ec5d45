import { DATABASE_NAME, TEMPORARY_SCHEMA } from '../catalog/objects.js';
import { SessionCatalog } from '../catalog/session-catalog.js';
import { type DataType, STRING } from '../columnar/types.js';
import { SqlError, SqlState } from '../common/errors.js';
import type { ParameterValue } from '../planner/analyzer/context.js';
import { MAX_PARAMETERS } from '../sql/limits.js';
import type * as Syntax from '../sql/syntax/index.js';
import { Access } from './access/access.js';
import { authorize } from './access/policy.js';
import { Activity } from './activity.js';
import { commandFor } from './commands/index.js';
import { rowsOfQuery } from './commands/query.js';
import type { Instance } from './instance.js';
import { StatementTracker } from './monitor/tracker.js';
import { Portals } from './portals.js';
import { checkSameColumns, type ParsedStatement, type PreparedStatement, PreparedStatements } from './prepared.js';
import type { Result } from './result.js';
import { PlanKeeper } from './reuse/plan-keeper.js';
import { RepeatedQueries } from './reuse/repeated-queries.js';
import { Script } from './script.js';
import { MESSAGE_LEVELS } from './settings/definitions.js';
import { Settings } from './settings/settings.js';
import { type Parameters, StatementContext } from './statement-context.js';
import { Transaction } from './transaction.js';

export interface Notice {
  readonly severity: 'NOTICE' | 'WARNING';
  readonly code: string;
  readonly message: string;
}

/** Where a connection comes from. */
export interface ClientAddress {
  readonly address: string;
  readonly port: number;
  readonly tls?: { readonly version: string; readonly cipher: string };
}

export interface SessionOptions {
  readonly user: string;
  /** Otherwise the user is the administrator. */
  readonly isReader?: boolean;
  readonly client?: ClientAddress;
  /** The name that the client asked for. */
  readonly database?: string;
  readonly settings?: Iterable<readonly [string, string]>;
  /** Values of settings that no session can change. */
  readonly serverSettings?: Readonly<Record<string, string>>;
  /** Where its temporary objects go. A program that has the instance to itself keeps them where its clients look. */
  readonly temporarySchema?: string;
  readonly onNotice?: (notice: Notice) => void;
  /** Hangs up on the client. */
  readonly onTerminate?: (reason: SqlError) => void;
}

const NO_PARAMETERS: Parameters = { types: [], values: [] };

const MODES = ['isolation', 'read_only', 'deferrable'].map((mode) => ({
  name: `transaction_${mode}`,
  defaultName: `default_transaction_${mode}`,
}));

const LEAVES_MODES_OPEN = new Set([
  'Begin',
  'SetTransaction',
  'SetSetting',
  'ResetSetting',
  'ShowSetting',
  'Savepoint',
  'Release',
  'RollbackTo',
  'Commit',
  'Rollback',
  'Fetch',
]);

/**
 * One client's state. It runs one statement at a time. `runScript` does a whole request. A caller of the smaller
 * steps wraps each in `guard`, calls `transaction.fail` after an error, and `transaction.commitImplicit` at the end.
 */
export class Session {
  readonly id: number;
  readonly user: string;
  readonly database: string;
  readonly client?: ClientAddress;
  /** In milliseconds since 1970. */
  readonly startedAt = Date.now();
  readonly temporarySchema: string;
  readonly access: Access;
  readonly settings: Settings;
  readonly catalog: SessionCatalog;
  readonly transaction: Transaction;
  readonly portals = new Portals();
  readonly prepared = new PreparedStatements();
  readonly repeated = new RepeatedQueries(this);
  readonly activity = new Activity();
  readonly tracker = new StatementTracker(this);
  /** The statement was sent together with others, which makes them a block of sorts. */
  isInScript = false;

  constructor(
    readonly instance: Instance,
    private readonly options: SessionOptions,
  ) {
    const { user, isReader = false, client, database = DATABASE_NAME, settings = [] } = options;
    this.id = instance.nextSessionId();
    this.user = user;
    this.database = database;
    this.client = client;
    this.temporarySchema = options.temporarySchema ?? TEMPORARY_SCHEMA;
    this.access = new Access(this, !isReader);
    const fixed = { ...options.serverSettings, session_authorization: user, is_superuser: isReader ? 'off' : 'on' };
    this.settings = new Settings(fixed, [['dialect', instance.dialect], ...settings]);
    this.catalog = new SessionCatalog(instance.catalog, (address) => this.access.checkChange(address));
    this.transaction = new Transaction([this.catalog, this.settings, this.portals], () => this.applyDefaultModes());
    instance.sessions.set(this.id, this);
  }

  /**
   * Runs statements in order and as one transaction, unless they say otherwise. Stops at the first error.
   * `consume` may call `settle` once it has read a result, so that a commit that fails is never reported as a success.
   */
  async runScript(text: string, consume: (result: Result, settle: () => void) => Promise<void>): Promise<void> {
    this.tracker.forget();
    try {
      const script = new Script(text);
      while (!script.isAtEnd) {
        await this.guard(async () => {
          if (script.needsReading) this.activity.begin(text, false);
          const statement = await this.activity.pacer.run(script.take(this.settings));
          if (!statement) return;
          const isLast = script.isAtEnd;
          this.isInScript ||= !isLast;
          const settle = (): void => (isLast ? this.transaction.commitImplicit() : undefined);
          this.begin(statement.syntax.text);
          await consume(await this.executeText(statement), settle);
          this.tracker.finish();
        });
      }
      this.transaction.commitImplicit();
    } catch (error) {
      this.tracker.fail(error, text);
      this.transaction.fail();
      throw error;
    } finally {
      this.isInScript = false;
    }
  }

  /** Tells those who watch which statement the present work is for. */
  begin(text: string): void {
    this.activity.begin(text);
    this.tracker.begin(text);
  }

  /** Runs work that a cancel request or statement_timeout can stop. */
  guard<T>(work: () => T | Promise<T>): Promise<T> {
    if (!this.isInScript) this.activity.pacer.startSlice();
    return this.activity.run(this.settings.statementTimeout, work);
  }

  async prepare(text: string, declaredTypes: readonly (DataType | undefined)[]): Promise<PreparedStatement> {
    const refusal = (): SqlError =>
      new SqlError(SqlState.syntaxError, 'cannot insert multiple commands into a prepared statement');
    this.activity.isParsed = false;
    const statement = await this.activity.pacer.run(new Script(text).takeOnly(this.settings.dialect, refusal));
    this.activity.isParsed = true;
    if (!statement) return { text, declaredTypes, parameterTypes: declaredTypes.map((type) => type ?? STRING) };
    return this.describe(statement, text, declaredTypes);
  }

  /** Finds a statement's parameter types and columns without running it. */
  async describe(
    statement: ParsedStatement,
    text: string,
    declaredTypes: readonly (DataType | undefined)[],
  ): Promise<PreparedStatement> {
    const { syntax } = statement;
    const context = this.enter(statement, { types: declaredTypes });
    const columns = await commandFor(syntax).describe?.(syntax, context);
    const count = Math.max(declaredTypes.length, ownsParameters(syntax) ? 0 : syntax.parameterCount);
    if (count > MAX_PARAMETERS) throw new SqlError(SqlState.undefinedParameter, `there is no parameter $${count}`);
    const parameterTypes = Array.from({ length: count }, (_, index) => {
      const type = declaredTypes[index] ?? context.parameterTypes[index];
      if (type) return type;
      throw new SqlError(SqlState.indeterminateDatatype, `could not determine data type of parameter $${index + 1}`);
    });
    const plans = syntax.kind === 'Query' ? new PlanKeeper(parameterTypes) : undefined;
    return { statement, text, declaredTypes, parameterTypes, columns, plans };
  }

  /** Checks that a statement that was prepared earlier would still give the columns that its client was told of. */
  async revalidate({ statement, text, declaredTypes, columns }: PreparedStatement): Promise<void> {
    if (!statement || !columns) return;
    checkSameColumns(columns, (await this.describe(statement, text, declaredTypes)).columns ?? []);
  }

  async execute(statement: ParsedStatement, parameters = NO_PARAMETERS): Promise<Result> {
    return commandFor(statement.syntax).run(statement.syntax, this.enter(statement, parameters));
  }

  async executePrepared(prepared: PreparedStatement, values: readonly ParameterValue[]): Promise<Result | undefined> {
    const { statement, plans } = prepared;
    if (!statement) return undefined;
    const parameters = { types: prepared.declaredTypes, values };
    const result = plans
      ? await this.executeQuery(statement, plans, parameters)
      : await this.execute(statement, parameters);
    if (result.kind === 'rows') checkSameColumns(prepared.columns, result.schema);
    return result;
  }

  /** Starts a transaction if there is none. In a failed one, only what ends the failure may go on. */
  admit(endsFailure: boolean): void {
    this.access.checkStillAdmitted();
    this.transaction.ensureStarted();
    if (this.transaction.state !== 'failed' || endsFailure) return;
    throw new SqlError(
      SqlState.inFailedSqlTransaction,
      'current transaction is aborted, commands ignored until end of transaction block',
    );
  }

  notify(message: string, severity: Notice['severity'] = 'NOTICE', code = '00000'): void {
    const lowest = MESSAGE_LEVELS.indexOf(this.settings.get('client_min_messages'));
    if (MESSAGE_LEVELS.indexOf(severity.toLowerCase()) >= lowest) this.options.onNotice?.({ severity, code, message });
  }

  /** For a command whose effect would end with the statement itself. */
  warnOutsideBlock(command: string): void {
    if (this.transaction.isBlock || this.isInScript) return;
    this.notify(`${command} can only be used in transaction blocks`, 'WARNING', SqlState.noActiveSqlTransaction);
  }

  /** Ends the session from outside. Whoever runs it still calls `close`. */
  terminate(reason: SqlError): void {
    if (this.activity.closedBy) return;
    this.activity.close(reason);
    this.options.onTerminate?.(reason);
  }

  /** Stops what is running and undoes what is not committed. */
  close(reason = new SqlError(SqlState.connectionFailure, 'the session was closed')): void {
    this.instance.sessions.delete(this.id);
    this.activity.close(reason);
    this.transaction.rollback();
    this.portals.closeAll();
  }

  private executeText(statement: ParsedStatement): Promise<Result> {
    if (statement.syntax.kind !== 'Query') return this.execute(statement);
    return this.executeQuery(statement, this.repeated.plansOf(statement), NO_PARAMETERS);
  }

  private async executeQuery(statement: ParsedStatement, plans: PlanKeeper, parameters: Parameters): Promise<Result> {
    return rowsOfQuery(await plans.executionFor(statement.syntax as Syntax.Query, this.enter(statement, parameters)));
  }

  private enter({ syntax, dialect }: ParsedStatement, parameters: Parameters): StatementContext {
    const command = commandFor(syntax);
    this.admit(command.endsFailure === true);
    if (!LEAVES_MODES_OPEN.has(syntax.kind)) this.fixModes();
    const context = new StatementContext(this, dialect, parameters);
    authorize(syntax, context);
    return context;
  }

  /** From its first query on, a transaction keeps its isolation level. */
  private fixModes(): void {
    this.settings.areModesFixed = true;
    const isolation = this.settings.get('transaction_isolation');
    const isRepeatable = /repeatable|serializable/.test(isolation);
    if (isRepeatable) this.catalog.pin(isolation === 'serializable');
  }

  private applyDefaultModes(): void {
    this.settings.areModesFixed = false;
    for (const { name, defaultName } of MODES) {
      const value = this.settings.get(defaultName);
      if (value !== this.settings.get(name)) this.settings.set(name, value);
    }
  }
}

/** In these, $1 is a parameter of the thing that they define. */
const ownsParameters = ({ kind }: Syntax.Statement): boolean => kind === 'Prepare' || kind === 'CreateFunction';
