// Spark's GROUP BY window(time, '5 minutes'), whose key the rest of the query knows by the name `window`.
import type * as Syntax from '../../sql/syntax/index.js';

const kindOf = (node: object): unknown => (node as { kind?: unknown }).kind;
const isTimeWindow = (node: object): node is Syntax.Call =>
  kindOf(node) === 'Call' && (node as Syntax.Call).name === 'window';

const textOf = (node: object): string => JSON.stringify(node, (key, value) => (key === 'position' ? undefined : value));

/** Whether to look inside a part of the syntax tree. A subquery has windows of its own. */
function isBranch(part: unknown): part is object {
  return typeof part === 'object' && part !== null && !ArrayBuffer.isView(part) && kindOf(part) !== 'Query';
}

function findCall(part: unknown): Syntax.Call | undefined {
  if (!isBranch(part)) return undefined;
  if (isTimeWindow(part)) return part;
  for (const field of Object.values(part)) {
    const call = findCall(field);
    if (call) return call;
  }
  return undefined;
}

function replaceCall<T>(part: T, call: Syntax.Call, column: Syntax.Name): T {
  if (!isBranch(part)) return part;
  if (isTimeWindow(part) && textOf(part) === textOf(call)) return column as T;
  if (Array.isArray(part)) return part.map((item) => replaceCall(item, call, column)) as T;
  return Object.fromEntries(Object.entries(part).map(([key, field]) => [key, replaceCall(field, call, column)])) as T;
}

/** Without GROUP BY, a call that is a whole item stays an ordinary generator, and `*` must not gain a column. */
function callOf({ groupBy, items }: Syntax.Select): Syntax.Call | undefined {
  if (groupBy) return findCall(groupBy.all ? items : groupBy);
  if (items.some(({ expression }) => expression.kind === 'Star')) return undefined;
  return findCall(items.filter(({ expression }) => !isTimeWindow(expression)));
}

/** Moves the call into a LATERAL VIEW, which gives each row once for every window that holds it. */
export function withTimeWindowInFrom(select: Syntax.Select): Syntax.Select {
  const call = callOf(select);
  if (call === undefined) return select;
  const { position } = call;
  const column: Syntax.Name = {
    kind: 'Name',
    parts: [{ name: 'window', text: 'window', quoted: true, position }],
    position,
  };
  const input = select.from.reduce<Syntax.FromItem | undefined>(
    (left, right) => (left ? { kind: 'Join', type: 'cross', left, right, position } : right),
    undefined,
  );
  const { items, groupBy } = select;
  return {
    ...select,
    ...replaceCall({ items, groupBy }, call, column),
    from: [{ kind: 'LateralView', input, outer: false, call, position }],
  };
}
