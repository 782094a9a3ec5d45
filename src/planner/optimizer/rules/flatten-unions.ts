import { defineRule } from '../rule.js';

/** A union of unions is one union. */
export const flattenUnions = defineRule('flattenUnions', 'bottomUp', (plan) => {
  if (plan.kind !== 'Union' || !plan.inputs.some((input) => input.kind === 'Union')) return plan;
  return { ...plan, inputs: plan.inputs.flatMap((input) => (input.kind === 'Union' ? input.inputs : [input])) };
});
