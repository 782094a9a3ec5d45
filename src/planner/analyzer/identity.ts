// When two expressions are the same.
import { isNumber } from '../../columnar/types.js';
import type { Dialect } from '../../common/dialect.js';
import type { ColumnRef, Expression } from '../plan/expression.js';
import { operandsOf } from '../plan/expression-tree.js';
import type { LogicalPlan } from '../plan/logical.js';
import { columnsUsedBy } from '../plan/plan-tree.js';

/** The fields of plans and expressions that hold no column. */
export const LEAF_FIELDS = new Set(['source', 'overload', 'type', 'value', 'values', 'rows']);

const NO_RENAMES: ReadonlyMap<number, number> = new Map();

export function sameExpression(a: Expression, b: Expression): boolean {
  if (a.kind === 'Column' && b.kind === 'Column') return a.id === b.id;
  return a.kind === b.kind && hashOf(a) === hashOf(b) && isAlike(a, b, NO_RENAMES);
}

/** Spark also takes `a + b` for the key `b + a`. PostgreSQL does not. */
export function sameKey(a: Expression, b: Expression, dialect: Dialect): boolean {
  if (sameExpression(a, b)) return true;
  if (dialect !== 'spark' || a.kind !== 'Call' || b.kind !== 'Call' || a.overload !== b.overload) return false;
  if (!isCommutative(a)) return false;
  const isPairedWith = (args: readonly Expression[]): boolean =>
    a.args.every((arg, index) => sameKey(arg, args[index], dialect));
  return isPairedWith(b.args) || isPairedWith(b.args.toReversed());
}

const isCommutative = (node: Expression): boolean =>
  node.kind === 'Call' && node.args.length === 2 && (node.name === '+' || node.name === '*') && isNumber(node.type);

/** Finds the few items that may be the same as another, so that a list of thousands is not searched for each. */
export class Lookalikes<Item> {
  private readonly byHash = new Map<number, Item[]>();

  /** Those that were added with expressions like these, in order. Pushing onto the list adds one. */
  of(expressions: readonly Expression[]): Item[] {
    const hash = combined(expressions.map(hashOf));
    const items = this.byHash.get(hash) ?? [];
    this.byHash.set(hash, items);
    return items;
  }
}

const combined = (parts: readonly number[]): number => parts.reduce((sum, part) => Math.imul(sum ^ part, 1_000_003), 1);

const hashes = new WeakMap<Expression, number>();

/** Tells most expressions apart at once. It is equal for all that are `sameKey`. */
function hashOf(expression: Expression): number {
  if (expression.kind === 'Column') return expression.id;
  if (expression.kind === 'Subquery' || expression.kind === 'Lambda') return 0;
  const known = hashes.get(expression);
  if (known !== undefined) return known;
  const parts =
    expression.kind === 'Literal'
      ? Array.from(String(expression.value).slice(-64), (character) => character.charCodeAt(0))
      : operandsOf(expression).map(hashOf);
  const hash = combined(isCommutative(expression) ? parts.sort((a, b) => a - b) : parts);
  hashes.set(expression, hash);
  return hash;
}

export function sameExpressions(a: readonly Expression[], b: readonly Expression[]): boolean {
  return a.length === b.length && a.every((expression, index) => sameExpression(expression, b[index]));
}

/** Compares calls, sort keys and the like by their content, apart from the column that a call gives. */
export function sameContent<T extends object>(a: T, b: T): boolean {
  const content = (node: T): object => ({ ...node, column: undefined });
  return isAlike(content(a), content(b), NO_RENAMES);
}

/** Two bindings of one subquery or lambda differ in the ids that they make. `renames` pairs those of `a` with `b`'s. */
function isAlike(a: unknown, b: unknown, renames: ReadonlyMap<number, number>): boolean {
  if (Object.is(a, b)) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
  const [left, right] = [a as Expression, b as Expression];
  if (left.kind !== right.kind) return false;
  if (left.kind === 'Column') return (renames.get(left.id) ?? left.id) === (right as ColumnRef).id;
  let inner = renames;
  if (left.kind === 'Subquery' || left.kind === 'Lambda') {
    const theirs = idsMadeBy(right);
    inner = new Map([...renames, ...idsMadeBy(left).map((id, index) => [id, theirs[index]] as const)]);
  }
  const [ours, theirs] = [a as Record<string, unknown>, b as Record<string, unknown>];
  for (const key in ours) {
    if (key === 'overload' || key === 'source') {
      if (ours[key] !== theirs[key]) return false;
    } else if (key === 'cteId') {
      if ((inner.get(ours[key] as number) ?? ours[key]) !== theirs[key]) return false;
    } else if (!isAlike(ours[key], theirs[key], inner)) return false;
  }
  return Object.keys(theirs).every((key) => key in ours || theirs[key] === undefined);
}

export function idsMadeBy(expression: Expression): number[] {
  const outer = columnsUsedBy(expression);
  const made = new Set<number>();
  const visit = (node: unknown): void => {
    if (typeof node !== 'object' || node === null) return;
    const part = node as Expression | LogicalPlan;
    if (part.kind === 'Column' && !outer.has(part.id)) made.add(part.id);
    if (part.kind === 'WithCte' || part.kind === 'RecursiveUnion') made.add(part.cteId);
    for (const [key, field] of Object.entries(node)) {
      if (!LEAF_FIELDS.has(key)) visit(field);
    }
  };
  visit(expression);
  return [...made];
}
