// The items of a SELECT, and how other clauses refer to them by name or position.
import { SqlState } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import type { Expression, NamedExpression } from '../plan/expression.js';
import { isDeterministic } from '../plan/expression-tree.js';
import { bindArguments } from './arguments.js';
import { hasBuiltin, resolveBuiltin } from './builtins.js';
import { expressionOf, refuseAggregateSyntax } from './calls.js';
import { settle } from './coerce.js';
import { defaultName } from './column-names.js';
import { addGenerator } from './generators.js';
import { sameExpression } from './identity.js';
import { matching } from './matching.js';
import { bindName, findShadowingColumn } from './names.js';
import { isIntegerLiteral } from './numbers.js';
import type { Output } from './plans.js';
import { type Aliases, bindExpression, errorAt, newColumn, type Scope, type Target } from './scope.js';
import { expandStar } from './star.js';
import { assignToTarget } from './targets.js';
import { isUntyped } from './untyped.js';

export interface Item extends Output {
  readonly hasAlias: boolean;
  /** The literal or parameter that it is, before it got a type. */
  readonly literal?: Expression;
}

export class SelectList {
  readonly items: Item[] = [];
  /** Volatile items that are used again by their alias. Each is computed once, below all its uses. */
  readonly shared = new Map<Item, NamedExpression>();

  constructor(
    select: Syntax.Select,
    private readonly scope: Scope,
    targets: readonly Target[] = [],
  ) {
    const earlier = (name: Syntax.Identifier): Expression | undefined => {
      const item = this.named(name, (each) => each.hasAlias);
      return item && this.share(item);
    };
    const itemScope: Scope = { ...scope, aliases: { find: earlier, hides: () => false } };
    for (const item of select.items) {
      for (const { name, expression } of outputsOf(item, select, itemScope)) {
        const target = targets[this.items.length];
        const typed =
          target && isUntyped(expression)
            ? assignToTarget(expression, target, item.expression, scope)
            : settle(expression, scope);
        const literal = expression.kind === 'Literal' || expression.kind === 'Parameter' ? expression : undefined;
        this.items.push({ name, expression: typed, hasAlias: Boolean(item.alias ?? item.aliases), literal });
      }
    }
  }

  outputs(): Output[] {
    return this.items.map((item) => ({ ...item, expression: this.shared.get(item)?.column ?? item.expression }));
  }

  aliases(hides: Aliases['hides']): Aliases {
    const find = (name: Syntax.Identifier): Expression | undefined => {
      const item = this.named(name);
      return item && this.share(item);
    };
    return { find, hides };
  }

  named(name: Syntax.Identifier, accepts: (item: Item) => boolean = () => true): Item | undefined {
    const [item, ...others] = matching(this.items.filter(accepts), name);
    if (others.some((other) => !sameExpression(other.expression, item.expression))) {
      throw errorAt(name, SqlState.ambiguousColumn, `column reference "${name.name}" is ambiguous`);
    }
    return item;
  }

  private share(item: Item): Expression {
    const { name, expression } = item;
    if (isDeterministic(expression)) return expression;
    const shared = this.shared.get(item) ?? { column: newColumn(name, expression.type, this.scope), expression };
    this.shared.set(item, shared);
    return shared.column;
  }
}

/** The item that `ORDER BY 2` and the like mean. Undefined if `node` is no number. */
export function itemAtPosition<T>(
  node: Syntax.Expression,
  items: readonly T[],
  clause: string,
  scope: Scope,
): T | undefined {
  if (node.kind === 'Number' && isIntegerLiteral(node)) {
    const item = items[Number(node.text) - 1];
    if (item) return item;
    throw errorAt(node, SqlState.invalidColumnReference, `${clause} position ${node.text} is not in select list`);
  }
  if (scope.dialect === 'postgres' && (node.kind === 'Number' || node.kind === 'String' || node.kind === 'Null')) {
    throw errorAt(node, SqlState.syntaxError, `non-integer constant in ${clause}`);
  }
  return undefined;
}

function outputsOf(item: Syntax.SelectItem, select: Syntax.Select, scope: Scope): readonly Output[] {
  const { expression: node, alias, aliases } = item;
  if (node.kind === 'Star') {
    if (select.from.length === 0 && !node.operand && node.qualifier.length === 0) {
      throw errorAt(node, SqlState.syntaxError, 'SELECT * with no tables specified is not valid');
    }
    return expandStar(node, scope);
  }
  if (node.kind === 'Call' && isGenerator(node, scope)) return generatorOutputs(node, item, scope);
  if (aliases) throw errorAt(aliases[0], SqlState.syntaxError, 'only a generator can have several aliases');
  if (node.kind === 'Name' && scope.dialect === 'postgres') {
    const { name, expression } = bindName(node, scope);
    return [{ name: alias?.name ?? name, expression }];
  }
  const column = node.kind === 'Call' ? findShadowingColumn(node, scope) : undefined;
  if (column) return [{ name: alias?.name ?? column.name, expression: column.expression }];
  const expression = bindExpression(node, scope);
  return [{ name: alias?.name ?? defaultName(node, expression, scope.dialect), expression }];
}

function isGenerator(node: Syntax.Call, scope: Scope): boolean {
  const isUsers = scope.statement.prefetched.functions(node, scope).length > 0;
  return !isUsers && hasBuiltin(node.name, 'generator');
}

/** Spark's generators give an item for each of their columns. PostgreSQL's give one, which may be a record. */
function generatorOutputs(node: Syntax.Call, { alias, aliases }: Syntax.SelectItem, scope: Scope): readonly Output[] {
  refuseAggregateSyntax(node);
  const resolution = resolveBuiltin(node.name, bindArguments(node, scope), scope);
  const { resolved } = resolution;
  const isSparks =
    resolved.kind === 'generator' && (resolved.overload.dialect ?? resolved.definition.dialect) === 'spark';
  if (resolved.kind !== 'generator' || !(aliases || isSparks || scope.dialect === 'spark')) {
    return [{ name: alias?.name ?? node.name, expression: expressionOf(node.name, resolution, node, scope) }];
  }
  const columns = addGenerator(node.name, resolution, node, scope);
  const names = aliases ?? (alias ? [alias] : columns);
  if (names.length !== columns.length) {
    const message = `${node.name} gives ${columns.length} columns, but ${names.length} aliases are specified`;
    throw errorAt(node, SqlState.invalidColumnReference, message);
  }
  return columns.map((expression, index) => ({ name: names[index].name, expression }));
}
