// Keeps the plan of a prepared query on small tables in memory, where planning takes longer than running.
import { isDeepStrictEqual } from 'node:util';
import type { CatalogObject } from '../../catalog/objects.js';
import type { CatalogSnapshot } from '../../catalog/snapshot.js';
import { parserOf } from '../../columnar/text/parse.js';
import { type DataType, sameType } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { SqlError } from '../../common/errors.js';
import type { FunctionContext } from '../../functions/define.js';
import { analyzeQuery } from '../../planner/analyzer/analyze.js';
import type { ParameterValue } from '../../planner/analyzer/context.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { QueryExecution } from '../query-execution.js';
import type { StatementContext } from '../statement-context.js';
import { openParametersOf } from './open-parameters.js';

/** With more, a plan that knows its parameters may win back the time that it takes to make. */
const MAX_ROWS = 20_000;

/** All that a plan follows from, beside the query. */
interface Premises {
  readonly snapshot: CatalogSnapshot;
  readonly cacheRevision: number;
  readonly settingsRevision: object;
  /** The values that are planned as literals. Undefined for a parameter that is left open. */
  readonly literals: readonly (ParameterValue | undefined)[];
}

interface Entry extends Premises {
  readonly objects: readonly CatalogObject[];
  /** It is made when the premises come a second time, so that those that never do cost no second plan. */
  execution: QueryExecution | 'notYet' | 'never';
}

export class PlanKeeper {
  /** How many runs took the kept plan. */
  genericPlans = 0;
  /** How many were planned for themselves. */
  customPlans = 0;
  /** Weak, or an idle session would keep dropped tables in memory. */
  private entry?: WeakRef<Entry>;
  private open?: readonly boolean[];

  constructor(
    private readonly query: Syntax.Query,
    private readonly types: readonly DataType[],
  ) {}

  async executionFor(context: StatementContext): Promise<QueryExecution> {
    // Most statements run only once.
    if (this.customPlans === 0) return this.planAfresh(context);
    const parameters = this.readOpenParameters(context);
    const premises = premisesOf(context, parameters);
    const entry = this.entry?.deref();
    if (!entry || !areSame(entry, premises)) {
      const execution = await this.planAfresh(context);
      const { objects, rowsInMemory } = context.lookup;
      const isWorthKeeping = rowsInMemory <= MAX_ROWS && !execution.mayUseCluster;
      this.entry = new WeakRef({ ...premises, objects, execution: isWorthKeeping ? 'notYet' : 'never' });
      return execution;
    }
    if (entry.execution === 'notYet') entry.execution = await this.planToKeep(context, premises);
    if (entry.execution === 'never') return this.planAfresh(context);
    for (const object of entry.objects) context.session.catalog.noteRead(object);
    this.genericPlans++;
    return entry.execution.again({ ...context.functionContext, parameters });
  }

  private planAfresh(context: StatementContext): Promise<QueryExecution> {
    this.customPlans++;
    return context.analyzeForClient(this.query);
  }

  /** Undefined for each parameter that has to be a literal in this run. */
  private readOpenParameters({ parameters, dialect, timeZone }: StatementContext): (Value | undefined)[] {
    const { values = [] } = parameters;
    // In Spark's dialect, a number's digits decide the type of a comparison.
    if (dialect !== 'postgres') return values.map(() => undefined);
    this.open ??= openParametersOf(this.query, this.types);
    const { open, types } = this;
    return values.map((given, index) => (open[index] ? plainValueOf(given, types[index], timeZone) : undefined));
  }

  private async planToKeep(context: StatementContext, { literals }: Premises): Promise<QueryExecution | 'never'> {
    let isOfOneRun = false;
    const functionContext = noticingUse(context.functionContext, () => {
      isOfOneRun = true;
    });
    const analysis = await analyzeQuery(this.query, {
      ...context.analyzerContext,
      isPrinted: true,
      functionContext,
      parameterValues: literals,
    });
    const execution = new QueryExecution(this.query, analysis, context.session, functionContext);
    execution.physical;
    // A table that was made anew may have given a parameter another type than it was described with.
    const hasSameTypes = analysis.parameterTypes.every(
      (type, index) => literals[index] || sameType(type, this.types[index]),
    );
    return hasSameTypes && !isOfOneRun ? execution : 'never';
  }
}

/** The analyzer deals with NULL, with text that does not parse, and with a word such as 'today'. */
function plainValueOf(given: ParameterValue, type: DataType, timeZone: string): Value | undefined {
  if ('value' in given) return sameType(given.type, type) ? (given.value ?? undefined) : undefined;
  try {
    return given.text === null ? undefined : parserOf(type, timeZone)(given.text);
  } catch (error) {
    if (error instanceof SqlError) return undefined;
    throw error;
  }
}

function premisesOf(context: StatementContext, open: readonly (Value | undefined)[]): Premises {
  const { snapshot, session, parameters } = context;
  return {
    snapshot,
    cacheRevision: session.instance.cache.revision,
    settingsRevision: session.settings.revision,
    literals: open.map((value, index) => (value === undefined ? parameters.values?.[index] : undefined)),
  };
}

function areSame(a: Premises, b: Premises): boolean {
  return (
    a.snapshot === b.snapshot &&
    a.cacheRevision === b.cacheRevision &&
    a.settingsRevision === b.settingsRevision &&
    a.literals.every((value, index) => value === b.literals[index] || isDeepStrictEqual(value, b.literals[index]))
  );
}

/** Tells when planning folds a call such as now() or current_setting(), whose answer the next run may not share. */
function noticingUse(context: FunctionContext, onUse: () => void): FunctionContext {
  return {
    ...context,
    get now() {
      onUse();
      return context.now;
    },
    get session() {
      onUse();
      return context.session;
    },
  };
}
