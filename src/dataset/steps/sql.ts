// SQL text as a step.
import { SqlError, SqlState } from '../../common/errors.js';
import { dialectAt } from '../../session/system/dialect.js';
import { parseScript } from '../../sql/parse.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { operandNode } from '../columns/column.js';
import type { Runtime } from '../runtime.js';
import { queryStep, sourceStep } from './sources.js';
import type { Step } from './step.js';

/** Statements that only give rows, and so can wait for an action. */
const LISTINGS = /^(Show|Describe|Explain)/;

export function sqlStep(runtime: Runtime, text: string, parameters: readonly unknown[]): Step {
  const dialect = dialectAt(text, 0, runtime.dialect);
  const [parsed, ...more] = parseScript(text, dialect);
  if (!parsed || more.length > 0 || (parsed.kind !== 'Query' && !LISTINGS.test(parsed.kind))) {
    throw new SqlError(
      SqlState.wrongObjectType,
      'sql takes one statement that gives rows, and runs it when they are read',
      {
        hint: 'Run commands and scripts with execute.',
      },
    );
  }
  if (parsed.parameterCount !== parameters.length) {
    const message = `the statement has ${parsed.parameterCount} parameters, but ${parameters.length} were given`;
    throw new SqlError(SqlState.undefinedParameter, message);
  }
  const statement = parameters.length > 0 ? withValues(parsed, parameters.map(operandNode)) : parsed;
  if (statement.kind === 'Query') return queryStep(statement, dialect);
  return sourceStep('listing', (context) => runtime.list(statement, dialect, context));
}

/** The values go into the tree, never into text. So a view made from the query keeps them. */
function withValues<Tree>(tree: Tree, values: readonly Syntax.Expression[]): Tree {
  if (typeof tree !== 'object' || tree === null || tree instanceof Uint8Array) return tree;
  if (Array.isArray(tree)) return tree.map((item) => withValues(item, values)) as Tree;
  const node = tree as unknown as Syntax.Expression;
  if (node.kind === 'Parameter') return (values[node.index - 1] ?? node) as Tree;
  return Object.fromEntries(Object.entries(tree).map(([key, part]) => [key, withValues(part, values)])) as Tree;
}
