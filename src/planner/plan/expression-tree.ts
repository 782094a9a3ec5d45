// Walking and rewriting expressions. A rewrite that changes nothing returns the very same object.
import type { AggregateCall, Expression, SortKey, WindowCall, WindowFunctionCall } from './expression.js';

export type Rewrite<T> = (node: T) => T;

export function mapList<T>(items: readonly T[], rewrite: Rewrite<T>): readonly T[] {
  let changed: T[] | undefined;
  for (let index = 0; index < items.length; index++) {
    const item = rewrite(items[index]);
    if (item !== items[index]) changed ??= items.slice();
    if (changed) changed[index] = item;
  }
  return changed ?? items;
}

/** The node with these fields, or the node itself if it has them already. */
export function withFields<T extends object>(node: T, fields: Partial<T>): T {
  for (const key in fields) {
    if (fields[key] !== node[key]) return { ...node, ...fields };
  }
  return node;
}

/** Rewrites the direct operands. A subquery's plan is not among them. */
export function mapOperands(expression: Expression, rewrite: Rewrite<Expression>): Expression {
  switch (expression.kind) {
    case 'Literal':
    case 'Column':
    case 'Parameter':
      return expression;
    case 'Call':
      return withFields(expression, { args: mapList(expression.args, rewrite) });
    case 'Compare':
      return withFields(expression, { left: rewrite(expression.left), right: rewrite(expression.right) });
    case 'And':
    case 'Or':
    case 'Coalesce':
      return withFields(expression, { operands: mapList(expression.operands, rewrite) });
    case 'Case': {
      const branches = mapList(expression.branches, (branch) =>
        withFields(branch, { when: rewrite(branch.when), result: rewrite(branch.result) }),
      );
      return withFields(expression, { branches, otherwise: rewrite(expression.otherwise) });
    }
    case 'Lambda':
      return withFields(expression, { body: rewrite(expression.body) });
    case 'Subquery':
      return withFields(expression, { condition: expression.condition && rewrite(expression.condition) });
    default:
      return withFields(expression, { operand: rewrite(expression.operand) });
  }
}

/** What a map function would visit, as a list. */
export function visited<T>(map: (visit: Rewrite<T>) => unknown): T[] {
  const nodes: T[] = [];
  map((node) => {
    nodes.push(node);
    return node;
  });
  return nodes;
}

export function operandsOf(expression: Expression): Expression[] {
  return visited<Expression>((visit) => mapOperands(expression, visit));
}

/** Rewrites from the leaves up. */
export function transformExpression(expression: Expression, rewrite: Rewrite<Expression>): Expression {
  return rewrite(mapOperands(expression, (operand) => transformExpression(operand, rewrite)));
}

export function someExpression(expression: Expression, test: (node: Expression) => boolean): boolean {
  return test(expression) || operandsOf(expression).some((operand) => someExpression(operand, test));
}

export function isDeterministic(expression: Expression): boolean {
  return !someExpression(expression, (node) => node.kind === 'Call' && node.overload.volatile === true);
}

export function mapSortKeys(keys: readonly SortKey[], rewrite: Rewrite<Expression>): readonly SortKey[] {
  return mapList(keys, (key) => withFields(key, { expression: rewrite(key.expression) }));
}

export function mapAggregateCall(call: AggregateCall, rewrite: Rewrite<Expression>): AggregateCall {
  return withFields(call, {
    args: mapList(call.args, rewrite),
    filter: call.filter && rewrite(call.filter),
    orderBy: mapSortKeys(call.orderBy, rewrite),
  });
}

export function mapWindowCall(window: WindowCall, rewrite: Rewrite<Expression>): WindowCall {
  const call: AggregateCall | WindowFunctionCall =
    window.call.kind === 'aggregate'
      ? mapAggregateCall(window.call, rewrite)
      : withFields(window.call, { args: mapList(window.call.args, rewrite) });
  const [start, end] = [window.frame.start, window.frame.end].map((bound) =>
    'offset' in bound
      ? withFields(bound, { offset: rewrite(bound.offset), key: bound.key && rewrite(bound.key) })
      : bound,
  );
  return withFields(window, { call, frame: withFields(window.frame, { start, end }) });
}
