// The type at which several values meet: in CASE, COALESCE, UNION, IN and comparisons.
import { integerRangeOf } from '../columnar/number/integers.js';
import { digitCount } from '../columnar/number/scaled.js';
import { readNumeric } from '../columnar/text/number.js';
import { isMonthUnit, typeSpanning } from '../columnar/time/interval.js';
import {
  arrayType,
  BIGINT,
  type DataType,
  type DecimalType,
  DOUBLE,
  decimalType,
  type Field,
  FLOAT,
  INTERVAL,
  type IntervalType,
  isFloating,
  isIntegral,
  isNumber,
  MAX_PRECISION,
  mapType,
  NULL,
  NUMERIC,
  OID,
  STRING,
  type StringType,
  sameType,
  structType,
} from '../columnar/types.js';
import type { Numeric } from '../columnar/values.js';
import type { Wide } from '../columnar/wide.js';
import type { Dialect } from '../common/dialect.js';
import type { Argument } from './signature.js';

export interface Operand extends Argument {
  /** A quoted literal, or a parameter of no declared type: a string that takes its type from its context. */
  readonly untyped?: boolean;
}

/** In Spark a quoted literal is a string like any other, and only parameters are without a type. */
export function isUntyped({ untyped, constant }: Operand, dialect: Dialect): boolean {
  return untyped === true && (dialect === 'postgres' || typeof constant !== 'string');
}

/** The decimal that holds an integer or a decimal. An integer literal needs only its own digits. */
export function decimalTypeOf({ type, constant, computed }: Argument): DecimalType {
  if (type.kind === 'decimal') return type;
  const isKnown = constant !== undefined && constant !== null && !computed && type.kind !== 'tinyint';
  return decimalType(isKnown ? digitCount(constant as Wide) : integerRangeOf(type).digits, 0);
}

/** The narrowest decimal that holds the value with its scale, or numeric if none does. */
export function typeOfNumeric({ unscaled, scale }: Numeric): DataType {
  const precision = Math.max(digitCount(unscaled), scale);
  return precision > MAX_PRECISION ? NUMERIC : decimalType(precision, scale);
}

/** The type that an untyped operand takes beside a value of `context`. It never rounds or cuts the operand. */
export function untypedBeside({ constant }: Operand, context: DataType): DataType {
  switch (context.kind) {
    case 'null':
      return STRING;
    case 'decimal': {
      const value = typeof constant === 'string' ? readNumeric(constant) : undefined;
      return value ? typeOfNumeric(value) : NUMERIC;
    }
    case 'string':
      return context.length === undefined ? context : { kind: 'string', flavor: context.flavor };
    case 'array':
      return arrayType(untypedBeside({ type: STRING }, context.element));
    default:
      return context;
  }
}

/** NULL if there are no types, and undefined if they have none in common. */
export function commonType(types: readonly DataType[], dialect: Dialect): DataType | undefined {
  // Spark reads a string by the type that all the others share, so strings go last.
  const strings = types.filter(({ kind }) => kind === 'string');
  let common: DataType | undefined = NULL;
  for (const type of [...types.filter(({ kind }) => kind !== 'string'), ...strings]) {
    common = common && widerType(common, type, dialect);
  }
  return common;
}

/** Like commonType, where some operands may be untyped or constant. */
export function commonTypeOf(
  operands: readonly Operand[],
  dialect: Dialect,
  keepsScales = false,
): DataType | undefined {
  const typed = operands.filter((operand) => !isUntyped(operand, dialect)).map(({ type }) => type);
  const context = commonType(typed, dialect);
  if (!context) return undefined;
  const types = operands.map((each) => (isUntyped(each, dialect) ? untypedBeside(each, context) : each.type));
  const common = typed.length === types.length ? context : commonType(types, dialect);
  if (dialect === 'spark' || common?.kind !== 'decimal') return common;
  // PostgreSQL lets each value keep its scale. That is slower, so with columns it is done only on request.
  const changesScale = types.some((type) => type.kind !== 'null' && decimalTypeOf({ type }).scale !== common.scale);
  return changesScale && (keepsScales || operands.every(({ constant }) => constant !== undefined)) ? NUMERIC : common;
}

/** What to cast each side to. A side that already holds its values like the other keeps its type. */
export function comparisonTypes(left: Operand, right: Operand, dialect: Dialect): [DataType, DataType] | undefined {
  const settle = (operand: Operand, other: Operand): Argument =>
    isUntyped(operand, dialect) ? { type: untypedBeside(operand, other.type) } : operand;
  const a = settle(left, right);
  const b = settle(right, left);
  const kinds = [a.type.kind, b.type.kind];
  if (dialect === 'postgres' && kinds.includes('json')) return undefined;
  if (a.type.kind === 'string' && b.type.kind === 'string' && dialect === 'postgres') {
    return [besideChar(a.type, b.type), besideChar(b.type, a.type)];
  }
  if (kinds[0] === kinds[1] && (kinds[0] === 'string' || kinds[0] === 'oid')) return [a.type, b.type];
  if (kinds.includes('decimal') && isFixedPoint(a.type) && isFixedPoint(b.type)) {
    return alignDecimals(decimalTypeOf(a), decimalTypeOf(b));
  }
  if (kinds.includes('float') && kinds[0] !== kinds[1] && isNumber(a.type) && isNumber(b.type)) return [DOUBLE, DOUBLE];
  const common = widerType(a.type, b.type, dialect);
  return common && [common, common];
}

/** Compared with a char(n), a varchar becomes one, and so loses its trailing spaces. Text does not. */
function besideChar(type: StringType, other: StringType): StringType {
  return type.flavor === 'varchar' && other.flavor === 'char' ? { kind: 'string', flavor: 'char' } : type;
}

function isFixedPoint(type: DataType): boolean {
  return type.kind === 'decimal' || isIntegral(type);
}

/** Up to this scale, a decimal whose precision is capped still has room for any bigint. */
export const MAX_CAPPED_SCALE = 18;

function alignDecimals(a: DecimalType, b: DecimalType): [DataType, DataType] {
  const scale = Math.max(a.scale, b.scale);
  const [left, right] = [a, b].map((type) => postgresDecimal(type.precision - type.scale + scale, scale));
  return left.kind === right.kind ? [left, right] : [NUMERIC, NUMERIC];
}

/** The type for a result that needs this precision and must keep this scale. */
export function postgresDecimal(precision: number, scale: number): DataType {
  if (precision > MAX_PRECISION && scale > MAX_CAPPED_SCALE) return NUMERIC;
  return decimalType(Math.min(precision, MAX_PRECISION), scale);
}

function widerType(a: DataType, b: DataType, dialect: Dialect): DataType | undefined {
  if (b.kind === 'null' || sameType(a, b)) return a;
  if (a.kind === 'null') return b;
  if (isNumber(a) && isNumber(b)) return widerNumber(a, b, dialect);
  if (a.kind === b.kind) return widerOfKind(a, b, dialect);
  return absorbs(a, b, dialect) ?? absorbs(b, a, dialect);
}

/** The common type of two kinds, if `other` gives way to `type`. */
function absorbs(type: DataType, other: DataType, dialect: Dialect): DataType | undefined {
  if (other.kind === 'string' && dialect === 'spark') return sparkTypeBesideString(type);
  if (type.kind === 'timestamptz' && (other.kind === 'timestamp' || other.kind === 'date')) return type;
  if (type.kind === 'timestamp' && other.kind === 'date') return type;
  if (type.kind === 'interval' && other.kind === 'time' && dialect === 'postgres') return INTERVAL;
  return type.kind === 'oid' && isIntegral(other) ? type : undefined;
}

export function sparkTypeBesideString(type: DataType): DataType | undefined {
  if (isNumber(type)) return isIntegral(type) ? BIGINT : DOUBLE;
  return type.kind === 'array' || type.kind === 'map' || type.kind === 'struct' ? undefined : type;
}

function widerNumber(a: DataType, b: DataType, dialect: Dialect): DataType {
  if (a.kind === 'double' || b.kind === 'double') return DOUBLE;
  if (isFloating(a) || isFloating(b)) return dialect === 'spark' ? DOUBLE : FLOAT;
  if (a.kind === 'numeric' || b.kind === 'numeric') return NUMERIC;
  if (isIntegral(a) && isIntegral(b)) return integerRangeOf(a).bits > integerRangeOf(b).bits ? a : b;
  const x = decimalTypeOf({ type: a });
  const y = decimalTypeOf({ type: b });
  const whole = Math.max(x.precision - x.scale, y.precision - y.scale);
  const scale = Math.max(x.scale, y.scale);
  if (dialect === 'postgres') return postgresDecimal(whole + scale, scale);
  const keptScale = Math.min(scale, MAX_PRECISION - whole);
  return decimalType(whole + keptScale, keptScale);
}

function widerOfKind(a: DataType, b: DataType, dialect: Dialect): DataType | undefined {
  if (a.kind === 'string' && b.kind === 'string') {
    return a.flavor === b.flavor ? { ...STRING, flavor: a.flavor } : STRING;
  }
  if (a.kind === 'interval' && b.kind === 'interval') return widerInterval(a, b, dialect);
  if (a.kind === 'oid') return OID;
  if (a.kind === 'array' && b.kind === 'array') {
    const element = widerType(a.element, b.element, dialect);
    return element && arrayType(element);
  }
  if (a.kind === 'map' && b.kind === 'map') {
    const key = widerType(a.key, b.key, dialect);
    const value = widerType(a.value, b.value, dialect);
    return key && value && mapType(key, value);
  }
  if (a.kind !== 'struct' || b.kind !== 'struct' || a.fields.length !== b.fields.length) return undefined;
  const fields: Field[] = [];
  for (const [index, field] of a.fields.entries()) {
    const type = widerType(field.type, b.fields[index].type, dialect);
    if (!type) return undefined;
    fields.push({ name: field.name, type });
  }
  return structType(fields);
}

function widerInterval({ units: a }: IntervalType, { units: b }: IntervalType, dialect: Dialect): DataType | undefined {
  if (!a || !b) return INTERVAL;
  if (isMonthUnit(a.from) !== isMonthUnit(b.from)) return dialect === 'spark' ? undefined : INTERVAL;
  return typeSpanning([a.from, a.to, b.from, b.to]);
}
