// Small builders of syntax. None of it comes from text, so every position is 0.
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  INT,
  STRING,
  TIMESTAMP,
  TIMESTAMPTZ,
  typeName,
} from '../../columnar/types.js';
import { SqlError, SqlState } from '../../common/errors.js';
import type { SelfBinding } from '../../planner/analyzer/dataset.js';
import { type Expression as BoundExpression, literal } from '../../planner/plan/expression.js';
import { parseTypeName } from '../../sql/parse.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { inferCodec } from '../encoders/codec.js';
import { MS_PER_DAY } from '../encoders/read-value.js';
import { writerOf } from '../encoders/write-value.js';

export const position = 0;

export const NULL_NODE: Syntax.Expression = { kind: 'Null', position };
export const STAR: Syntax.Star = { kind: 'Star', qualifier: [], except: [], position };

export const identifier = (name: string): Syntax.Identifier => ({ name, text: name, quoted: true, position });

export function call(name: string, ...args: Syntax.Expression[]): Syntax.Call {
  return { kind: 'Call', name, args, position };
}

export function compare(
  operator: Syntax.ComparisonOperator,
  left: Syntax.Expression,
  right: Syntax.Expression,
): Syntax.Expression {
  return { kind: 'Compare', operator, left, right, position };
}

export function logical(kind: 'And' | 'Or', ...operands: Syntax.Expression[]): Syntax.Expression {
  return { kind, operands, position };
}

export const not = (operand: Syntax.Expression): Syntax.Expression => ({ kind: 'Not', operand, position });

export function isNull(operand: Syntax.Expression, negated = false): Syntax.Expression {
  return { kind: 'Is', operand, test: 'null', negated, position };
}

export function cast(operand: Syntax.Expression, type: DataType, orNull = false): Syntax.Expression {
  return { kind: 'Cast', operand, type: typeSyntaxOf(type), orNull, position };
}

/** Stands for an expression that needs no more binding, such as a column chosen by its position. */
export function bound(expression: BoundExpression, label = ''): SelfBinding {
  return { kind: 'DatasetExpression', label, bind: () => expression, position };
}

/** Dots separate the parts of a name, except between backquotes. */
export function nameParts(name: string): Syntax.Identifier[] {
  const parts = [...name.matchAll(/(?:^|\.)(?:`((?:[^`]|``)*)`|([^.]*))/gy)];
  if (parts.reduce((length, [text]) => length + text.length, 0) < name.length) {
    throw new SqlError(SqlState.invalidName, `"${name}" is not a valid name`);
  }
  return parts.map(([, quoted, plain]) => identifier(quoted?.replaceAll('``', '`') ?? plain));
}

export function columnNamed(name: string): Syntax.Expression {
  const parts = nameParts(name);
  if (name === '*' || name.endsWith('.*')) return { ...STAR, qualifier: parts.slice(0, -1) };
  return { kind: 'Name', parts, position };
}

/** A string takes its type from its place, as a quoted literal does. */
export function literalOf(value: unknown): Syntax.Expression {
  if (value === null) return NULL_NODE;
  if (Array.isArray(value)) return call('array', ...value.map(literalOf));
  const type = literalTypeOf(value);
  const written = writerOf(inferCodec(type, false), 'literal')(value);
  if (typeof written === 'string') return { kind: 'String', value: written, position };
  if (typeof written === 'boolean') return { kind: 'Boolean', value: written, position };
  if (written instanceof Uint8Array) return { kind: 'Binary', value: written, position };
  // A Number node would be read as a position in GROUP BY and ORDER BY.
  return bound(literal(written, type), value instanceof Date ? value.toISOString() : String(value));
}

/** A literal to stand beside a value of the type. Dates and wall-clock readings are those of a Date in UTC. */
export function literalBeside(value: unknown, { kind }: DataType): Syntax.Expression {
  if (!(value instanceof Date) || (kind !== 'date' && kind !== 'timestamp')) return literalOf(value);
  const type = kind === 'date' && value.getTime() % MS_PER_DAY === 0 ? DATE : TIMESTAMP;
  return bound(literal(writerOf(inferCodec(type, false), 'literal')(value), type));
}

function literalTypeOf(value: unknown): DataType {
  if (typeof value === 'number') return Object.is(value | 0, value) ? INT : DOUBLE;
  if (typeof value === 'bigint') return BIGINT;
  if (typeof value === 'string') return STRING;
  if (typeof value === 'boolean') return BOOLEAN;
  if (value instanceof Date) return TIMESTAMPTZ;
  if (value instanceof Uint8Array) return BINARY;
  throw new SqlError(SqlState.datatypeMismatch, `a value of type ${typeof value} cannot be a literal`);
}

/** To be read in Spark's dialect. */
export function typeSyntaxOf(type: DataType): Syntax.TypeName {
  switch (type.kind) {
    case 'array':
      return { kind: 'ArrayType', element: typeSyntaxOf(type.element), position };
    case 'map':
      return { kind: 'MapType', key: typeSyntaxOf(type.key), value: typeSyntaxOf(type.value), position };
    case 'struct': {
      const fields = type.fields.map((field) => ({ name: identifier(field.name), type: typeSyntaxOf(field.type) }));
      return { kind: 'StructType', fields, position };
    }
    default:
      return parseTypeName(typeName(type), 'spark');
  }
}
