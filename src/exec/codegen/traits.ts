// What a stage's expressions mean for where it may run.

import type { PartialAggregate } from '../../planner/physical/physical.js';
import type { Operator } from '../../planner/physical/pipelines.js';
import { sizeOf } from '../../planner/plan/allowance.js';
import { implementationOf } from '../../planner/plan/evaluate.js';
import type { Expression } from '../../planner/plan/expression.js';
import { mapAggregateCall, mapOperands, visited } from '../../planner/plan/expression-tree.js';

const MAX_CONSTANT_SIZE = 65_536;

export interface StageTraits {
  /** It asks the session, so it runs on the main thread however long it is. */
  readonly needsSession: boolean;
  /** It may take long over one row, so it is kept off the main thread however short it is. */
  readonly isUnbounded: boolean;
  /** It is held to the main thread although one row may take any time, so it is stopped if it runs away. */
  readonly needsWatchdog: boolean;
  /** It runs on one thread, in order. */
  readonly isSerial: boolean;
}

export function traitsOf(operators: readonly Operator[], more: readonly Expression[], isSerial: boolean): StageTraits {
  const nodes: Expression[] = [];
  const collect = (node: Expression): Expression => {
    nodes.push(node);
    return mapOperands(node, collect);
  };
  for (const root of [...operators.flatMap(operatorExpressionsOf), ...more]) collect(root);
  const bodies = nodes.filter((node) => node.kind === 'Call' || node.kind === 'Cast').map(implementationOf);
  const generators = operators.flatMap((operator) => (operator.kind === 'Generate' ? operator.generators : []));
  // rand(seed) gives one sequence, which two threads would each repeat.
  const isSeeded = nodes.some((node) => node.kind === 'Call' && node.overload.volatile && node.args.length > 0);
  const needsSession = [...bodies, ...generators.map(({ overload }) => overload)].some((body) => body.needsSession);
  const mayRunAway = bodies.some((body) => body.unbounded || body.grows) || nodes.some(loopsOrIsLarge);
  return {
    needsSession,
    isUnbounded: mayRunAway || generators.length > 0,
    needsWatchdog: needsSession && mayRunAway && !bodies.some((body) => body.unstoppable || body.load),
    isSerial: isSerial || isSeeded,
  };
}

function loopsOrIsLarge(node: Expression): boolean {
  return (
    node.kind === 'Lambda' || (node.kind === 'Literal' && sizeOf(node.value, MAX_CONSTANT_SIZE) > MAX_CONSTANT_SIZE)
  );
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
