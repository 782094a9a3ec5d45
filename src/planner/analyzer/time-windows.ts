// Spark's GROUP BY window(time, '5 minutes'), whose key the rest of the query knows by the name `window`.
import type * as Syntax from '../../sql/syntax/index.js';

const isTimeWindow = (node: Syntax.Expression): node is Syntax.Call => node.kind === 'Call' && node.name === 'window';

const textOf = (node: Syntax.Expression): string =>
  JSON.stringify(node, (key, value) => (key === 'position' ? undefined : value));

/** Moves the call into a LATERAL VIEW, which gives each row once for every window that holds it. */
export function withTimeWindowInFrom(select: Syntax.Select): Syntax.Select {
  const { groupBy, from, items } = select;
  const call = groupBy?.elements
    .flatMap((element) => (element.kind === 'GroupingSet' ? element.expressions : []))
    .find(isTimeWindow);
  if (groupBy === undefined || call === undefined) return select;
  const { position } = call;
  const column: Syntax.Name = {
    kind: 'Name',
    parts: [{ name: 'window', text: 'window', quoted: true, position }],
    position,
  };
  const replace = (node: Syntax.Expression): Syntax.Expression => {
    if (node.kind === 'Field') return { ...node, operand: replace(node.operand) };
    return isTimeWindow(node) && textOf(node) === textOf(call) ? column : node;
  };
  const input = from.reduce<Syntax.FromItem | undefined>(
    (left, right) => (left ? { kind: 'Join', type: 'cross', left, right, position } : right),
    undefined,
  );
  const elements = groupBy.elements.map((element) =>
    element.kind === 'GroupingSet' ? { ...element, expressions: element.expressions.map(replace) } : element,
  );
  return {
    ...select,
    items: items.map((item) => ({ ...item, expression: replace(item.expression) })),
    from: [{ kind: 'LateralView', input, outer: false, call, position }],
    groupBy: { ...groupBy, elements },
  };
}
