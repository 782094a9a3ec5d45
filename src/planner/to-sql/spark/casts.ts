import { isDated, isFloating, isIntegral, typeName } from '../../../columnar/types.js';
import { quoteText, sparkTypeOf } from '../../../connectors/spark/sql.js';
import type { Cast } from '../../plan/expression.js';
import { decline, type Term } from '../target.js';
import { isExact, isPlainText } from './terms.js';

/** Casts from text are never written: each engine has its own idea of what is well formed. */
export function writeCast(cast: Cast, operand: Term, timeZone: string): string {
  const prepared = operandFor(cast, operand, timeZone);
  if (prepared === undefined) decline(`a cast from ${typeName(operand.type)} to ${typeName(cast.type)}`);
  return `${cast.orNull ? 'TRY_CAST' : 'CAST'}(${prepared} AS ${sparkTypeOf(cast.type)})`;
}

/** What Spark's own cast turns into the right value. */
function operandFor({ type: to, rules }: Cast, operand: Term, timeZone: string): string | undefined {
  const { sql, type: from } = operand;
  if (to.kind === 'string') {
    const isUnlimited = to.length === undefined && (to.flavor ?? 'varchar') === 'varchar';
    return isUnlimited && (isPlainText(operand) || isExact(from) || from.kind === 'boolean') ? sql : undefined;
  }
  if (isIntegral(to)) {
    // Spark drops the fraction. PostgreSQL rounds a decimal's half away from zero, and a double's to even.
    if (from.kind === 'decimal') return rules === 'spark' ? sql : `round(${sql})`;
    if (isFloating(from) && to.kind !== 'bigint') return rules === 'spark' ? sql : `rint(${sql})`;
    return isIntegral(from) || from.kind === 'boolean' ? sql : undefined;
  }
  if (to.kind === 'decimal') return isExact(from) ? sql : undefined;
  if (to.kind === 'double') return isExact(from) || isFloating(from) ? sql : undefined;
  if (to.kind === 'boolean') return isIntegral(from) ? sql : undefined;
  if (!isDated(from) || !isDated(to)) return undefined;
  // The Spark session is in UTC.
  if (timeZone === 'UTC' || (from.kind === 'timestamptz') === (to.kind === 'timestamptz')) return sql;
  // The other way, the engines could settle a wall-clock time that a zone skips or repeats differently.
  if (from.kind !== 'timestamptz' || !/^[A-Z][a-z]+(\/[A-Z][A-Za-z_-]+)+$/.test(timeZone)) return undefined;
  return `convert_timezone('UTC', ${quoteText(timeZone)}, CAST(${sql} AS TIMESTAMP_NTZ))`;
}
