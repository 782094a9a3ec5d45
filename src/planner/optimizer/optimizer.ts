// Runs the rules.
import type { Steps } from '../../common/steps.js';
import { explainLogical } from '../explain/logical.js';
import type { Rewrite } from '../plan/expression-tree.js';
import type { LogicalPlan } from '../plan/logical.js';
import { estimateCtes } from '../statistics/estimate.js';
import { BATCHES, REQUIRED_RULES } from './batches.js';
import type { Rule, RuleContext } from './rule.js';
import { findFault } from './validate.js';

export interface OptimizeOptions extends RuleContext {
  /** By name. The rules without which a plan cannot run are not among them. */
  readonly disabledRules: ReadonlySet<string> | 'all';
  /** Checks the plan after each change, and that each batch comes to rest. For tests. */
  readonly validate: boolean;
}

const MAX_ROUNDS = 30;

/** The names that `disabledRules` may hold. */
export const OPTIONAL_RULE_NAMES: readonly string[] = [...new Set(BATCHES.flatMap((batch) => batch.rules))]
  .filter((rule) => !REQUIRED_RULES.includes(rule))
  .map((rule) => rule.name);

/** A step ends with each rule that changes the plan, and with each round. */
export function* optimize(analyzed: LogicalPlan, options: OptimizeOptions): Steps<LogicalPlan> {
  const { disabledRules, validate } = options;
  const prepared = new Map<Rule, Rewrite<LogicalPlan>>();
  const apply = (plan: LogicalPlan, rule: Rule): LogicalPlan => {
    const isDisabled = disabledRules === 'all' || disabledRules.has(rule.name);
    if (isDisabled && !REQUIRED_RULES.includes(rule)) return plan;
    const rewrite = prepared.get(rule) ?? rule.prepare(options);
    prepared.set(rule, rewrite);
    const result = rewrite(plan);
    if (!validate || result === plan) return result;
    const shouldBeRunnable = REQUIRED_RULES.every((required) => prepared.has(required));
    const fault = shouldBeRunnable ? findFault(result, analyzed) : undefined;
    if (fault) throw new Error(`after ${rule.name}, ${fault}:\n${explainLogical(result)}`);
    return result;
  };

  let plan = analyzed;
  for (const { name, rules, repeat } of BATCHES) {
    for (let round = 1; round <= MAX_ROUNDS; round++) {
      const before = plan;
      for (const rule of rules) {
        const result = apply(plan, rule);
        if (result !== plan) yield;
        plan = result;
      }
      yield;
      if (plan === before || repeat === 'once') break;
      if (round === MAX_ROUNDS && validate) throw new Error(`${name} does not come to rest:\n${explainLogical(plan)}`);
    }
  }
  estimateCtes(plan);
  return plan;
}
