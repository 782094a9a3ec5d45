// Finds the parameters that a plan can be made without. Elsewhere a value may decide a type, a LIMIT or an overload.
import type { DataType, TypeKind } from '../../columnar/types.js';
import type * as Syntax from '../../sql/syntax/index.js';

/** A numeric is not among them: its value gives it a decimal type, which compares much faster. */
const OPEN_KINDS = new Set<TypeKind>([
  'boolean',
  'smallint',
  'int',
  'bigint',
  'float',
  'double',
  'string',
  'uuid',
  'date',
  'timestamp',
  'timestamptz',
]);

/** For each parameter, whether it is only ever compared with columns, in WHERE, HAVING or ON. */
export function openParametersOf(query: Syntax.Query, types: readonly DataType[]): boolean[] {
  const conditions = [
    ...findAll<Syntax.Select>(query, 'Select').flatMap(({ where, having }) => [where, having]),
    ...findAll<Syntax.Join>(query, 'Join').map(({ on }) => on),
  ];
  const compared = new Set(conditions.flatMap((condition) => (condition ? comparedIn(condition) : [])));
  const open = types.map(({ kind }) => OPEN_KINDS.has(kind));
  for (const use of findAll<Syntax.Parameter>(query, 'Parameter')) {
    if (!compared.has(use)) open[use.index - 1] = false;
  }
  return open;
}

/** What the condition compares with columns, without casts. */
function comparedIn(condition: Syntax.Expression): Syntax.Expression[] {
  switch (condition.kind) {
    case 'And':
    case 'Or':
      return condition.operands.flatMap(comparedIn);
    case 'Not':
      return comparedIn(condition.operand);
    case 'Compare':
      return [...beside(condition.left, [condition.right]), ...beside(condition.right, [condition.left])];
    case 'Between':
      return beside(condition.operand, [condition.low, condition.high]);
    default:
      return [];
  }
}

function beside(subject: Syntax.Expression, others: readonly Syntax.Expression[]): Syntax.Expression[] {
  if (findAll(subject, 'Name').length === 0) return [];
  return others.map((other) => (other.kind === 'Cast' ? other.operand : other));
}

function findAll<Node extends { readonly kind: string }>(syntax: unknown, kind: Node['kind']): Node[] {
  const found: Node[] = [];
  for (const pending = [syntax]; pending.length > 0; ) {
    const part = pending.pop();
    if (typeof part !== 'object' || part === null || part instanceof Uint8Array) continue;
    if ((part as Node).kind === kind) found.push(part as Node);
    for (const inner of Object.values(part)) pending.push(inner);
  }
  return found;
}
