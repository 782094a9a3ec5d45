// IN over a list of values or rows.
import { BOOLEAN, typeName } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { commonTypeOf } from '../../functions/coercion.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { isConstant } from '../plan/evaluate.js';
import { type Expression, or } from '../plan/expression.js';
import { castTo, fold, unify } from './coerce.js';
import { bindSide, compareRows, compareValues } from './predicates.js';
import { evaluatingOnce } from './reuse.js';
import type { Scope } from './scope.js';
import { isUntyped, operandOf } from './untyped.js';

export function bindInList(node: Syntax.InList, scope: Scope): Expression {
  const operand = bindSide(node.operand, scope);
  const rows = node.values.map((value) => bindSide(value, scope));
  return evaluatingOnce(operand, scope, (value) => {
    if (value.length > 1 || rows.some((row) => row.length > 1)) {
      return or(rows.map((row) => compareRows('=', value, row, scope)));
    }
    const all = [value[0], ...rows.flat()];
    // In Spark, one number in the list makes numbers of all the strings.
    const hasString = scope.dialect === 'spark' && all.some(({ type }) => type.kind === 'string');
    const [first, ...others] = hasString ? unify(all, 'IN', node, scope) : all;
    return isAmong(first, scope.dialect === 'postgres' ? withListType(first, others, scope) : others, scope);
  });
}

/**
 * PostgreSQL gives two or more constants of a list the type that they share with the operand. That shows only for a real,
 * where 0.1 is then rounded as the column's values were, and for a quoted literal.
 */
function withListType(operand: Expression, items: readonly Expression[], scope: Scope): readonly Expression[] {
  const constants = items.filter(isConstant);
  const type = constants.length > 1 && commonTypeOf([operand, ...constants].map(operandOf), 'postgres');
  if (!type) return items;
  const converts = (item: Expression): boolean =>
    type.kind === 'float' || (isUntyped(item) && type.kind !== operand.type.kind);
  return items.map((item) => (converts(item) && isConstant(item) ? castTo(item, type, scope) : item));
}

/** Constants that are compared in the same type share one InList. The rest are compared one by one. */
export function isAmong(operand: Expression, candidates: readonly Expression[], scope: Scope): Expression {
  const lists = new Map<string, { operand: Expression; values: Value[] }>();
  const others: Expression[] = [];
  for (const candidate of candidates) {
    const equality = compareValues('=', operand, candidate, scope);
    const constant = fold(equality.right, scope);
    if (constant.kind !== 'Literal' || candidates.length === 1) {
      others.push(equality);
      continue;
    }
    const key = typeName(equality.left.type);
    const list = lists.get(key) ?? { operand: equality.left, values: [] };
    lists.set(key, list);
    list.values.push(constant.value);
  }
  return or([
    ...[...lists.values()].map((list): Expression => ({ kind: 'InList', ...list, type: BOOLEAN })),
    ...others,
  ]);
}
