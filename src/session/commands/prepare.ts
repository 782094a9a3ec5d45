// PREPARE, EXECUTE and DEALLOCATE.

import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { evaluateExpression } from '../../planner/analyzer/analyze.js';
import type { ParameterValue } from '../../planner/analyzer/context.js';
import { resolveTypeName } from '../../planner/analyzer/type-names.js';
import type * as Syntax from '../../sql/syntax/index.js';
import type { PreparedStatement } from '../prepared.js';
import { done, type Result } from '../result.js';
import type { StatementContext } from '../statement-context.js';
import type { Command } from './command.js';

export const prepare: Command<Syntax.Prepare> = {
  async run({ name, parameterTypes, statement: syntax }, { session, dialect }) {
    if (!['Query', 'Insert', 'Update', 'Delete'].includes(syntax.kind)) {
      throw new SqlError(SqlState.syntaxError, 'only a query or a write can be prepared', {
        position: syntax.position,
      });
    }
    const types = parameterTypes.map((type) => resolveTypeName(type, dialect));
    session.prepared.add(name.name, await session.describe({ syntax, dialect }, '', types));
    return done('PREPARE');
  },
};

export const execute: Command<Syntax.Execute> = {
  describe: ({ name }, { session }) => session.prepared.get(name.name).columns,
  run: (statement, context) =>
    withArguments(statement, context, (prepared, values) => context.session.executePrepared(prepared, values)),
};

/** EXPLAIN EXECUTE is the EXPLAIN of what was prepared, with the arguments as its parameters. */
export function explainExecute(
  explain: Syntax.Explain,
  statement: Syntax.Execute,
  context: StatementContext,
): Promise<Result> {
  return withArguments(statement, context, async ({ statement: inner, declaredTypes }, values) => {
    if (!inner) throw unsupported('EXPLAIN of a statement that has no query');
    const syntax = { ...explain, statement: inner.syntax, text: inner.syntax.text, parameterCount: values.length };
    return context.session.execute({ syntax, dialect: inner.dialect }, { types: declaredTypes, values });
  });
}

async function withArguments(
  { name, args }: Syntax.Execute,
  context: StatementContext,
  run: (prepared: PreparedStatement, values: readonly ParameterValue[]) => Promise<Result | undefined>,
): Promise<Result> {
  const prepared = context.session.prepared.get(name.name);
  const { parameterTypes, statement } = prepared;
  if (statement && executesAnother(statement.syntax)) {
    throw new SqlError(SqlState.syntaxError, `prepared statement "${name.name}" is itself an EXECUTE`);
  }
  if (args.length !== parameterTypes.length) {
    throw new SqlError(SqlState.syntaxError, `wrong number of parameters for prepared statement "${name.name}"`, {
      detail: `Expected ${parameterTypes.length} parameters but got ${args.length}.`,
    });
  }
  const values: ParameterValue[] = [];
  for (const [index, arg] of args.entries()) {
    values.push(await evaluateExpression(arg, context.analyzerContext, parameterTypes[index]));
  }
  try {
    return (await run(prepared, values)) ?? done('EXECUTE');
  } catch (error) {
    // A position would count into the text of the PREPARE.
    if (!(error instanceof SqlError) || error.details.position === undefined) throw error;
    throw new SqlError(error.code, error.message, { ...error.details, position: undefined });
  }
}

/** The protocol can prepare these, and one could name itself. */
function executesAnother(syntax: Syntax.Statement): boolean {
  return syntax.kind === 'Execute' || (syntax.kind === 'Explain' && executesAnother(syntax.statement));
}

export const deallocate: Command<Syntax.Forget> = {
  run({ name }, { session: { prepared } }) {
    if (!name) {
      prepared.removeNamed();
      return done('DEALLOCATE ALL');
    }
    prepared.get(name.name);
    prepared.remove(name.name);
    return done('DEALLOCATE');
  },
};
