import { expression, fill, pickTemplate } from './expressions.js';
import { type Fragment, optional, type Part, sql } from './fragment.js';
import type { Scope } from './scope.js';
import type { Type } from './values.js';

// In the notation of templates.ts. A dot parts the call, which FILTER and OVER follow, from what comes after them.
const EXTREMES = '{min,max}({@T})';

/** Calls that also work over a window. */
const PLAIN: Record<Type, readonly string[]> = {
  integer: [EXTREMES, EXTREMES, '{bit_and,bit_or}({@integer})', 'count(*).::integer'],
  bigint: [EXTREMES, 'count(*)', 'count(*)', 'count({@U})', 'sum({@integer})', 'sum({@integer})'],
  numeric: [
    EXTREMES,
    'sum({@numeric})',
    'sum({@bigint})',
    '!avg({@integer})',
    '!avg({@bigint})',
    '!avg({=numeric})',
    '!{var_pop,var_samp,stddev_samp}({@integer})',
    '!{var_samp,stddev_pop}({=numeric})',
  ],
  float8: [EXTREMES, 'sum({=float8})', '!avg({=float8})'],
  text: [EXTREMES],
  boolean: ['{bool_and,bool_or}({@boolean})'],
  date: [EXTREMES],
  timestamp: [EXTREMES],
};

const DISTINCT_OR_ORDERED: Partial<Record<Type, readonly string[]>> = {
  integer: ['max(DISTINCT {@integer})', '!percentile_disc({0,0.3,0.5,1}) WITHIN GROUP (ORDER BY {@integer})'],
  bigint: ['count(DISTINCT {@U})', 'count(DISTINCT {@U})', 'sum(DISTINCT {@integer})'],
  numeric: ['sum(DISTINCT {@numeric})', 'sum(DISTINCT {@bigint})', '!{avg,var_pop}(DISTINCT {@bigint})'],
  float8: ['sum(DISTINCT {=float8})', '!percentile_cont({0.25,0.5}) WITHIN GROUP (ORDER BY {@integer} {ASC,DESC})'],
  text: [
    "string_agg({@text#1}, '/' ORDER BY {@U} {ASC,DESC}, {@text#1})",
    "string_agg(DISTINCT {@text#1}, '' ORDER BY {@text#1} {ASC,DESC})",
    '!array_agg({@bigint#1} ORDER BY {@bigint#1} {ASC,DESC,NULLS FIRST}).::text',
    '!array_agg(DISTINCT {@integer#1} ORDER BY {@integer#1}).::text',
    '!mode() WITHIN GROUP (ORDER BY {@text})',
  ],
};

/** A call over the rows of the scope, or over a window of them. */
export function aggregateCall(scope: Scope, type: Type, over?: Part): Fragment {
  const { random } = scope;
  const templates = (!over && random.chance(0.35) && DISTINCT_OR_ORDERED[type]) || PLAIN[type];
  const [call, suffix = ''] = pickTemplate(scope, templates).split(/(?<=\))\./);
  // Without a column of its own, count(*) with a condition on outer columns would belong to the outer query.
  const filterScope = { ...scope, aggregate: undefined, outer: call === 'count(*)' ? [] : scope.outer };
  const filter = random.chance(0.2) ? optional(sql` FILTER (WHERE ${expression(filterScope, 'boolean', 1)})`) : '';
  return sql`${fill(scope, call, type, 1)}${filter}${over ?? ''}${suffix}`;
}
