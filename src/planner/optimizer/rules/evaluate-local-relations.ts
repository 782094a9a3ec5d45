import type { Row } from '../../../columnar/values.js';
import type { FunctionContext } from '../../../functions/define.js';
import { type Expression, literal } from '../../plan/expression.js';
import { type LocalRelation, outputOf } from '../../plan/logical.js';
import { expressionsOf } from '../../plan/plan-tree.js';
import { tryToFold } from '../rewrite/fold.js';
import { byPosition, substitute } from '../rewrite/substitute.js';
import { defineRule } from '../rule.js';

/** Beyond this, generated code is quicker. */
const MOST_ROWS = 64;

/** Projects and filters a few rows of constants at once, so that `SELECT 1` needs no code to be generated. */
export const evaluateLocalRelations = defineRule('evaluateLocalRelations', 'bottomUp', (plan, { context }) => {
  if (plan.kind !== 'Project' && plan.kind !== 'Filter') return plan;
  const { child } = plan;
  if (child.kind !== 'LocalRelation' || child.rows.length > MOST_ROWS) return plan;
  const results = evaluateOnEachRow(expressionsOf(plan), child, context);
  if (!results) return plan;
  const rows = plan.kind === 'Project' ? results : child.rows.filter((_, index) => results[index][0] === true);
  return { kind: 'LocalRelation', output: outputOf(plan), rows };
});

function evaluateOnEachRow(
  expressions: readonly Expression[],
  { output, rows }: LocalRelation,
  context: FunctionContext,
): Row[] | undefined {
  const results: Row[] = [];
  for (const row of rows) {
    const constants = byPosition(
      output,
      row.map((value, index) => literal(value, output[index].type)),
    );
    const folded = expressions.map((expression) => tryToFold(substitute(expression, constants), context));
    if (!folded.every((result) => result !== undefined)) return undefined;
    results.push(folded.map((result) => result.value));
  }
  return results;
}
