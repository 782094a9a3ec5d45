// What a stage's expressions mean for where it may run.
import type { PartialAggregate } from '../../planner/physical/physical.js';
import type { Operator } from '../../planner/physical/pipelines.js';
import { implementationOf } from '../../planner/plan/evaluate.js';
import type { Expression } from '../../planner/plan/expression.js';
import { mapAggregateCall, someExpression, visited } from '../../planner/plan/expression-tree.js';

export interface StageTraits {
  /** It asks the session, so it runs on the main thread however long it is. */
  readonly needsSession: boolean;
  /** One row may take any time, so it is kept off the main thread however short it is. */
  readonly isUnbounded: boolean;
  /** It runs on one thread, in order. */
  readonly isSerial: boolean;
}

export function traitsOf(operators: readonly Operator[], more: readonly Expression[], isSerial: boolean): StageTraits {
  const expressions = [...operators.flatMap(operatorExpressionsOf), ...more];
  const some = (test: (node: Expression) => boolean): boolean => expressions.some((root) => someExpression(root, test));
  const someBody = (trait: 'needsSession' | 'unbounded'): boolean =>
    some((node) => (node.kind === 'Call' || node.kind === 'Cast') && implementationOf(node)[trait] === true);
  const generators = operators.flatMap((operator) => (operator.kind === 'Generate' ? operator.generators : []));
  // rand(seed) gives one sequence, which two threads would each repeat.
  const isSeeded = some((node) => node.kind === 'Call' && node.overload.volatile === true && node.args.length > 0);
  return {
    needsSession: someBody('needsSession') || generators.some((generator) => generator.overload.needsSession),
    isUnbounded: someBody('unbounded') || generators.length > 0,
    isSerial: isSerial || isSeeded,
  };
}

export function aggregateExpressionsOf({ groups, aggregates }: PartialAggregate): Expression[] {
  const inCalls = aggregates.flatMap((call) => visited<Expression>((visit) => mapAggregateCall(call, visit)));
  return [...groups.map((group) => group.expression), ...inCalls];
}

function operatorExpressionsOf(operator: Operator): readonly Expression[] {
  switch (operator.kind) {
    case 'Project':
      return operator.items.map((item) => item.expression);
    case 'Filter':
      return [operator.condition];
    case 'Expand':
      return operator.projections.flat();
    case 'Generate':
      return operator.generators.flatMap((generator) => generator.args);
    case 'Join':
      return [
        ...operator.keys.map((key) => key.probe),
        operator.residual,
        ...(operator.mark?.test ? [operator.mark.test] : []),
      ];
  }
}
