// Binds the arguments of a call, before its overload is known.
import { functionsNamed } from '../../functions/registry.js';
import type * as Syntax from '../../sql/syntax/index.js';
import type { ColumnRef, Expression } from '../plan/expression.js';
import type { CallArgument, LambdaArgument } from './builtins.js';
import { fold } from './coerce.js';
import { bindName } from './names.js';
import { schemaArgument, takesSchema } from './schema-argument.js';
import { bindExpression, type Scope, scopeColumns } from './scope.js';
import { expandStar } from './star.js';

/** To PostgreSQL, `t.*` among arguments is one row, except in these. */
const ROW_CONSTRUCTORS = new Set(['row', 'struct']);

/** Constants are folded, as the type of a result may depend on them. */
export function bindArguments(call: Syntax.Call, scope: Scope): CallArgument[] {
  const value = (node: Syntax.Expression): Expression => fold(bindExpression(node, scope), scope);
  return call.args.flatMap((node, index): CallArgument | CallArgument[] => {
    if (takesSchema(call.name, index)) return { value: schemaArgument(value(node), node) };
    switch (node.kind) {
      case 'Star':
        if (isCountOfRows(call, node)) return [];
        if (scope.dialect === 'postgres' && node.qualifier.length > 0 && !ROW_CONSTRUCTORS.has(call.name)) break;
        return expandStar(node, scope).map(({ name, expression }) => ({ value: expression, name }));
      case 'Name': {
        const { expression, name } = bindName(node, scope);
        return { value: expression, name };
      }
      case 'Field':
        return { value: value(node), name: node.name.name };
      case 'Aliased':
        return { value: value(node.value), name: node.name.name };
      case 'NamedArgument':
        return { value: value(node.value), label: node.name.name };
      case 'Lambda':
        if (takesLambda(call.name, index)) return lambdaArgument(node, scope);
    }
    return { value: value(node) };
  });
}

function isCountOfRows(call: Syntax.Call, star: Syntax.Star): boolean {
  return call.name === 'count' && !call.distinct && !star.operand && star.qualifier.length + star.except.length === 0;
}

function takesLambda(name: string, index: number): boolean {
  return functionsNamed(name).some(
    (definition) =>
      definition.kind !== 'macro' && definition.overloads.some(({ params }) => params[index]?.kind === 'lambda'),
  );
}

function lambdaArgument(node: Syntax.Lambda, scope: Scope): LambdaArgument {
  const body = (params: readonly ColumnRef[]): Expression => {
    const variables = scopeColumns(params).map((param) => ({ ...param, isLambdaParameter: true }));
    return bindExpression(node.body, { ...scope, variables: [...variables, ...(scope.variables ?? [])] });
  };
  return { params: node.params.map((param) => param.name), body };
}
