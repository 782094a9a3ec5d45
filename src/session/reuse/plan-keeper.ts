// Keeps the plan of a query on tables in memory for its next runs. Its rows are computed anew each time.
import { isDeepStrictEqual } from 'node:util';
import type { CatalogObject } from '../../catalog/objects.js';
import { parserOf } from '../../columnar/text/parse.js';
import { type DataType, sameType } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { SqlError } from '../../common/errors.js';
import type { FunctionContext } from '../../functions/define.js';
import { analyzeQuery } from '../../planner/analyzer/analyze.js';
import type { ParameterValue } from '../../planner/analyzer/context.js';
import type * as Syntax from '../../sql/syntax/index.js';
import type { Lookup } from '../lookup.js';
import { QueryExecution } from '../query-execution.js';
import type { StatementContext } from '../statement-context.js';
import { openParametersOf } from './open-parameters.js';
import { Contingent, type Premises, premisesOf } from './premises.js';

/** With more, a plan that knows its parameters may win back the time that it takes to make. */
const MAX_ROWS_WITH_OPEN_PARAMETERS = 20_000;

/** The values that are planned as literals. Undefined for a parameter that is left open. */
type Literals = readonly (ParameterValue | undefined)[];

interface Entry {
  readonly literals: Literals;
  readonly objects: readonly CatalogObject[];
  readonly readsOnlyMemory: boolean;
  /** One with open parameters is made at the second run, so that a statement that runs once costs no second plan. */
  execution: QueryExecution | 'notYet' | 'never';
}

interface Planned {
  readonly execution: QueryExecution;
  readonly parameterTypes: readonly DataType[];
  /** It holds the time or something of the session's state. */
  readonly isOfOneRun: boolean;
}

export class PlanKeeper {
  /** How many runs took the kept plan. */
  genericPlans = 0;
  /** How many were planned for themselves. */
  customPlans = 0;
  private readonly entry = new Contingent<Entry>();
  private open?: readonly boolean[];

  constructor(private readonly types: readonly DataType[]) {}

  /** Whether a run under these premises has shown that. */
  readsOnlyMemory(premises: Premises): boolean {
    return this.entry.get(premises)?.readsOnlyMemory === true;
  }

  async executionFor(query: Syntax.Query, context: StatementContext): Promise<QueryExecution> {
    const { session, functionContext } = context;
    const premises = premisesOf(session);
    const parameters = this.readOpenParameters(query, context);
    const literals = parameters.map((value, at) => (value === undefined ? context.parameters.values?.[at] : undefined));
    const entry = this.entry.get(premises);
    if (!entry || !areSame(entry.literals, literals)) {
      this.customPlans++;
      const planned = await planWith(query, context, context.parameters.values);
      this.entry.set(premises, entryAfter(planned, context.lookup, literals));
      return planned.execution;
    }
    if (entry.execution === 'notYet') entry.execution = await this.planOpen(query, context, literals);
    if (entry.execution === 'never') {
      this.customPlans++;
      return context.analyzeForClient(query);
    }
    for (const object of entry.objects) session.catalog.noteRead(object);
    this.genericPlans++;
    return entry.execution.again({ parameters, ...functionContext });
  }

  /** Undefined for each parameter that has to be a literal in this run. */
  private readOpenParameters(query: Syntax.Query, context: StatementContext): (Value | undefined)[] {
    const { values = [] } = context.parameters;
    // In Spark's dialect, a number's digits decide the type of a comparison.
    if (context.dialect !== 'postgres' || values.length === 0) return values.map(() => undefined);
    this.open ??= openParametersOf(query, this.types);
    const { open, types } = this;
    return values.map((given, at) => (open[at] ? plainValueOf(given, types[at], context.timeZone) : undefined));
  }

  private async planOpen(
    query: Syntax.Query,
    context: StatementContext,
    literals: Literals,
  ): Promise<QueryExecution | 'never'> {
    const { execution, parameterTypes, isOfOneRun } = await planWith(query, context, literals);
    // A table that was made anew may have given a parameter another type than it was described with.
    const hasSameTypes = parameterTypes.every((type, at) => literals[at] || sameType(type, this.types[at]));
    return hasSameTypes && !isOfOneRun ? execution : 'never';
  }
}

async function planWith(query: Syntax.Query, context: StatementContext, parameterValues?: Literals): Promise<Planned> {
  let isOfOneRun = false;
  const functionContext = noticingUse(context.functionContext, () => {
    isOfOneRun = true;
  });
  const analysis = await analyzeQuery(query, {
    ...context.analyzerContext,
    isPrinted: true,
    functionContext,
    parameterValues,
  });
  const execution = new QueryExecution(query, analysis, context.session, functionContext);
  await execution.plan();
  return { execution, parameterTypes: analysis.parameterTypes, isOfOneRun };
}

/** `planned` was made with all the values. */
function entryAfter(planned: Planned, { objects, rowsInMemory }: Lookup, literals: Literals): Entry {
  const readsOnlyMemory = rowsInMemory < Infinity;
  const entry: Entry = { literals, objects, readsOnlyMemory, execution: 'never' };
  if (!readsOnlyMemory || planned.isOfOneRun || planned.execution.mayUseCluster) return entry;
  if (!literals.includes(undefined)) entry.execution = planned.execution;
  else if (rowsInMemory <= MAX_ROWS_WITH_OPEN_PARAMETERS) entry.execution = 'notYet';
  return entry;
}

function areSame(a: Literals, b: Literals): boolean {
  return a.every((value, at) => value === b[at] || isDeepStrictEqual(value, b[at]));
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
