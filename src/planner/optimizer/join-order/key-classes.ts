// From `a.k = b.k` and `b.k = c.k` follows `a.k = c.k`, so any two of the three tables can be joined first.
import type { Expression } from '../../plan/expression.js';
import { isSafe } from '../properties/effects.js';
import { fingerprintOf } from '../properties/identity.js';
import type { Condition, FlatJoins, TableSet } from './flatten.js';

export interface Key {
  readonly expression: Expression;
  readonly table: TableSet;
}

/** Sorts the conditions into classes of keys that must all be equal, and the rest. */
export function findKeyClasses(joins: FlatJoins, innerTables: TableSet): { classes: Key[][]; others: Condition[] } {
  const classByKey = new Map<string, Key[]>();
  const classOf = (key: Key): Key[] => {
    const keys = classByKey.get(fingerprintOf(key.expression)) ?? [key];
    classByKey.set(fingerprintOf(key.expression), keys);
    return keys;
  };
  const keyOf = (expression: Expression): Key | undefined => {
    const table = joins.tablesOf(expression);
    const isOneInnerTable = (table & innerTables) !== 0n && (table & (table - 1n)) === 0n;
    return isOneInnerTable && isSafe(expression) ? { expression, table } : undefined;
  };

  const others: Condition[] = [];
  for (const condition of joins.conditions) {
    const { expression } = condition;
    const isEquality = expression.kind === 'Compare' && expression.operator === '=';
    const [left, right] = isEquality ? [keyOf(expression.left), keyOf(expression.right)] : [];
    if (!left || !right || left.table === right.table) {
      others.push(condition);
      continue;
    }
    const [kept, absorbed] = [classOf(left), classOf(right)];
    if (kept === absorbed) continue;
    kept.push(...absorbed);
    for (const key of absorbed) classByKey.set(fingerprintOf(key.expression), kept);
  }
  return { classes: [...new Set(classByKey.values())], others };
}
