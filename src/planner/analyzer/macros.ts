// Built-in functions that are defined as SQL text.
import type { Dialect } from '../../common/dialect.js';
import type { MacroOverload } from '../../functions/define.js';
import { parseExpression } from '../../sql/parse.js';
import type * as Syntax from '../../sql/syntax/index.js';
import type { Expression } from '../plan/expression.js';
import { evaluatingOnce } from './builtins.js';
import { settle } from './coerce.js';
import { bindExpression, locating, type Scope } from './scope.js';

const parsedBodies = new Map<string, Syntax.Expression>();

export function expandMacro(
  definition: { readonly dialect?: Dialect },
  macro: MacroOverload,
  args: readonly Expression[],
  at: { position: number },
  scope: Scope,
): Expression {
  const dialect = definition.dialect ?? scope.dialect;
  const key = `${dialect} ${macro.sql}`;
  const body = parsedBodies.get(key) ?? parseExpression(macro.sql, dialect);
  parsedBodies.set(key, body);
  return evaluatingOnce(args, scope, (values) => {
    const variables = macro.params.map((name, index) => ({ name, table: [], expression: values[index] }));
    const inner: Scope = { ...scope, dialect, variables, aliases: undefined };
    return locating(at.position, 'all', () => settle(bindExpression(body, inner), inner));
  });
}
