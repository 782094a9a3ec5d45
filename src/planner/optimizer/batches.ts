import type { Rule } from './rule.js';
import { removeAliases } from './rules/remove-aliases.js';
import { rewriteSubqueries } from './rules/rewrite-subqueries.js';

export const REQUIRED_RULES: readonly Rule[] = [removeAliases, rewriteSubqueries];
export const BATCHES: readonly { name: string; repeat: 'once' | 'toFixedPoint'; rules: readonly Rule[] }[] = [];
