// SQL text as a step.
import { SqlError, SqlState } from '../../common/errors.js';
import { withoutPausing } from '../../common/steps.js';
import { Script } from '../../session/script.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { operandNode } from '../columns/column.js';
import type { Runtime } from '../runtime.js';
import { queryStep, sourceStep } from './sources.js';
import type { Step } from './step.js';

/** Statements that only give rows, and so can wait for an action. */
const LISTINGS = /^(Show|Describe|Explain)/;

export function sqlStep(runtime: Runtime, text: string, parameters: readonly unknown[]): Step {
  const only = withoutPausing(new Script(text).takeOnly(runtime.dialect, notOneQuery));
  if (!only || (only.syntax.kind !== 'Query' && !LISTINGS.test(only.syntax.kind))) throw notOneQuery();
  const { syntax: parsed, dialect } = only;
  if (parsed.parameterCount !== parameters.length) {
    const message = `the statement has ${parsed.parameterCount} parameters, but ${parameters.length} were given`;
    throw new SqlError(SqlState.undefinedParameter, message);
  }
  const statement = parameters.length > 0 ? withValues(parsed, parameters.map(operandNode)) : parsed;
  if (statement.kind === 'Query') return queryStep(statement, dialect);
  return sourceStep('listing', (context) => runtime.list(statement, dialect, context));
}

function notOneQuery(): SqlError {
  const message = 'sql takes one statement that gives rows, and runs it when they are read';
  return new SqlError(SqlState.wrongObjectType, message, { hint: 'Run commands and scripts with execute.' });
}

/** The values go into the tree, never into text. So a view made from the query keeps them. */
function withValues<Tree>(tree: Tree, values: readonly Syntax.Expression[]): Tree {
  if (typeof tree !== 'object' || tree === null || tree instanceof Uint8Array) return tree;
  if (Array.isArray(tree)) return tree.map((item) => withValues(item, values)) as Tree;
  const node = tree as unknown as Syntax.Expression;
  if (node.kind === 'Parameter') return (values[node.index - 1] ?? node) as Tree;
  return Object.fromEntries(Object.entries(tree).map(([key, part]) => [key, withValues(part, values)])) as Tree;
}
