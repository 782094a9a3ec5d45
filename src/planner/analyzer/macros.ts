// Built-in functions that are defined as SQL text.
import type { Dialect } from '../../common/dialect.js';
import { unsupported } from '../../common/errors.js';
import type { MacroOverload } from '../../functions/define.js';
import { functionsNamed } from '../../functions/registry.js';
import { parseExpression } from '../../sql/parse.js';
import type * as Syntax from '../../sql/syntax/index.js';
import type { Expression } from '../plan/expression.js';
import { isDeterministic } from '../plan/expression-tree.js';
import { settle } from './coerce.js';
import { namedIn } from './named.js';
import { evaluatingOnce } from './reuse.js';
import { type At, bindExpression, locating, type Scope } from './scope.js';

const parsedBodies = new Map<string, Syntax.Expression>();

export function expandMacro(
  definition: { readonly dialect?: Dialect },
  macro: MacroOverload,
  args: readonly Expression[],
  at: At,
  scope: Scope,
): Expression {
  const dialect = definition.dialect ?? scope.dialect;
  const key = `${dialect} ${macro.sql}`;
  const body = parsedBodies.get(key) ?? parseExpression(macro.sql, dialect);
  parsedBodies.set(key, body);
  const expand = (values: readonly Expression[]): Expression => {
    const variables = macro.params.map((name, index) => ({ name, table: [], expression: values[index] }));
    const inner: Scope = { ...scope, dialect, variables, aliases: undefined };
    return locating(at.position, 'all', () => settle(bindExpression(body, inner), inner));
  };
  if (!namedIn(body).some(needsOwnStep)) return evaluatingOnce(args, scope, expand);
  const uses = (param: string): number => macro.sql.split(/\W+/).filter((word) => word === param).length;
  if (args.some((arg, index) => uses(macro.params[index]) > 1 && !isDeterministic(arg))) {
    throw unsupported('a volatile argument of this function', { position: at.position });
  }
  return expand(args);
}

/** Such a call is computed by another step of the plan, which a value that is held for reuse does not reach. */
function needsOwnStep(node: Syntax.Table | Syntax.File | Syntax.Call): boolean {
  return node.kind === 'Call' && functionsNamed(node.name).some(({ kind }) => kind !== 'scalar' && kind !== 'macro');
}
