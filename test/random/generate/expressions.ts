import { type Fragment, type Part, sql } from './fragment.js';
import type { Column, Scope } from './scope.js';
import { OF_ANY_TYPE, TEMPLATES } from './templates.js';
import { anyType, literal, literalOf, NARROWER, nullOf, type Type, VALUES } from './values.js';

/** The fewest rows that a subquery needs to be allowed. */
const SUBQUERY_BUDGET = 12;

export function typed(type: Type, part: Part): Fragment {
  return { parts: [part], role: type, simpler: [literalOf(type, VALUES[type][0]), nullOf(type)] };
}

export function mayNest(scope: Scope): boolean {
  return scope.nesting > 0 && scope.budget >= SUBQUERY_BUDGET;
}

export function expression(scope: Scope, type: Type, depth: number): Fragment {
  const { random, aggregate, window } = scope;
  const inner = depth > 0 ? 1 : 0;
  const part = random.choose<Part>(
    [type === 'boolean' && depth > 0 ? 1 : 4, () => leaf(scope, type)],
    [5 * inner, () => fill(scope, pickTemplate(scope, TEMPLATES[type]), type, depth - 1)],
    [1.2 * inner, () => fill(scope, pickTemplate(scope, OF_ANY_TYPE), type, depth - 1)],
    [mayNest(scope) ? inner * (type === 'boolean' ? 1.5 : 0.7) : 0, () => scope.subquery(scope, type)],
    ...[aggregate, window].flatMap((call) => (call ? [[6, () => call(type)] as const] : [])),
  );
  return typed(type, part);
}

/** A condition that leans towards true, or most queries would have no rows. */
export function condition(scope: Scope, depth: number): Fragment {
  const test = expression(scope, 'boolean', depth);
  const lenient = scope.random.choose<Part>(
    [2, () => test],
    [1, () => sql`${test} IS NOT FALSE`],
    [2, () => sql`(${test} OR ${expression(scope, 'boolean', 1)})`],
    [scope.columns.length > 0 ? 3 : 0, () => sql`(${test} OR ${anchored(scope, 'integer', 0)} <= 1)`],
  );
  return typed('boolean', lenient);
}

/** An expression that reads a column of this very query, as keys and the arguments of aggregates must. */
export function anchored(scope: Scope, type: Type, depth = 1): Fragment {
  const { random, columns } = scope;
  const fitting = columns.filter((column) => column.type === type);
  const other = () => expression(scope, type, depth);
  if (fitting.length === 0) {
    return sql`CASE WHEN ${random.pick(columns).sql} IS NULL THEN ${other()} ELSE ${other()} END`;
  }
  const column = random.pick(fitting).sql;
  const computed = random.choose<Part>(
    [6, () => column],
    [1, () => sql`coalesce(${column}, ${other()})`],
    [1, () => sql`CASE WHEN ${expression(scope, 'boolean', depth)} THEN ${column} ELSE ${other()} END`],
    [type === 'integer' || type === 'bigint' ? 2 : 0, () => sql`(${column} ${random.pick(['+', '-'])} ${other()})`],
  );
  return { parts: [computed], simpler: [column] };
}

/** An expression whose text is certain, for what depends on a numeric's scale or on the order of adding doubles. */
export function certain(scope: Scope, type: Type, depth: number): Part {
  const stored = scope.columns.filter((column) => column.type === type && column.stored);
  if (stored.length > 0 && scope.random.chance(0.7)) return scope.random.pick(stored).sql;
  const source = (of: Type) => (scope.columns.length > 0 ? anchored(scope, of, depth) : expression(scope, of, depth));
  return type === 'numeric' ? sql`round(${source('numeric')}, 3)` : sql`(${source('integer')}::float8 / 4)`;
}

/** A comparison of a column from each list, if they have types in common. */
export function link(
  scope: Scope,
  left: readonly Column[],
  right: readonly Column[],
  operator = '=',
): Part | undefined {
  const { random } = scope;
  const mixed = random.chance(0.15);
  const matches = (a: Type, b: Type) => a === b || (mixed && (NARROWER[a]?.includes(b) || NARROWER[b]?.includes(a)));
  const pairs = left.flatMap((a) => right.filter((b) => matches(a.type, b.type)).map((b) => [a, b]));
  if (pairs.length === 0) return undefined;
  // Integers are the likeliest to be equal.
  const integers = pairs.filter(([a, b]) => a.type === 'integer' && b.type === 'integer');
  const [a, b] = random.sample(random.pick(integers.length > 0 && random.chance(0.35) ? integers : pairs), 2);
  const shift = a.type === 'integer' && random.chance(0.15) ? random.pick([' + 1', ' % 3']) : '';
  return `${a.sql}${shift} ${operator} ${b.sql}`;
}

export function pickTemplate({ random, portable }: Scope, templates: readonly string[]): string {
  return random.pick(templates.filter((template) => !portable || template[0] !== '!')).replace(/^!/, '');
}

/** Fills the holes of a template. `{@integer}` is a hole for an anchored expression. */
export function fill(scope: Scope, template: string, result: Type, depth: number): Fragment {
  const { random } = scope;
  const variables: Record<string, Type> = { T: result, U: anyType(random) };
  const labelled = new Map<string, Part>();
  const fillHole = (hole: string): Part => {
    if (hole.includes(',')) return random.pick(hole.split(','));
    const [, mark, name, label] = /^([~=@]?)(\w+)(#\d)?$/.exec(hole) ?? [];
    const type = variables[name] ?? (name as Type);
    if (mark === '=') return certain(scope, type, depth);
    const actual = mark === '~' && random.chance(0.3) ? random.pick(NARROWER[type] ?? [type]) : type;
    const part = labelled.get(hole) ?? (mark === '@' ? anchored : expression)(scope, actual, depth);
    if (label) labelled.set(hole, part);
    return part;
  };
  return { parts: template.split(/\{(.*?)\}/).map((piece, index) => (index % 2 === 0 ? piece : fillHole(piece))) };
}

function leaf({ random, columns, outer }: Scope, type: Type): string {
  const [own, inherited] = [columns, outer].map((all) => all.filter((column) => column.type === type));
  return random.choose(
    [own.length > 0 ? 7 : 0, () => random.pick(own).sql],
    [inherited.length > 0 ? 1.5 : 0, () => random.pick(inherited).sql],
    [type === 'boolean' ? 0.7 : 2, () => literal(random, type)],
  );
}
