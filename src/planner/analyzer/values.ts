// VALUES.

import type { Row } from '../../columnar/values.js';
import { SqlState } from '../../common/errors.js';
import { mapInSteps, type Steps, withoutPausing } from '../../common/steps.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { smallAllowance, TooCostly } from '../plan/allowance.js';
import { evaluateConstant, isConstant } from '../plan/evaluate.js';
import type { Expression } from '../plan/expression.js';
import { type LogicalPlan, ONE_ROW } from '../plan/logical.js';
import { castTo, commonTypeFor } from './coerce.js';
import { isLiteral } from './named.js';
import { project } from './plans.js';
import { bindExpression, errorAt, innerScope, newColumn, type Scope, type Target } from './scope.js';
import { StatementSize } from './size.js';
import { assignToTarget, defaultOf } from './targets.js';

export function bindValues(node: Syntax.Values, outer: Scope, targets: readonly Target[] = []): LogicalPlan {
  const known = outer.statement.boundValues.get(node);
  if (!known) return withoutPausing(bindInSteps(node, outer, targets));
  return { ...known, output: known.output.map(({ name, type }) => newColumn(name, type, outer)) };
}

/** Binding cannot pause, so a long list that means the same wherever it stands is bound before the statement is. */
export function* bindValuesAhead(node: Syntax.Values, scope: Scope, targets: readonly Target[] = []): Steps<void> {
  const verdicts = yield* mapInSteps(node.rows, (row) => row.every(standsAlone));
  if (verdicts.includes(false)) return;
  const statement = { ...scope.statement, size: new StatementSize(false) };
  const plan = yield* bindInSteps(node, { ...scope, statement }, targets);
  if (plan.kind === 'LocalRelation') statement.boundValues.set(node, plan);
}

function standsAlone(node: Syntax.Expression): boolean {
  if (node.kind === 'Cast') return standsAlone(node.operand);
  if (node.kind === 'Call' || node.kind === 'Operator') return node.args.every(standsAlone);
  return isLiteral(node) || node.kind === 'Default';
}

function* bindInSteps(node: Syntax.Values, outer: Scope, targets: readonly Target[]): Steps<LogicalPlan> {
  const scope: Scope = { ...innerScope(outer, [], 'VALUES'), keepsScales: true };
  const width = node.rows[0].length;
  const uneven = node.rows.find((row) => row.length !== width);
  if (uneven) throw errorAt(uneven[0] ?? node, SqlState.syntaxError, 'VALUES lists must all be the same length');
  const columns: Expression[][] = [];
  for (let index = 0; index < width; index++) {
    const cells = node.rows.map((row) => row[index]);
    columns.push(yield* bindColumn(cells, targets[index], scope));
  }
  const prefix = scope.dialect === 'spark' ? 'col' : 'column';
  const names = columns.map((_, index) => `${prefix}${index + 1}`);
  const rows = yield* mapInSteps([...node.rows.keys()], (row) => columns.map((cells) => cells[row]));
  const newOutput = () => columns.map(([first], index) => newColumn(names[index], first.type, scope));
  const values = yield* constantRows(rows, scope);
  if (values) return { kind: 'LocalRelation', output: newOutput(), rows: values };
  const inputs = yield* mapInSteps(rows, (row) => {
    const outputs = row.map((expression, index) => ({ name: names[index], expression }));
    return project(ONE_ROW, outputs, scope);
  });
  return inputs.length === 1 ? inputs[0] : { kind: 'Union', inputs, output: newOutput() };
}

/** In an INSERT, each value goes to its column's type by itself. */
function* bindColumn(
  cells: readonly Syntax.Expression[],
  target: Target | undefined,
  scope: Scope,
): Steps<Expression[]> {
  if (target) {
    return yield* mapInSteps(cells, (cell) =>
      cell.kind === 'Default'
        ? defaultOf(target, cell, scope)
        : assignToTarget(bindExpression(cell, scope), target, cell, scope),
    );
  }
  const values = yield* mapInSteps(cells, (cell) => bindExpression(cell, scope));
  const type = commonTypeFor(values, 'VALUES', cells[cells.length - 1], scope);
  return yield* mapInSteps(values, (value) => castTo(value, type, scope));
}

/** Undefined if any cell is not constant, or is too costly to compute here. */
function* constantRows(rows: readonly Expression[][], scope: Scope): Steps<Row[] | undefined> {
  const verdicts = yield* mapInSteps(rows, (row) => row.every(isConstant));
  if (verdicts.includes(false)) return undefined;
  try {
    return yield* mapInSteps(rows, (row) => {
      const allowance = smallAllowance();
      return row.map((cell) => evaluateConstant(cell, scope.statement.functionContext, allowance));
    });
  } catch (error) {
    if (error instanceof TooCostly) return undefined;
    throw error;
  }
}
