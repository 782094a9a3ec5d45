// Subqueries in expressions. A scalar one never has two rows.
import { aggregateCall } from './aggregates.js';
import { expression, mayNest } from './expressions.js';
import { type Fragment, list, sql } from './fragment.js';
import { tableSource } from './from.js';
import { direction } from './ordering.js';
import { nested, overRows, type Scope } from './scope.js';
import { filteredSource } from './select.js';
import { anyType, NARROWER, type Type } from './values.js';

export function subquery(scope: Scope, type: Type): Fragment {
  const { random } = scope;
  if (scope.aggregate && !scope.portable && random.chance(0.2))
    return outerAggregate(scope, type, scope.aggregate('integer'));
  if (type !== 'boolean' || random.chance(0.1)) return scalarSubquery(nested(scope), type);
  const rowsOf = (types: Type[]) => scope.query(nested(scope), types).sql;
  const compared = (operators: string[], types: Type[]) => {
    const operandType = (of: Type) => (random.chance(0.15) ? random.pick(NARROWER[of] ?? [of]) : of);
    const operands = types.map((of) =>
      expression(scope, operandType(of), mayNest(scope) && random.chance(0.3) ? 1 : 0),
    );
    return sql`((${list(operands)}) ${random.pick(operators)} (${rowsOf(types)}))`;
  };
  const quantified = ['=', '<>', '<', '<=', '>', '>='].flatMap((operator) => [`${operator} ANY`, `${operator} ALL`]);
  return random.choose(
    [4, () => sql`(${random.pick(['', 'NOT '])}EXISTS (${rowsOf([anyType(random)])}))`],
    [4, () => compared(['IN', 'NOT IN'], [anyType(random)])],
    [scope.portable ? 0 : 1, () => compared(['IN', 'NOT IN'], [anyType(random), anyType(random)])],
    [2, () => compared(quantified, [anyType(random)])],
  );
}

/** An aggregate of the outer query's columns belongs to that query, even in the WHERE of a subquery. */
function outerAggregate(scope: Scope, type: Type, call: Fragment): Fragment {
  const inner = { ...nested(scope), nesting: 0 };
  const source = tableSource(inner);
  const value = aggregateCall(overRows(inner, source.columns, source.rows), type);
  return sql`(SELECT ${value} FROM ${source.sql} WHERE ${source.identity[0].sql} <= ${call})`;
}

function scalarSubquery(scope: Scope, type: Type): Fragment {
  const { random } = scope;
  return random.choose(
    [5, () => aggregated(scope, type)],
    [2, () => sql`((${scope.query(scope, [type]).sql}) UNION ALL SELECT NULL ORDER BY 1 LIMIT 1)`],
    [2, () => firstRow(scope, type)],
    [2, () => lookUp(scope, type)],
    [0.5, () => sql`(SELECT ${expression(scope, type, 1)} WHERE ${expression(scope, 'boolean', 1)})`],
  );
}

function aggregated(scope: Scope, type: Type): Fragment {
  const { clauses, rowScope } = filteredSource(scope);
  const groupScope = { ...scope, aggregate: (of: Type) => aggregateCall(rowScope, of) };
  const { random } = scope;
  const value = random.chance(0.7) ? aggregateCall(rowScope, type) : expression(groupScope, type, 1);
  const having = random.chance(0.15) ? sql` HAVING ${expression(groupScope, 'boolean', 1)}` : '';
  // An empty GROUP BY makes one group even if no aggregate is left in the value.
  const mustGroup = value.role !== undefined;
  return sql`(SELECT ${value}${clauses}${mustGroup ? ' GROUP BY ()' : ''}${having})`;
}

function firstRow(scope: Scope, type: Type): Fragment {
  const { clauses, rowScope } = filteredSource(scope);
  const order = `ORDER BY 1${direction(scope.random)} LIMIT 1${scope.random.pick(['', '', ' OFFSET 1'])}`;
  return sql`(SELECT ${expression(rowScope, type, 1)}${clauses} ${order})`;
}

function lookUp(scope: Scope, type: Type): Fragment {
  const source = tableSource(scope);
  const key = expression({ ...scope, columns: scope.outer, outer: [], nesting: 0 }, 'integer', 1);
  const value = expression(overRows(scope, source.columns, source.rows), type, 1);
  return sql`(SELECT ${value} FROM ${source.sql} WHERE ${source.identity[0].sql} = ${key})`;
}
