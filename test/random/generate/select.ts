// One SELECT: plain, grouped or with windows.
import { aggregateCall } from './aggregates.js';
import { anchored, condition, expression, link, mayNest, typed } from './expressions.js';
import { type Fragment, list, optional, type Part, render, sql } from './fragment.js';
import { fromClause, type Source } from './from.js';
import { allColumns, direction, limit, sorted } from './ordering.js';
import { type Column, overRows, type Query, type Scope } from './scope.js';
import { anyType, type Type } from './values.js';
import { windowMaker } from './windows.js';

/** What a select list is computed from. */
interface Body {
  readonly clauses: Fragment;
  readonly rowScope: Scope;
  readonly rows: number;
  readonly identity: Source['identity'] | undefined;
  readonly unique: boolean;
}

export function select(scope: Scope, types: readonly Type[]): Query {
  const { random } = scope;
  const filtered = filteredSource(scope);
  const { clauses, rowScope, rows, identity, unique } = random.chance(0.3) ? grouped(scope, filtered) : filtered;
  const hasWindows = rowScope.columns.length > 0 && random.chance(0.18);
  const itemScope = hasWindows ? { ...rowScope, window: windowMaker(rowScope, rows, identity, unique) } : rowScope;
  const items = list(types.map((type) => expression(itemScope, type, random.pick([0, 0, 1, 1, 2, 3]))));
  const queryOf = (text: Fragment): Query => ({ sql: { ...text, role: 'query' }, types, rows });
  if (rowScope.columns.length > 0 && random.chance(0.05)) {
    const key = render(anchored({ ...rowScope, nesting: 0, aggregate: undefined }, anyType(random)));
    const order = `ORDER BY ${key}, ${allColumns(random, types.length)}`;
    const limited = random.chance(0.2) ? limit(random, rows) : '';
    return queryOf(sql`SELECT DISTINCT ON (${key}) ${items}${clauses} ${order}${limited}`);
  }
  const query = queryOf(sql`SELECT ${random.chance(0.12) ? optional('DISTINCT ') : ''}${items}${clauses}`);
  if (!scope.portable && random.chance(0.02)) {
    return queryOf(sql`${query.sql} ORDER BY 1${direction(random)} FETCH FIRST ${random.between(1, 3)} ROWS WITH TIES`);
  }
  return random.chance(0.2) ? sorted(random, query) : query;
}

/** FROM and WHERE. Most subqueries are tied to the outer query here. */
export function filteredSource(scope: Scope): Body {
  const { random, outer } = scope;
  const source = fromClause(scope);
  const rowScope = overRows(scope, source.columns, source.rows);
  const operator = random.pick(['=', '=', '=', '=', '<', '>=', '<>', 'IS NOT DISTINCT FROM']);
  const conditions = [
    ...source.links,
    random.chance(0.6) && link(scope, source.columns, outer, operator),
    random.chance(0.1) && link(scope, source.columns, outer, random.pick(['=', '<>', '<='])),
    random.chance(0.35) && condition(rowScope, random.between(1, 3)),
    random.chance(0.15) && mayNest(rowScope) && scope.subquery(rowScope, 'boolean'),
  ].flatMap((part) => (part ? [typed('boolean', part)] : []));
  const where = conditions.length > 0 ? optional(sql` WHERE ${list(conditions, ' AND ')}`) : '';
  return { ...source, clauses: sql` FROM ${source.sql}${where}`, rowScope };
}

function grouped(scope: Scope, { clauses, rowScope, rows }: Body): Body {
  const { random } = scope;
  const hasSets = random.chance(0.25);
  const plainKeys = random.sample([...new Set(rowScope.columns)], random.between(hasSets ? 1 : 0, 3));
  const keys: Column[] = plainKeys.map((key) => ({ ...key, stored: false }));
  // Beside grouping sets, PostgreSQL 15 can take a part of an expression for a key after it has simplified them.
  if (!hasSets && random.chance(0.25)) {
    const type = anyType(random);
    keys.push({ sql: render(anchored({ ...rowScope, nesting: 0 }, type)), type, hidden: true });
  }
  const names = keys.map((key) => key.sql);
  const aggregate = (type: Type) =>
    hasSets && type === 'integer' && random.chance(0.4)
      ? sql`grouping(${list(random.sample(names, 2))})::integer`
      : aggregateCall(rowScope, type);
  const groups = keys.length === 0 ? 1 : rows * (hasSets ? 3 : 1);
  const groupScope = { ...overRows(scope, keys, groups), aggregate };
  const groupBy: Part = hasSets ? groupingSets(scope, names) : names.join(', ') || '()';
  const having = random.chance(0.25) ? optional(sql` HAVING ${condition(groupScope, 2)}`) : '';
  return {
    clauses: sql`${clauses} GROUP BY ${groupBy}${having}`,
    rowScope: groupScope,
    rows: groups,
    identity: hasSets ? undefined : keys,
    unique: true,
  };
}

function groupingSets({ random }: Scope, keys: readonly string[]): Part {
  const all = keys.join(', ');
  const subset = () => `(${random.sample(keys, random.between(0, 2)).join(', ')})`;
  const sets = random.pick([
    `ROLLUP (${all})`,
    `CUBE (${all})`,
    `${keys[0]}, ROLLUP (${keys.toReversed().join(', ')})`,
    `GROUPING SETS ((${all}), ${random.several(1, 3, subset).join(', ')})`,
  ]);
  return { parts: [sets], simpler: [all] };
}
