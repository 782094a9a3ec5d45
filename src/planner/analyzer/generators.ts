// Generators, such as explode() and unnest(), in a select list.
import { unsupported } from '../../common/errors.js';
import type { ColumnRef, Expression, GeneratorCall } from '../plan/expression.js';
import { isDeterministic, type Rewrite } from '../plan/expression-tree.js';
import type { LogicalPlan } from '../plan/logical.js';
import type { Resolution } from './builtins.js';
import { sameExpressions } from './identity.js';
import { type At, newColumn, type Scope } from './scope.js';

export function generatorCallOf(name: string, { resolved, args }: Resolution, scope: Scope): GeneratorCall {
  if (resolved.kind !== 'generator') throw new Error(`${name} is not a generator`);
  const columns = resolved.columns.map((field) => newColumn(field.name, field.type, scope));
  return { name, overload: resolved.overload, args, columns };
}

/** PostgreSQL runs a select list's generators side by side. Spark gives every combination of their rows. */
export function addGenerator(name: string, resolution: Resolution, at: At, scope: Scope): readonly ColumnRef[] {
  const { block, clause } = scope;
  if (!block || !clause.generators || scope.variables?.some((variable) => variable.isLambdaParameter)) {
    const place = clause.generators ? 'a lambda' : clause.name;
    throw unsupported(`a set-returning function in ${place}`, { position: at.position });
  }
  const call = generatorCallOf(name, resolution, scope);
  const stages = block.generatorStages;
  const index = scope.dialect === 'spark' ? stages.length : block.lastStageUsedBy(call.args) + 1;
  stages[index] ??= [];
  const twin = stages[index].find(
    (other) => other.overload === call.overload && sameExpressions(other.args, call.args),
  );
  if (twin && call.args.every(isDeterministic)) return twin.columns;
  stages[index].push(call);
  return call.columns;
}

export function planGenerators(
  input: LogicalPlan,
  stages: readonly (readonly GeneratorCall[])[],
  rewrite: Rewrite<Expression>,
): LogicalPlan {
  return stages.reduce((child, stage): LogicalPlan => {
    if (stage.length === 0) return child;
    const generators = stage.map((call) => ({ ...call, args: call.args.map(rewrite) }));
    return { kind: 'Generate', child, generators, outer: false };
  }, input);
}
