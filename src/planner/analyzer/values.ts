// VALUES.
import { SqlState } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { isConstant } from '../plan/evaluate.js';
import type { Expression } from '../plan/expression.js';
import { type LogicalPlan, ONE_ROW } from '../plan/logical.js';
import { evaluate, unify } from './coerce.js';
import { project } from './plans.js';
import { bindExpression, errorAt, innerScope, newColumn, type Scope, type Target } from './scope.js';
import { assignToTarget, defaultOf } from './targets.js';

export function bindValues(node: Syntax.Values, outer: Scope, targets: readonly Target[] = []): LogicalPlan {
  const scope: Scope = { ...innerScope(outer, [], 'VALUES'), keepsScales: true };
  const width = node.rows[0].length;
  const uneven = node.rows.find((row) => row.length !== width);
  if (uneven) throw errorAt(uneven[0] ?? node, SqlState.syntaxError, 'VALUES lists must all be the same length');
  const columns = node.rows[0].map((_, index) => {
    const cells = node.rows.map((row) => row[index]);
    return bindColumn(cells, targets[index], scope);
  });
  const prefix = scope.dialect === 'spark' ? 'col' : 'column';
  const names = columns.map((_, index) => `${prefix}${index + 1}`);
  const rows = node.rows.map((_, row) => columns.map((cells) => cells[row]));
  const newOutput = () => columns.map(([first], index) => newColumn(names[index], first.type, scope));
  if (rows.every((row) => row.every(isConstant))) {
    const values = rows.map((row) => row.map((cell) => evaluate(cell, scope)));
    return { kind: 'LocalRelation', output: newOutput(), rows: values };
  }
  const inputs = rows.map((row) => {
    const outputs = row.map((expression, index) => ({ name: names[index], expression }));
    return project(ONE_ROW, outputs, scope);
  });
  return inputs.length === 1 ? inputs[0] : { kind: 'Union', inputs, output: newOutput() };
}

/** In an INSERT, each value goes to its column's type by itself. */
function bindColumn(cells: readonly Syntax.Expression[], target: Target | undefined, scope: Scope): Expression[] {
  if (target) {
    return cells.map((cell) =>
      cell.kind === 'Default'
        ? defaultOf(target, cell, scope)
        : assignToTarget(bindExpression(cell, scope), target, cell, scope),
    );
  }
  const values = cells.map((cell) => bindExpression(cell, scope));
  return unify(values, 'VALUES', cells[cells.length - 1], scope);
}
