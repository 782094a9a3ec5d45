// Whole queries: a SELECT, a set operation, or either after WITH.
import { expression, mayNest } from './expressions.js';
import { failingQuery } from './failing.js';
import { type Fragment, list, optional, sql } from './fragment.js';
import { tableSource } from './from.js';
import { sorted } from './ordering.js';
import type { Random } from './random.js';
import { type CommonTable, columnsOf, nested, overRows, type Query, type Scope } from './scope.js';
import { select } from './select.js';
import { subquery } from './subqueries.js';
import { TABLES } from './tables.js';
import { anyType, NARROWER, type Type } from './values.js';

const ROW_BUDGET = 60_000;
const SET_OPERATORS = [
  'UNION',
  'UNION',
  'UNION ALL',
  'UNION ALL',
  'UNION ALL',
  'EXCEPT',
  'EXCEPT ALL',
  'INTERSECT',
  'INTERSECT ALL',
];

/** A query over the tables of tables.ts that has exactly one right answer. */
export function randomQuery(random: Random, portable: boolean): Fragment {
  let names = 0;
  const scope: Scope = {
    random,
    portable,
    tables: TABLES,
    commonTables: [],
    columns: [],
    outer: [],
    nesting: random.pick([1, 1, 2, 2, 3]),
    budget: ROW_BUDGET,
    newName: (prefix) => `${prefix}${++names}`,
    query,
    subquery,
  };
  if (!portable && random.chance(0.04)) return failingQuery(scope);
  const types = random.several(1, 4, () => anyType(random));
  return query(scope, types).sql;
}

function query(scope: Scope, types: readonly Type[]): Query {
  const compound = mayNest(scope) ? 1 : 0;
  return scope.random.choose(
    [8, () => select(scope, types)],
    [compound * 1.2, () => setOperation(scope, types)],
    [compound * 1.2, () => withQuery(scope, types)],
  );
}

function setOperation(scope: Scope, types: readonly Type[]): Query {
  const { random } = scope;
  const operandScope = { ...scope, nesting: scope.nesting - random.between(0, 1), budget: scope.budget / 2 };
  const narrower = types.map((type) => (random.chance(0.2) ? random.pick(NARROWER[type] ?? [type]) : type));
  const [left, right] = random.sample([types, narrower], 2).map((each) => query(operandScope, each));
  const operator = random.pick(SET_OPERATORS);
  // Unrelated queries have few rows in common, so the right side often gets some of the left's.
  const shared = sql`((${sorted(random, { ...left, sql: sql`SELECT * FROM (${left.sql}) shared` }).sql}) UNION ALL (${right.sql}))`;
  const overlaps = !operator.startsWith('UNION') && random.chance(operator.startsWith('EXCEPT') ? 0.3 : 0.8);
  const text = sql`(${left.sql}) ${operator} ${overlaps ? shared : sql`(${right.sql})`}`;
  const combined: Query = { sql: { ...text, role: 'query' }, types, rows: left.rows + right.rows };
  return random.chance(0.25) ? sorted(random, combined) : combined;
}

function withQuery(scope: Scope, types: readonly Type[]): Query {
  const { random } = scope;
  const isRecursive = random.chance(0.3);
  let inner = scope;
  const definitions = random.several(1, 2, () => {
    const name = scope.newName('w');
    const bodyScope = nested({ ...inner, budget: random.pick([scope.budget, Math.sqrt(scope.budget)]) });
    const columnTypes = ['integer' as const, ...random.several(0, 3, () => anyType(random))];
    const body = isRecursive ? recursiveBody(bodyScope, name, columnTypes) : query(bodyScope, columnTypes);
    const table: CommonTable = { name, types: body.types, rows: body.rows };
    inner = { ...inner, commonTables: [...inner.commonTables, table] };
    const columns = body.types.map((_, index) => `c${index + 1}`).join(', ');
    const hint = optional(random.pick(['', '', 'MATERIALIZED ', 'NOT MATERIALIZED ']));
    return sql`${name}(${columns}) AS ${hint}(${body.sql})`;
  });
  const main = random.chance(0.2) ? setOperation({ ...inner, nesting: 1 }, types) : select(inner, types);
  const text = sql`WITH ${isRecursive ? 'RECURSIVE ' : ''}${list(definitions)} ${main.sql}`;
  return { ...main, sql: { ...text, role: 'query', ordered: main.sql.ordered } };
}

/** The first column counts the rounds, or under UNION may go round in a circle. */
function recursiveBody(scope: Scope, name: string, wanted: readonly Type[]): Query {
  const { random } = scope;
  // Both terms must have the very same types, down to a numeric's scale.
  const exactly = (type: Type, value: Fragment) => sql`${value}::${type === 'numeric' ? 'numeric(34,4)' : type}`;
  const types = wanted.slice(1);
  const small = { ...scope, budget: 12, nesting: 0 };
  const [seed, joined] = [tableSource(small), tableSource(small)];
  const alias = scope.newName('r');
  const previous = columnsOf(alias, wanted);
  const itemsOver = (rowScope: Scope) => types.map((type) => sql`, ${exactly(type, expression(rowScope, type, 1))}`);
  const hasJoin = random.chance(0.5);
  const stepScope = overRows(scope, hasJoin ? [...previous, ...joined.columns] : previous, 50);
  const join = hasJoin
    ? sql` ${random.pick(['JOIN', 'LEFT JOIN'])} ${joined.sql} ON ${joined.identity[0].sql} = ${alias}.c1`
    : '';
  const circles = types.length === 0 && random.chance(0.5);
  const counter = circles ? `(${alias}.c1 * 2 + 1) % 7` : `${alias}.c1 + 1`;
  const filter = random.chance(0.3) ? optional(sql` AND ${expression(stepScope, 'boolean', 1)}`) : '';
  const first = sql`SELECT ${seed.identity[0].sql} % 3${list(itemsOver({ ...small, columns: seed.columns }), '')} FROM ${seed.sql}`;
  const step = sql`SELECT ${counter}${list(itemsOver(stepScope), '')} FROM ${name} ${alias}${join}`;
  const union = circles || random.chance(0.5) ? 'UNION' : 'UNION ALL';
  return {
    sql: sql`${first} ${union} ${step} WHERE ${alias}.c1 < ${circles ? 7 : 3}${filter}`,
    types: wanted,
    rows: 48,
  };
}
