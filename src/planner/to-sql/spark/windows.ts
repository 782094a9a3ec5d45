import type { FrameBound, WindowCall, WindowFrame, WindowFunctionCall } from '../../plan/expression.js';
import type { Window } from '../../plan/logical.js';
import { ExpressionWriter } from '../expression.js';
import { decline, type Term } from '../target.js';
import { builtInNameOf } from './functions.js';
import type { SparkTarget } from './target.js';
import { callOf, castTo, isBetween } from './terms.js';

const MAX_OFFSET = 2 ** 30;
const RANKINGS = new Set(['row_number', 'rank', 'dense_rank', 'percent_rank', 'cume_dist']);

export function writeWindowCall(
  { partitionBy, orderBy }: Window,
  { call, frame }: WindowCall,
  target: SparkTarget,
  scope: ReadonlyMap<number, Term>,
): Term {
  const writer = new ExpressionWriter(target, scope);
  const partitions = partitionBy.map((key) => writer.operand(key).sql).join(', ');
  // Spark insists on an order for most functions. By a constant, all rows are peers.
  const order = orderBy.map((key) => target.sortKey(writer.operand(key.expression), key)).join(', ') || 'TRUE';
  const over = (extent: string): string =>
    ` OVER (${partitions && `PARTITION BY ${partitions} `}ORDER BY ${order}${extent})`;
  const framed = (): string => over(` ${frameOf(frame, orderBy.length > 0)}`);
  if (call.kind === 'aggregate') return new ExpressionWriter(target.over(framed()), scope).aggregate(call);
  const { type } = call.column;
  if (!target.computesWith(type)) decline(`this ${call.name}`);
  const args = call.args.map((arg) => writer.operand(arg));
  const name = builtInNameOf(call) ?? '';
  const sql = functionOf(name, call, args) + (name.endsWith('_value') ? framed() : over(''));
  return { sql: castTo(sql, type), type };
}

function functionOf(name: string, { ignoreNulls }: WindowFunctionCall, args: readonly Term[]): string {
  if (RANKINGS.has(name) && args.length === 0) return `${name}()`;
  if (name === 'ntile' && isBetween(args[0], 1, MAX_OFFSET)) return callOf(name, args);
  if ((name === 'first_value' || name === 'last_value') && args.length === 1) {
    return `${name}(${args[0].sql})${ignoreNulls ? ' IGNORE NULLS' : ''}`;
  }
  const [, offset, fallback] = args;
  const isFixed = (!offset || isBetween(offset, 1, MAX_OFFSET)) && (!fallback || fallback.constant !== undefined);
  if ((name === 'lag' || name === 'lead') && isFixed && !ignoreNulls) return callOf(name, args);
  return decline(`this ${name}`);
}

function frameOf({ unit, start, end, exclude }: WindowFrame, isOrdered: boolean): string {
  if (exclude) decline('a frame with EXCLUDE');
  if (unit !== 'rows' && ('offset' in start || 'offset' in end)) decline('a frame of values or groups');
  const [from, to] =
    unit === 'rows' || isOrdered ? [rowOf(start, -Infinity), rowOf(end, Infinity)] : [-Infinity, Infinity];
  if (from > to) decline('a frame that ends before it starts');
  const isWhole = from === -Infinity && to === Infinity;
  return `${unit === 'rows' || isWhole ? 'ROWS' : 'RANGE'} BETWEEN ${boundAt(from)} AND ${boundAt(to)}`;
}

/** Relative to the current row. */
function rowOf(bound: FrameBound, unbounded: number): number {
  if (!('offset' in bound)) return bound.kind === 'current' ? 0 : unbounded;
  const count = bound.offset.kind === 'Literal' ? bound.offset.value : undefined;
  if (typeof count !== 'number' || count < 0 || count > MAX_OFFSET) decline('this frame');
  return bound.kind === 'preceding' ? -count : count;
}

function boundAt(row: number): string {
  if (row === 0) return 'CURRENT ROW';
  return `${Number.isFinite(row) ? Math.abs(row) : 'UNBOUNDED'} ${row < 0 ? 'PRECEDING' : 'FOLLOWING'}`;
}
