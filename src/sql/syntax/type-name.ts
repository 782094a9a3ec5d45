import type { Identifier, Node } from './name.js';

/**
 * `name` is in lower case, without `pg_catalog.`. Types of several words get their one-word names: float8 (DOUBLE
 * PRECISION), varchar (CHARACTER VARYING), varbit, timestamptz, timetz and timestamp_ntz (WITHOUT TIME ZONE).
 */
export interface NamedType extends Node<'NamedType'> {
  readonly name: string;
  /** "char" is another type than char. */
  readonly quoted: boolean;
  readonly modifiers: readonly number[];
}

export type IntervalUnit = 'year' | 'month' | 'day' | 'hour' | 'minute' | 'second';

/** DAY TO SECOND. With one unit, `from` and `to` are the same. */
export interface IntervalUnits {
  readonly from: IntervalUnit;
  readonly to: IntervalUnit;
}

export interface IntervalType extends Node<'IntervalType'> {
  readonly units?: IntervalUnits;
  readonly precision?: number;
}

/** ARRAY<int>, int[] or int ARRAY. */
export interface ArrayType extends Node<'ArrayType'> {
  readonly element: TypeName;
}

export interface MapType extends Node<'MapType'> {
  readonly key: TypeName;
  readonly value: TypeName;
}

export interface StructType extends Node<'StructType'> {
  readonly fields: readonly FieldDefinition[];
}

export interface FieldDefinition {
  readonly name: Identifier;
  readonly type: TypeName;
  readonly notNull?: boolean;
  readonly comment?: string;
}

export type TypeName = NamedType | IntervalType | ArrayType | MapType | StructType;
