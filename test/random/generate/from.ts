// FROM clauses.
import { condition, expression, link, mayNest } from './expressions.js';
import { type Fragment, list, optional, type Part, sql } from './fragment.js';
import type { Option } from './random.js';
import { type Column, columnsOf, nested, overRows, type Scope } from './scope.js';
import { COLUMNS } from './tables.js';
import { anyType, type Type } from './values.js';

export interface Source {
  readonly sql: Fragment;
  readonly columns: readonly Column[];
  /** Rows that agree on these agree on all columns. */
  readonly identity: readonly Column[];
  /** No two rows agree on them. */
  readonly unique: boolean;
  readonly rows: number;
  /** Conditions for WHERE, of tables that were joined by a comma. */
  readonly links: readonly Part[];
}

export function fromClause(scope: Scope): Source {
  const { random } = scope;
  if (random.chance(0.04) && scope.budget > 200) return usingJoin(scope);
  if (random.chance(0.02) && scope.budget > 20_000) return largeJoin(scope);
  let source = joinTree(scope, random.pick(scope.outer.length > 0 ? [0, 0, 0, 0, 1, 1, 2] : [0, 0, 1, 1, 1, 2, 2, 3]));
  while (random.chance(0.12) && scope.budget > source.rows * 12) {
    const right = singleSource(overRows(scope, [], source.rows));
    const equality = link(scope, source.columns, right.columns);
    const links = equality ? [...source.links, equality] : source.links;
    source = { ...combine(source, right, sql`${source.sql}, ${right.sql}`), links };
  }
  return source;
}

export function tableSource(scope: Scope): Source {
  const fitting = scope.tables.filter((table) => table.rows <= Math.max(scope.budget, 5));
  const table = scope.random.choose(...fitting.map((each) => [each.weight, () => each] as const));
  const alias = scope.newName('t');
  const id: Column = { sql: `${alias}.id`, type: 'integer', stored: true };
  const columns = [id, ...COLUMNS.map(({ name, type }) => ({ sql: `${alias}.${name}`, type, stored: true }))];
  const text = { ...sql`${table.name} ${alias}`, role: 'from', simpler: [`one ${alias}`, `few ${alias}`] } as const;
  return { sql: text, columns, identity: [id], unique: true, rows: table.rows, links: [] };
}

function singleSource(scope: Scope): Source {
  const { random } = scope;
  const commonTables = scope.commonTables.filter((table) => table.rows <= scope.budget);
  const options: Option<Source>[] = commonTables.map(({ name, types, rows }) => [
    12,
    () => aliased(scope, name, types, rows),
  ]);
  return random.choose(
    ...options,
    [7, () => tableSource(scope)],
    [mayNest(scope) ? 3 : 0, () => derivedTable(scope, '')],
    [0.4, () => valuesTable(scope)],
    [
      0.2,
      () => aliased(scope, `generate_series(0, ${random.between(0, 5)})`, [scope.portable ? 'bigint' : 'integer'], 6),
    ],
  );
}

function aliased(scope: Scope, body: Part, types: readonly Type[], rows: number): Source {
  const alias = scope.newName('q');
  const columns = columnsOf(alias, types);
  const names = types.map((_, index) => `c${index + 1}`).join(', ');
  return {
    sql: { ...sql`${body} ${alias}(${names})`, role: 'from' },
    columns,
    identity: columns,
    unique: false,
    rows,
    links: [],
  };
}

function derivedTable(scope: Scope, keyword: string): Source {
  const types = ['integer' as const, ...scope.random.several(0, 3, () => anyType(scope.random))];
  const query = scope.query(nested(scope), types);
  return aliased(scope, sql`${keyword}(${query.sql})`, types, query.rows);
}

function valuesTable(scope: Scope): Source {
  const { random } = scope;
  const types = ['integer' as const, ...random.several(0, 2, () => anyType(random))];
  const row = () =>
    sql`(${list(types.map((type) => expression({ ...scope, nesting: 0 }, type, random.between(0, 1))))})`;
  return aliased(scope, sql`(VALUES ${list(random.several(1, 4, row))})`, types, 4);
}

function joinTree(scope: Scope, joins: number): Source {
  const { random } = scope;
  if (joins === 0) return singleSource(scope);
  const rightJoins = random.chance(0.25) ? random.between(0, joins - 1) : 0;
  const left = joinTree(scope, joins - 1 - rightJoins);
  const rightScope = overRows(scope, [], left.rows);
  if (rightScope.budget < 5) return left;
  if (mayNest(rightScope) && random.chance(0.15)) return lateralJoin(scope, left);
  const right = joinTree(rightScope, rightJoins);
  const kind = random.pick([
    'JOIN',
    'JOIN',
    'JOIN',
    'LEFT JOIN',
    'LEFT JOIN',
    'LEFT JOIN',
    'RIGHT JOIN',
    'FULL JOIN',
    'FULL JOIN',
  ]);
  // Joins nest to the right without brackets: each ON closes the nearest JOIN.
  if (rightJoins === 0 && random.chance(0.05)) return combine(left, right, sql`${left.sql} CROSS JOIN ${right.sql}`);
  return combine(left, right, sql`${left.sql} ${kind} ${right.sql} ON ${joinCondition(scope, left, right, kind)}`);
}

function joinCondition(scope: Scope, left: Source, right: Source, kind: string): Part {
  const { random } = scope;
  const pairs = overRows(scope, [...left.columns, ...right.columns], left.rows * right.rows);
  // DuckDB has no subqueries or outer columns in the condition of an outer join.
  const pairScope = scope.portable && kind !== 'JOIN' ? { ...pairs, nesting: 0, outer: [] } : pairs;
  const compare = (operator: string) => link(scope, left.columns, right.columns, operator) ?? 'true';
  const anything = () => condition(pairScope, 2);
  // PostgreSQL has no full join without an equality.
  const loose = kind === 'FULL JOIN' ? 0 : 1;
  const main = random.choose<Part>(
    [7, () => compare('=')],
    [loose, () => compare(random.pick(['<', '>=', '<>', 'IS NOT DISTINCT FROM']))],
    [loose / 2, () => `(${compare('=')} OR ${compare('=')})`],
    [loose, anything],
  );
  const residual = random.choose<Part>(
    [12, () => ''],
    [0.6, () => ` AND ${compare('=')}`],
    [2, () => ` AND ${compare(random.pick(['<=', '<>']))}`],
    [4, () => sql` AND ${anything()}`],
  );
  return sql`${main}${optional(residual)}`;
}

function lateralJoin(scope: Scope, left: Source): Source {
  const leftScope = overRows(scope, left.columns, left.rows);
  const right =
    !scope.portable && scope.random.chance(0.2) ? tableFunction(leftScope) : derivedTable(leftScope, 'LATERAL ');
  const on = () => (scope.portable ? 'true' : joinCondition(scope, left, right, 'LEFT JOIN'));
  const text = scope.random.choose(
    [2, () => sql`${left.sql} CROSS JOIN ${right.sql}`],
    [2, () => sql`${left.sql} LEFT JOIN ${right.sql} ON true`],
    [1, () => sql`${left.sql} ${scope.random.pick(['JOIN', 'LEFT JOIN'])} ${right.sql} ON ${on()}`],
  );
  return combine(left, right, text);
}

function tableFunction(scope: Scope): Source {
  const type = anyType(scope.random);
  const operand = (of: Type) => expression({ ...scope, nesting: 0 }, of, 1);
  if (scope.random.chance(0.4))
    return aliased(scope, sql`generate_series(0, ${operand('integer')} % 4)`, ['integer'], 4);
  return aliased(scope, sql`unnest(ARRAY[${operand(type)}, ${operand(type)}]) WITH ORDINALITY`, [type, 'bigint'], 2);
}

const anyKind = ({ random }: Scope) => random.pick(['JOIN', 'LEFT JOIN', 'RIGHT JOIN', 'FULL JOIN']);

function usingJoin(scope: Scope): Source {
  const left = tableSource(scope);
  const right = tableSource(overRows(scope, [], left.rows));
  const keys = scope.random.sample(COLUMNS, scope.random.pick([1, 1, 2]));
  const names = keys.map(({ name }) => name).join(', ');
  const joined = combine(left, right, sql`${left.sql} ${anyKind(scope)} ${right.sql} USING (${names})`);
  // A subquery's own tables would capture the bare names.
  const merged = keys.map(({ name, type }) => ({ sql: name, type, hidden: true }));
  return { ...joined, columns: [...joined.columns, ...merged, ...merged] };
}

/** The largest table on both sides, with a key that is unique on one of them. */
function largeJoin(scope: Scope): Source {
  const { random } = scope;
  const largest = { ...scope, tables: scope.tables.slice(-1) };
  const [left, right] = [tableSource(largest), tableSource(largest)];
  const [keyed, other] = random.sample([left, right], 2);
  const key = random.pick(other.columns.filter((column) => column.type === 'integer'));
  const pairScope = { ...scope, columns: [...left.columns, ...right.columns], nesting: 0, outer: [] };
  const residual = random.chance(0.5) ? optional(sql` AND ${expression(pairScope, 'boolean', 1)}`) : '';
  const text = sql`${left.sql} ${anyKind(scope)} ${right.sql} ON ${keyed.identity[0].sql} = ${key.sql}${residual}`;
  return { ...combine(left, right, text), rows: left.rows + right.rows };
}

function combine(left: Source, right: Source, text: Fragment): Source {
  return {
    sql: { ...text, role: 'from' },
    columns: [...left.columns, ...right.columns],
    identity: [...left.identity, ...right.identity],
    unique: left.unique && right.unique,
    rows: Math.max(left.rows, 1) * Math.max(right.rows, 1),
    links: [],
  };
}
