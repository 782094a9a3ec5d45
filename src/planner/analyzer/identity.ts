// When two expressions are the same, and how a copy of one gets column ids of its own.

import { isNumber } from '../../columnar/types.js';
import type { Dialect } from '../../common/dialect.js';
import type { ColumnIds, ColumnRef, Expression } from '../plan/expression.js';
import { mapOperands, operandsOf, type Rewrite, withFields } from '../plan/expression-tree.js';
import type { LogicalPlan } from '../plan/logical.js';
import { columnsUsedBy, mapChildren, mapExpressions } from '../plan/plan-tree.js';

/** The fields of plans and expressions that hold no column. */
const LEAF_FIELDS = new Set(['source', 'overload', 'type', 'value', 'values', 'rows']);

const NO_RENAMES: ReadonlyMap<number, number> = new Map();

export function sameExpression(a: Expression, b: Expression): boolean {
  if (a.kind === 'Column' && b.kind === 'Column') return a.id === b.id;
  return a.kind === b.kind && hashOf(a) === hashOf(b) && isAlike(a, b, NO_RENAMES);
}

/** Spark also takes `a + b` for the key `b + a`. PostgreSQL does not. */
export function sameKey(a: Expression, b: Expression, dialect: Dialect): boolean {
  if (sameExpression(a, b)) return true;
  if (dialect !== 'spark' || a.kind !== 'Call' || b.kind !== 'Call' || a.overload !== b.overload) return false;
  if (a.args.length !== 2 || !isNumber(a.type) || (a.name !== '+' && a.name !== '*')) return false;
  const isPairedWith = (args: readonly Expression[]): boolean =>
    a.args.every((arg, index) => sameKey(arg, args[index], dialect));
  return isPairedWith(b.args) || isPairedWith(b.args.toReversed());
}

const hashes = new WeakMap<Expression, number>();

/** Tells most expressions apart at once, which matters to a select list of hundreds of aggregates. */
function hashOf(expression: Expression): number {
  if (expression.kind === 'Column') return expression.id;
  if (expression.kind === 'Subquery' || expression.kind === 'Lambda') return 0;
  const known = hashes.get(expression);
  if (known !== undefined) return known;
  const parts =
    expression.kind === 'Literal'
      ? Array.from(String(expression.value).slice(0, 32), (character) => character.charCodeAt(0))
      : operandsOf(expression).map(hashOf);
  const hash = parts.reduce((sum, part) => Math.imul(sum, 1_000_003) ^ part, 1);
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

function idsMadeBy(expression: Expression): number[] {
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

function renumber<T>(node: T, ids: ReadonlyMap<number, number>): T {
  if (typeof node !== 'object' || node === null) return node;
  if (Array.isArray(node)) return node.map((item) => renumber(item, ids)) as T;
  const column = node as unknown as ColumnRef;
  if (column.kind === 'Column') return withFields(column, { id: ids.get(column.id) ?? column.id }) as T;
  const fields = Object.entries(node).map(([key, field]) => {
    if (key === 'cteId') return [key, ids.get(field) ?? field];
    return [key, LEAF_FIELDS.has(key) ? field : renumber(field, ids)];
  });
  return Object.fromEntries(fields);
}

/** Rewrites each expression of each node. */
function rewritePlan(plan: LogicalPlan, rewrite: Rewrite<Expression>): LogicalPlan {
  return mapExpressions(
    mapChildren(plan, (child) => rewritePlan(child, rewrite)),
    rewrite,
  );
}

function rewriteParts(expression: Expression, rewrite: Rewrite<Expression>): Expression {
  const mapped = mapOperands(expression, rewrite);
  return mapped.kind === 'Subquery' ? withFields(mapped, { plan: rewritePlan(mapped.plan, rewrite) }) : mapped;
}

/** Replaces the largest parts for which there is a replacement, inside subqueries too. */
export function substitute(
  expression: Expression,
  replacement: (part: Expression) => Expression | undefined,
): Expression {
  return replacement(expression) ?? rewriteParts(expression, (part) => substitute(part, replacement));
}

/**
 * Binding is free to use an expression twice, as BETWEEN does. If it holds a subquery or a lambda, two nodes then make
 * the same ids. This last step gives the later copies new ones.
 */
export function separateCopies(plan: LogicalPlan, ids: ColumnIds): LogicalPlan {
  const seenAt = new Map<number, number>();
  const separate = (expression: Expression): Expression => {
    const seenBefore = seenAt.size;
    const rewritten = rewriteParts(expression, separate);
    if (rewritten.kind !== 'Subquery' && rewritten.kind !== 'Lambda') return rewritten;
    const fresh = new Map<number, number>();
    for (const id of idsMadeBy(rewritten)) {
      const seen = seenAt.get(id);
      // What was seen since `seenBefore` belongs to a nested subquery of this very copy.
      if (seen !== undefined && seen >= seenBefore) continue;
      if (seen !== undefined) fresh.set(id, ids.id());
      seenAt.set(fresh.get(id) ?? id, seenAt.size);
    }
    return fresh.size > 0 ? renumber(rewritten, fresh) : rewritten;
  };
  return rewritePlan(plan, separate);
}
