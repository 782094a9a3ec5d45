// Which casts exist, and where they may happen without being written.
import { integerRangeOf } from '../../columnar/number/integers.js';
import { type DataType, isFloating, isIntegral, isNumber, type TypeKind } from '../../columnar/types.js';
import type { Dialect } from '../../common/dialect.js';
import { temporalCast } from './temporal.js';

/** implicit: to a function's parameter. assignment: into a column. explicit: by CAST. Each allows the earlier ones. */
export type CastContext = 'implicit' | 'assignment' | 'explicit';

const CONTEXTS: readonly CastContext[] = ['implicit', 'assignment', 'explicit'];

export function canCast(from: DataType, to: DataType, rules: Dialect, context: CastContext): boolean {
  const fits = (a: DataType, b: DataType): boolean => canCast(a, b, rules, context);
  if (from.kind === 'null') return true;
  if (from.kind === 'array' && to.kind === 'array') {
    // A vector counts from 0, so no array becomes one unasked.
    return fits(from.element, to.element) && (!to.vector || to.vector === from.vector || context === 'explicit');
  }
  if (from.kind === 'map' && to.kind === 'map') return fits(from.key, to.key) && fits(from.value, to.value);
  if (from.kind === 'struct' && to.kind === 'struct') {
    return (
      from.fields.length === to.fields.length && from.fields.every(({ type }, at) => fits(type, to.fields[at].type))
    );
  }
  const needed = rules === 'spark' ? sparkContext(from, to) : postgresContext(from, to);
  if (needed === undefined || CONTEXTS.indexOf(needed) > CONTEXTS.indexOf(context)) return false;
  return from.kind === to.kind || !(isTemporal(from) || isTemporal(to)) || temporalCast(from, to, rules) !== undefined;
}

export function isTemporal({ kind }: DataType): boolean {
  return kind === 'time' || kind === 'interval' || DATETIMES.includes(kind);
}

export function isNested({ kind }: DataType): boolean {
  return kind === 'array' || kind === 'map' || kind === 'struct';
}

const isJson = ({ kind }: DataType): boolean => kind === 'json' || kind === 'jsonb';

/** From narrow to wide. */
const DATETIMES: readonly TypeKind[] = ['date', 'timestamp', 'timestamptz'];

function widens(from: DataType, to: DataType): boolean {
  if (isIntegral(to)) return isIntegral(from) && integerRangeOf(from).bits < integerRangeOf(to).bits;
  if (isFloating(to)) return from.kind !== 'double';
  return isIntegral(from) || from.kind === 'decimal';
}

function postgresContext(from: DataType, to: DataType): CastContext | undefined {
  if (from.kind === to.kind) return 'implicit';
  if (isNumber(from) && isNumber(to)) return widens(from, to) ? 'implicit' : 'assignment';
  if (DATETIMES.includes(from.kind) && DATETIMES.includes(to.kind)) {
    return DATETIMES.indexOf(from.kind) < DATETIMES.indexOf(to.kind) ? 'implicit' : 'assignment';
  }
  if (from.kind === 'time' && to.kind === 'interval') return 'implicit';
  if (to.kind === 'string') return 'assignment';
  if (to.kind === 'oid' && isIntegral(from)) return 'implicit';
  if (from.kind === 'string') {
    if (to.kind === 'oid' && to.alias === 'regclass') return 'implicit';
    return to.kind === 'null' ? undefined : 'explicit';
  }
  if (from.kind === 'oid') return isIntegral(to) ? 'assignment' : undefined;
  if (isTemporal(from) || isTemporal(to)) return isTemporal(from) && isTemporal(to) ? 'assignment' : 'explicit';
  if (isJson(to)) return isJson(from) ? 'assignment' : isNested(from) ? 'explicit' : undefined;
  if (from.kind === 'jsonb') return isNumber(to) || to.kind === 'boolean' ? 'explicit' : undefined;
  const kinds = [from.kind, to.kind];
  return kinds.includes('boolean') && kinds.includes('int') ? 'explicit' : undefined;
}

function sparkContext(from: DataType, to: DataType): CastContext | undefined {
  if (isNumber(from) && isNumber(to)) return 'implicit';
  if (DATETIMES.includes(from.kind) && DATETIMES.includes(to.kind)) return 'implicit';
  if (to.kind === 'string') return isNested(from) ? 'explicit' : 'implicit';
  if (from.kind === 'string') return isNested(to) || to.kind === 'null' ? undefined : 'implicit';
  if (from.kind === 'time' && to.kind === 'interval') return 'explicit';
  if ((from.kind === 'boolean' && isNumber(to)) || (isNumber(from) && to.kind === 'boolean')) return 'explicit';
  return postgresContext(from, to);
}
