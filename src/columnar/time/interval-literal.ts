import type { Dialect } from '../../common/dialect.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { INTERVAL, type IntervalType, type IntervalUnit } from '../types.js';
import type { Interval } from '../values.js';
import { dayTimeMicros, dayTimeOf, type IntervalUnits, isMonthUnit, typeSpanning } from './interval.js';
import { parseInterval } from './parse-interval.js';
import { invalidInterval, readQualifiedInterval, readUnitList } from './spark-interval.js';
import type { TimeUnit } from './units.js';

interface IntervalLiteral {
  readonly type: IntervalType;
  readonly value: Interval;
}

/** INTERVAL 'text' [units]. Spark gives it the narrowest type that holds the units named. */
export function intervalLiteral(text: string, units: IntervalUnits | undefined, dialect: Dialect): IntervalLiteral {
  if (dialect === 'postgres') return { type: INTERVAL, value: parseInterval(text, units) };
  if (units !== undefined && units.from !== units.to) {
    const value = readQualifiedInterval(text, units);
    if (value === undefined) throw invalidInterval(text);
    return { type: { kind: 'interval', units }, value };
  }
  const list = readUnitList(units === undefined ? text : `${text} ${units.from}`);
  if (list === undefined) throw new SqlError(SqlState.syntaxError, `invalid interval: '${text}'`);
  const fields = list.units.map(fieldOf);
  if (fields.every(isMonthUnit)) return { type: typeSpanning(fields), value: list.value };
  if (fields.some(isMonthUnit)) {
    throw new SqlError(SqlState.syntaxError, `cannot mix year-month and day-time fields: '${text}'`);
  }
  return { type: typeSpanning(fields), value: dayTimeOf(dayTimeMicros(list.value)) };
}

function fieldOf(unit: TimeUnit): IntervalUnit {
  if (unit === 'week') return 'day';
  return unit === 'millisecond' || unit === 'microsecond' ? 'second' : (unit as IntervalUnit);
}
