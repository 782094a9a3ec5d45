// What a Dataset is made of, apart from its methods.
import { invalidParameter } from '../common/errors.js';
import type { Codec } from './encoders/codec.js';
import { type Layout, layoutOf } from './encoders/layout.js';
import { requireSynchronous } from './lambdas/calling.js';
import type { Runtime } from './runtime.js';
import { type Chain, chainStep, type TypedOperation } from './steps/closures.js';
import type { Step } from './steps/step.js';

export interface Plan {
  readonly runtime: Runtime;
  readonly step: Step;
  readonly layout: Layout;
  /** The closures that `step` ends in. One that follows joins them. */
  readonly chain?: Chain;
  /** What `repartition` asked for. */
  readonly partitions?: number;
}

export function planOfChain(runtime: Runtime, chain: Chain, layout: Layout): Plan {
  return { runtime, step: chainStep(chain), layout, chain };
}

/** `result` is absent for a filter. */
export function withClosure(plan: Plan, operation: TypedOperation, result?: Codec): Plan {
  requireSynchronous(operation.apply, operation.kind);
  const { runtime, step, layout, partitions, chain = { input: step, layout, operations: [] } } = plan;
  const operations = [...chain.operations, { ...operation, result: result && (() => result) }];
  return { ...planOfChain(runtime, { ...chain, operations }, result ? layoutOf(result) : layout), partitions };
}

/** The names in the other's plan would be looked up in the wrong catalog. */
export function requireSameSession(plan: Plan, other: Plan): Plan {
  if (plan.runtime === other.runtime) return other;
  throw invalidParameter('Datasets of two sessions cannot be combined');
}
