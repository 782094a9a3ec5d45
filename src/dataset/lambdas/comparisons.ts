// JavaScript's comparisons in SQL. Each function gives a condition that is TRUE just where JavaScript's answer is
// `expected`, and FALSE or NULL elsewhere. So a negation moves inwards, and what is left can be pushed into a source.
import { type DataType, DOUBLE, isFloating, isIntegral } from '../../columnar/types.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { call, cast, compare, isNull, literalOf, logical, not } from '../columns/syntax.js';
import type { Codec } from '../encoders/codec.js';
import { isWellFormed } from '../encoders/write-value.js';

export type Constant = null | boolean | number | bigint | string;

export interface FieldOperand {
  readonly node: Syntax.Expression;
  readonly codec: Codec;
}

type SqlOperator = Exclude<Syntax.ComparisonOperator, '<=>'>;

interface Comparison {
  readonly sql: SqlOperator;
  /** The same with its sides exchanged. */
  readonly flipped: string;
  evaluate(left: number, right: number): boolean;
}

export const COMPARISONS: Readonly<Record<string, Comparison>> = {
  '===': { sql: '=', flipped: '===', evaluate: (a, b) => a === b },
  '!==': { sql: '<>', flipped: '!==', evaluate: (a, b) => a !== b },
  // biome-ignore lint/suspicious/noDoubleEquals: this is the operator that is being described
  '==': { sql: '=', flipped: '==', evaluate: (a, b) => a == b },
  // biome-ignore lint/suspicious/noDoubleEquals: this is the operator that is being described
  '!=': { sql: '<>', flipped: '!=', evaluate: (a, b) => a != b },
  '<': { sql: '<', flipped: '>', evaluate: (a, b) => a < b },
  '<=': { sql: '<=', flipped: '>=', evaluate: (a, b) => a <= b },
  '>': { sql: '>', flipped: '<', evaluate: (a, b) => a > b },
  '>=': { sql: '>=', flipped: '<=', evaluate: (a, b) => a >= b },
};

const NEGATED = { '=': '<>', '<>': '=', '<': '>=', '<=': '>', '>': '<=', '>=': '<' } as const;

const isEquality = (operator: SqlOperator): boolean => operator === '=' || operator === '<>';

function sqlOperator(operator: string, expected: boolean): SqlOperator {
  const { sql } = COMPARISONS[operator];
  return expected ? sql : NEGATED[sql];
}

/** What `typeof` says of its values, for the types that JavaScript holds exactly as SQL does. */
export function primitiveOf(type: DataType): 'boolean' | 'number' | 'bigint' | 'string' | undefined {
  if (type.kind === 'boolean' || type.kind === 'bigint' || type.kind === 'string') return type.kind;
  return isIntegral(type) || isFloating(type) ? 'number' : undefined;
}

export function compareWithConstant(
  { node, codec: { type } }: FieldOperand,
  operator: string,
  constant: Constant,
  expected: boolean,
): Syntax.Expression | undefined {
  const sql = sqlOperator(operator, expected);
  if (constant === null) return isEquality(sql) ? isNull(node, sql === '<>') : undefined;
  const value = comparableValue(type, operator, constant);
  if (value === undefined) return undefined;
  // What JavaScript makes of null and NaN is found by asking it.
  const holdsFor = (special: Constant): boolean =>
    COMPARISONS[operator].evaluate(special as number, constant as number) === expected;
  let test = compare(sql, type.kind === 'float' ? cast(node, DOUBLE) : node, literalOf(value));
  // In SQL, NaN is greater than every number.
  if (isFloating(type) && holdsFor(Number.NaN) !== (sql === '>' || sql === '>=' || sql === '<>')) {
    const isNan = call('isnan', node);
    test = holdsFor(Number.NaN) ? logical('Or', test, isNan) : logical('And', test, not(isNan));
  }
  return holdsFor(null) ? logical('Or', test, isNull(node)) : test;
}

/** The constant in the field's own kind of value, if comparing with that gives JavaScript's answer. */
function comparableValue(type: DataType, operator: string, constant: NonNullable<Constant>): Constant | undefined {
  const primitive = primitiveOf(type);
  const isStrict = operator === '===' || operator === '!==';
  if (primitive === 'bigint' && !isStrict && Number.isSafeInteger(constant)) return BigInt(constant);
  if (typeof constant !== primitive) return undefined;
  if (typeof constant === 'bigint') return BigInt.asIntN(64, constant) === constant ? constant : undefined;
  if (typeof constant !== 'string') return constant;
  if (type.kind === 'string' && type.flavor === 'char') return undefined;
  // The order of UTF-16 units differs from that of code points only where both sides have a unit this high.
  const agrees = isEquality(COMPARISONS[operator].sql) ? isWellFormed(constant) : !/[\ud800-\uffff]/.test(constant);
  return agrees ? constant : undefined;
}

export function compareFields(
  left: FieldOperand,
  operator: string,
  right: FieldOperand,
  expected: boolean,
): Syntax.Expression | undefined {
  const types = [left.codec.type, right.codec.type];
  const primitive = primitiveOf(types[0]);
  if (!primitive || primitive !== primitiveOf(types[1]) || types.some(isFloating)) return undefined;
  const sql = sqlOperator(operator, expected);
  if (isEquality(sql)) {
    const isSame = compare('<=>', left.node, right.node);
    return sql === '=' ? isSame : not(isSame);
  }
  if (!types.every(isIntegral)) return undefined;
  // To `<` and its kin, null is 0.
  const orZero = ({ node }: FieldOperand): Syntax.Expression => call('coalesce', node, literalOf(0));
  return compare(sql, orZero(left), orZero(right));
}
