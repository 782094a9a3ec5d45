import { expect, test } from 'vitest';
import { explainParsed } from '../../dist/planner/explain/parsed.js';
import { parseQuery } from '../../dist/sql/parse.js';

const planOf = (sql: string) => `\n${explainParsed(parseQuery(sql, 'spark'))}`;

test('clauses are stacked as Spark stacks them', () => {
  const sql = `SELECT DISTINCT a, sum(b) FROM s.t x LEFT JOIN u USING (k)
    WHERE a IN (SELECT 1) AND EXISTS (TABLE q) GROUP BY a HAVING a <> 1 ORDER BY a DESC NULLS LAST LIMIT 3`;
  expect(planOf(sql)).toBe(`
'GlobalLimit 3
+- 'LocalLimit 3
   +- 'Sort ['a DESC NULLS LAST], true
      +- 'Distinct
         +- 'UnresolvedHaving NOT ('a = 1)
            +- 'Aggregate ['a], ['a, unresolvedalias('sum('b))]
               +- 'Filter ('a IN (list []) AND exists [])
                  :  :- 'Project [unresolvedalias(1)]
                  :  :  +- OneRowRelation
                  :  +- 'Project [*]
                  :     +- 'UnresolvedRelation [q], [], false
                  +- 'Join UsingJoin(LeftOuter, [k])
                     :- 'SubqueryAlias x
                     :  +- 'UnresolvedRelation [s, t], [], false
                     +- 'UnresolvedRelation [u], [], false`);
});

test('common tables hang beside the query', () => {
  expect(planOf('WITH w(a) AS (VALUES 1) SELECT a FROM w UNION VALUES 2')).toBe(`
CTE [w]
:  +- 'SubqueryAlias w
:     +- 'UnresolvedSubqueryColumnAliases [a]
:        +- 'UnresolvedInlineTable [[1]]
+- 'Distinct
   +- 'Union false, false
      :- 'Project ['a]
      :  +- 'UnresolvedRelation [w], [], false
      +- 'UnresolvedInlineTable [[2]]`);
});
