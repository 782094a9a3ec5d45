// How a function declares what it takes and returns.
import type { DataType, TypeKind } from '../columnar/types.js';
import type { MapValue, Value, ValueByKind } from '../columnar/values.js';
import type { Dialect } from '../common/dialect.js';

/** Any type of the given kinds, taken as it is. */
export interface AnyOf<Kind extends TypeKind = TypeKind> {
  readonly kind: 'anyOf';
  readonly kinds?: readonly Kind[];
}

/** Every argument that names the same variable is cast to their common type. */
export interface TypeVariable {
  readonly kind: 'variable';
  readonly name: string;
}

export interface ArrayOf<Element = ParamType> {
  readonly kind: 'arrayOf';
  readonly element: Element;
}

export interface MapOf {
  readonly kind: 'mapOf';
  readonly key: ParamType;
  readonly value: ParamType;
}

/** A lambda of exactly these parameters, whose variables the other arguments settle. */
export interface LambdaOf {
  readonly kind: 'lambda';
  readonly params: readonly ParamType[];
  readonly returns: ParamType;
}

export type ParamType = DataType | AnyOf | TypeVariable | ArrayOf<ParamType> | MapOf | LambdaOf;

export const ANY: AnyOf = { kind: 'anyOf' };
export const anyOf = <Kind extends TypeKind>(...kinds: Kind[]): AnyOf<Kind> => ({ kind: 'anyOf', kinds });
export const T: TypeVariable = { kind: 'variable', name: 'T' };
export const U: TypeVariable = { kind: 'variable', name: 'U' };
export const K: TypeVariable = { kind: 'variable', name: 'K' };
export const V: TypeVariable = { kind: 'variable', name: 'V' };
export const arrayOf = <Element extends ParamType>(element: Element): ArrayOf<Element> => ({
  kind: 'arrayOf',
  element,
});
export const mapOf = (key: ParamType, value: ParamType): MapOf => ({ kind: 'mapOf', key, value });
export const lambdaOf = (params: ParamType[], returns: ParamType): LambdaOf => ({ kind: 'lambda', params, returns });

export type LambdaValue = (...args: Value[]) => Value;

/** What a body receives for a parameter. */
export type ValueOf<P> = P extends { kind: infer Kind extends TypeKind }
  ? ValueByKind[Kind]
  : P extends AnyOf<infer Kind>
    ? ValueByKind[Kind]
    : P extends ArrayOf<infer Element>
      ? readonly (ValueOf<Element> | null)[]
      : P extends MapOf
        ? MapValue
        : P extends LambdaOf
          ? LambdaValue
          : Value;

export type ValuesOf<Params extends readonly ParamType[]> = { -readonly [I in keyof Params]: ValueOf<Params[I]> };

/** What is known of an argument before any row is read. A lambda has the type of its body. */
export interface Argument {
  readonly type: DataType;
  /** Its value, if it is the same on every row. */
  readonly constant?: Value;
  /** The constant is no literal. Beside a decimal, Spark then counts all the digits of its type. */
  readonly computed?: boolean;
  /** The name of a column or alias, from which struct() names its fields. */
  readonly name?: string;
}

export interface Signature {
  readonly params: readonly ParamType[];
  /** How many of the last parameters may be left out. The body gets undefined for them. */
  readonly optional?: number;
  /** How many of the last parameters repeat, as a group, any number of times or none. */
  readonly repeats?: number;
  /** The position of a parameter that is a type in DDL text. The analyzer passes a NULL of that type in its place. */
  readonly schemaParam?: number;
  /** For named arguments. */
  readonly paramNames?: readonly string[];
  /** By position: the value of an optional parameter that a named argument after it skips. */
  readonly defaults?: readonly (Value | undefined)[];
  /** The dialect whose meaning this is. The other dialect uses it only if it has nothing that fits. */
  readonly dialect?: Dialect;
  /** An argument that cannot be cast to its parameter becomes NULL, as by try_cast. */
  readonly castsOrNull?: boolean;
  /** Where `params` cannot say it: given the arguments as matched, the types to cast them to, or undefined to decline. */
  readonly coerce?: (args: readonly Argument[], dialect: Dialect) => readonly DataType[] | undefined;
}

/** A function here sees the arguments after their casts, and may throw a SqlError to refuse them. */
export type ResultType = ParamType | ((args: readonly Argument[], dialect: Dialect) => DataType);
