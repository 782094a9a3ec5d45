// The conditions right above a scan are not fused into the stage's loop. There, each would be a branch that the
// processor cannot predict. Each becomes a small loop without one, which thins out a list of row numbers.

import { isFloating } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { isSafe } from '../../planner/optimizer/properties/effects.js';
import { rejectsNulls } from '../../planner/optimizer/properties/nulls.js';
import type { KeyFilter } from '../../planner/physical/physical.js';
import { argumentOf } from '../../planner/plan/evaluate.js';
import {
  type ColumnRef,
  type Compare,
  conjunctsOf,
  type Expression,
  type Literal,
} from '../../planner/plan/expression.js';
import { columnsUsedBy } from '../../planner/plan/plan-tree.js';
import { type TextSearch, textSearchFor } from '../runtime/search-kernel.js';
import { type IntegerSet, integerSetOf } from '../runtime/select-kernel.js';
import type { StepProgram } from '../runtime/selection-step.js';
import { allOf, Code, negated } from './code.js';
import { bindBatch } from './columns.js';
import { bindingOf, emitExpression } from './expression.js';
import { finishLoop } from './loop.js';
import { type Bindings, isPrimitive, isSafeNumber, isTrue } from './term.js';

/** An IN list becomes a bitmap if its values lie no further apart than this. */
const MOST_LIST_SPAN = 1 << 20;

/** `positions` says where each of `columns` is in the batches. */
export function generateSelection(
  columns: readonly ColumnRef[],
  positions: readonly number[],
  keyFilters: readonly KeyFilter[],
  condition: Expression,
): StepProgram[] {
  const step = (expression: Expression, passes: (code: Code, row: Bindings) => string): StepProgram => {
    const ids = columnsUsedBy(expression);
    const used = columns.filter(({ id }) => ids.has(id));
    const code = new Code();
    const body = (): void => {
      const increment = passes(code, bindBatch(code, used));
      code.line(`${code.hoist('passed', 'env.passed')}[count] = row - ${code.hoist('base', 'env.selectedBase | 0')};`);
      code.line(`count += ${increment};`);
    };
    code.line('let count = env.count;');
    const isOneText = used.length === 1 && used[0].type.kind === 'string';
    return {
      columns: used.map((column) => positions[columns.indexOf(column)]),
      select: finishLoop(code, 'select', true, body, 'env.count = count;'),
      judgesEntries: isOneText && isSafe(expression) && rejectsNulls(expression, ids),
    };
  };

  const byKeys = keyFilters.map(({ column }, keyFilter) => ({
    ...step(column, (code, row) => emitIsKey(code, column, row)),
    keyFilter,
  }));
  const byConditions = groupRanges(conjunctsOf(condition)).map((group) => {
    const passes = (code: Code, row: Bindings): string =>
      group.map((conjunct) => `+${isTrue(emitExpression(code, conjunct, row))}`).join(' & ');
    return {
      ...step(group[0], passes),
      integers: integerRangeOf(group) ?? integerListOf(group[0]),
      search: searchOf(group[0]),
      wantsNull: wantsNull(group[0]),
    };
  });
  return [...byKeys, ...byConditions];
}

/** 1 or 0. A key outside the set's range reads bit 0, and the result is masked. */
function emitIsKey(code: Code, column: ColumnRef, row: Bindings): string {
  const [min, span] = ['min', 'span'].map((part) => code.hoist(part, `env.keySet.${part} * 1`));
  const key = bindingOf(row, column.id).term();
  const offset = code.constant(
    'offset',
    `${allOf([negated(key.isNull), isSafeNumber(key)])} ? ${key.value} - ${min} : -1`,
  );
  const inRange = code.constant('inRange', `+(${offset} >= 0) & +(${offset} <= ${span})`);
  const bit = code.constant('bit', `${offset} & -${inRange}`);
  return `${inRange} & (${code.hoist('bits', 'env.keySet.bits')}[${bit} >> 5] >> ${bit})`;
}

/** Comparisons of one column with numbers cannot fail, so all of them are tested when the first is. */
function groupRanges(conjuncts: readonly Expression[]): Expression[][] {
  const groups = new Map<number | Expression, Expression[]>();
  for (const conjunct of conjuncts) {
    const key = comparedColumn(conjunct) ?? conjunct;
    const group = groups.get(key) ?? [];
    group.push(conjunct);
    groups.set(key, group);
  }
  return [...groups.values()];
}

function comparedColumn(condition: Expression): number | undefined {
  if (condition.kind !== 'Compare' || !isPrimitive(condition.left.type)) return undefined;
  return condition.left.kind === 'Column' && condition.right.kind === 'Literal' ? condition.left.id : undefined;
}

function integerRangeOf(conditions: readonly Expression[]): IntegerSet | undefined {
  let [low, high] = [-Infinity, Infinity];
  for (const condition of conditions) {
    if (comparedColumn(condition) === undefined) return undefined;
    const { operator, left, right } = condition as Compare;
    const { value } = right as Literal;
    if (typeof value !== 'number' || isFloating(left.type) || operator === '<>' || operator === '<=>') return undefined;
    if (operator !== '<' && operator !== '<=') low = Math.max(low, operator === '>' ? value + 1 : value);
    if (operator !== '>' && operator !== '>=') high = Math.min(high, operator === '<' ? value - 1 : value);
  }
  return { low, high };
}

function integerListOf(condition: Expression): IntegerSet | undefined {
  if (condition.kind !== 'InList' || condition.operand.kind !== 'Column') return undefined;
  const { values, operand } = condition;
  const isInt = (value: Value): value is number => typeof value === 'number' && (value | 0) === value;
  if (!isPrimitive(operand.type) || isFloating(operand.type) || !values.every(isInt)) return undefined;
  const sorted = Int32Array.from(values).sort();
  return sorted[sorted.length - 1] - sorted[0] <= MOST_LIST_SPAN ? integerSetOf(sorted) : undefined;
}

function wantsNull(condition: Expression): boolean | undefined {
  if (condition.kind !== 'IsNull' && condition.kind !== 'IsNotNull') return undefined;
  return condition.operand.kind === 'Column' ? condition.kind === 'IsNull' : undefined;
}

function searchOf(condition: Expression, isNegated = false): TextSearch | undefined {
  if (condition.kind === 'Not') return searchOf(condition.operand, !isNegated);
  if (condition.kind !== 'Call' || condition.args[0]?.kind !== 'Column' || !isSafe(condition)) return undefined;
  if (!condition.args.slice(1).every((arg) => arg.kind === 'Literal' && arg.value !== null)) return undefined;
  const literals = condition.overload.matchedLiterals?.(condition.args.map(argumentOf));
  return literals && textSearchFor(literals, isNegated);
}
