// Window functions. Those that tell equal rows apart are given an order without ties.
import { aggregateCall } from './aggregates.js';
import { anchored, fill, pickTemplate } from './expressions.js';
import { type Fragment, list, optional, type Part, sql } from './fragment.js';
import { direction } from './ordering.js';
import type { Column, Scope } from './scope.js';
import { anyType, type Type } from './values.js';

const RANKS: Partial<Record<Type, readonly string[]>> = {
  bigint: ['rank()', 'dense_rank()'],
  float8: ['percent_rank()', 'cume_dist()'],
};

const POSITIONS: Partial<Record<Type, readonly string[]>> = { bigint: ['row_number()'], integer: ['ntile({1,2,5})'] };
const NEIGHBOURS = ['{lag,lead}({@T})', '{lag,lead}({@T}, {0,2,-1}, {T})'];
const FRAME_VALUES = ['{first_value,last_value}({@T})', 'nth_value({@T}, {1,2,3})'];

const DAYS = ["INTERVAL '1 day'", "INTERVAL '1 month'", "INTERVAL '12 hours'"];
const RANGE_OFFSETS: Partial<Record<Type, readonly string[]>> = {
  integer: ['0', '1', '3'],
  bigint: ['1', '2', '9007199254740992'],
  numeric: ['0.5', '1', '1.505'],
  float8: ['0.5', '2'],
  date: DAYS,
  timestamp: DAYS,
};

/** Above this many rows, an oracle takes too long over a frame that it adds up anew for each row. */
const MOST_ROWS_FOR_ANY_FRAME = 400;

/**
 * Makes the window calls of one query. Rows that agree on `identity` are alike in every way. Two calls could still
 * number such rows in opposite orders, so unless the rows are `unique` only one call depends on positions.
 */
export function windowMaker(scope: Scope, rows: number, identity: readonly Column[] | undefined, unique: boolean) {
  let tieBreakers = identity;
  return (type: Type): Fragment => {
    if (!tieBreakers || scope.random.chance(0.5)) return peerCall(scope, type, rows);
    const call = positionalCall(scope, type, rows, tieBreakers);
    if (!unique) tieBreakers = undefined;
    return call;
  };
}

function peerCall(scope: Scope, type: Type, rows: number): Fragment {
  const { random } = scope;
  const keyType = anyType(random);
  const key = sql`ORDER BY ${anchored(scope, keyType)}${direction(random)}`;
  const ranks = RANKS[type];
  if (ranks && random.chance(0.4)) return sql`${random.pick(ranks)}${over(scope, key)}`;
  const rest = random.choose<Part>(
    [2, () => ''],
    [1, () => key],
    [2, () => sql`${key}${frame(scope, 'RANGE', RANGE_OFFSETS[keyType] ?? [], rows)}`],
    [1, () => sql`${key}${frame(scope, 'GROUPS', ['0', '1', '2'], rows)}`],
  );
  return aggregateCall(scope, type, over(scope, rest));
}

function positionalCall(scope: Scope, type: Type, rows: number, tieBreakers: readonly Column[]): Fragment {
  const { random } = scope;
  const keys = random.several(0, 2, () => optional(sql`${anchored(scope, anyType(random))}${direction(random)}, `));
  const order = sql`ORDER BY ${list(keys, '')}${list(tieBreakers.map((column) => column.sql))}`;
  const framed = () => over(scope, sql`${order}${frame(scope, 'ROWS', ['0', '1', '2', '5'], rows)}`);
  const call = (templates: readonly string[]) => fill(scope, pickTemplate(scope, templates), type, 1);
  return random.choose(
    [POSITIONS[type] ? 2 : 0, () => sql`${call(POSITIONS[type] ?? [])}${over(scope, order)}::${type}`],
    [2, () => sql`${call(NEIGHBOURS)}${over(scope, order)}`],
    [2, () => sql`${call(FRAME_VALUES)}${framed()}`],
    [3, () => aggregateCall(scope, type, framed())],
  );
}

function over(scope: Scope, rest: Part): Fragment {
  const keys = scope.random.several(0, 2, () => anchored(scope, anyType(scope.random)));
  return sql` OVER (${keys.length > 0 ? optional(sql`PARTITION BY ${list(keys)} `) : ''}${rest})`;
}

function frame({ random }: Scope, unit: string, offsets: readonly string[], rows: number): Part {
  if (rows > MOST_ROWS_FOR_ANY_FRAME && unit !== 'ROWS') return '';
  const offset = (side: string) => (offsets.length > 0 ? `${random.pick(offsets)} ${side}` : 'CURRENT ROW');
  const bounds = () => [
    'UNBOUNDED PRECEDING',
    offset('PRECEDING'),
    'CURRENT ROW',
    offset('FOLLOWING'),
    'UNBOUNDED FOLLOWING',
  ];
  const margin = rows > MOST_ROWS_FOR_ANY_FRAME ? 1 : 0;
  const start = random.between(margin, 3);
  const end = random.between(Math.max(start, 1), 4 - margin);
  const exclusion = random.chance(0.25) ? ` EXCLUDE ${random.pick(['CURRENT ROW', 'GROUP', 'TIES'])}` : '';
  return optional(sql` ${unit} BETWEEN ${bounds()[start]} AND ${bounds()[end]}${optional(exclusion)}`);
}
