import { transformWithSubqueries } from '../rewrite/substitute.js';
import { defineRule } from '../rule.js';

/** A SubqueryAlias only shows a name in the analyzed plan. */
export const removeAliases = defineRule('removeAliases', 'root', (plan) =>
  transformWithSubqueries(plan, (node) => (node.kind === 'SubqueryAlias' ? node.child : node)),
);
