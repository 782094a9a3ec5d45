// The conditions right above a scan are not fused into the stage's loop. There, each would be a branch that the
// processor cannot predict. Each becomes a small loop without one, which thins out a list of row numbers.

import { isFloating } from '../../columnar/types.js';
import type { KeyFilter } from '../../planner/physical/physical.js';
import {
  type ColumnRef,
  type Compare,
  conjunctsOf,
  type Expression,
  type Literal,
} from '../../planner/plan/expression.js';
import { columnsUsedBy } from '../../planner/plan/plan-tree.js';
import type { IntegerSet } from '../runtime/select-kernel.js';
import type { SelectionStep } from '../runtime/selection.js';
import { allOf, Code, negated } from './code.js';
import { bindBatch } from './columns.js';
import { bindingOf, emitExpression } from './expression.js';
import { type Bindings, isPrimitive, isSafeNumber, isTrue } from './term.js';

/** `positions` says where each of `columns` is in the batches. */
export function generateSelection(
  columns: readonly ColumnRef[],
  positions: readonly number[],
  keyFilters: readonly KeyFilter[],
  condition: Expression,
): SelectionStep[] {
  const step = (expression: Expression, passes: (code: Code, row: Bindings) => string): SelectionStep => {
    const used = columns.flatMap(({ id }, index) => (columnsUsedBy(expression).has(id) ? [index] : []));
    const code = new Code();
    code.line('let count = 0;');
    code.block('for (let index = 0; index < size; index++)', () => {
      code.line('const offered = rows[index];');
      code.line('const row = base + offered;');
      const usedColumns = used.map((index) => columns[index]);
      const increment = passes(code, bindBatch(code, usedColumns));
      code.line('passed[count] = offered;');
      code.line(`count += ${increment};`);
    });
    code.line('return count;');
    const select = code.finish('select(batch, base, rows, size, passed, resources, keySet)');
    return { columns: used.map((index) => positions[index]), select };
  };

  const byKeys = keyFilters.map(({ column }, keyFilter) => ({
    ...step(column, (code, row) => emitIsKey(code, column, row)),
    keyFilter,
  }));
  const byConditions = groupRanges(conjunctsOf(condition)).map((group) => {
    const passes = (code: Code, row: Bindings): string =>
      group.map((conjunct) => `+${isTrue(emitExpression(code, conjunct, row))}`).join(' & ');
    return { ...step(group[0], passes), range: integerRangeOf(group) };
  });
  return [...byKeys, ...byConditions];
}

/** 1 or 0. A key outside the set's range reads bit 0, and the result is masked. */
function emitIsKey(code: Code, column: ColumnRef, row: Bindings): string {
  const [min, span] = ['min', 'span'].map((part) => code.hoist(part, `keySet.${part}`));
  const key = bindingOf(row, column.id).term();
  const offset = code.constant(
    'offset',
    `${allOf([negated(key.isNull), isSafeNumber(key)])} ? ${key.value} - ${min} : -1`,
  );
  const inRange = code.constant('inRange', `+(${offset} >= 0) & +(${offset} <= ${span})`);
  const bit = code.constant('bit', `${offset} & -${inRange}`);
  return `${inRange} & (${code.hoist('bits', 'keySet.bits')}[${bit} >> 5] >> ${bit})`;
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
