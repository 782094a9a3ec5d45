// Encoders as users declare them, each with the TypeScript type of its values.
import * as types from '../../columnar/types.js';
import { invalidParameter, SqlError, SqlState } from '../../common/errors.js';
import type { Decimal } from '../values.js';
import { type Codec, structCodec } from './codec.js';

/** Says how values of type `T` are held in columns. `t` makes them. */
export interface Encoder<T = unknown> {
  /** Only for the compiler. */
  readonly '~value'?: { readonly type: T };
  /** The SQL type, such as `array<int>`. */
  readonly sqlType: string;
  /** @internal */
  readonly codec: Codec;
}

/** The type of an encoder's values. */
export type Infer<E> = E extends Encoder<infer T> ? T : never;

type Fields = Readonly<Record<string, Encoder>>;
type RecordOf<F> = { -readonly [Name in keyof F]: Infer<F[Name]> } & {};

const encoder = <T>(codec: Codec): Encoder<T> => ({ sqlType: types.typeName(codec.type), codec });

function of<T>(type: types.DataType, ...children: Encoder[]): Encoder<T> {
  return encoder({ type, nullable: false, children: children.map(({ codec }) => codec) });
}

function codecOfFields(fields: Fields): Codec {
  return structCodec(Object.entries(fields).map(([name, { codec }]) => ({ name, codec })));
}

export const t = {
  boolean: of<boolean>(types.BOOLEAN),
  tinyint: of<number>(types.TINYINT),
  smallint: of<number>(types.SMALLINT),
  int: of<number>(types.INT),
  bigint: of<bigint>(types.BIGINT),
  float: of<number>(types.FLOAT),
  double: of<number>(types.DOUBLE),
  string: of<string>(types.STRING),
  binary: of<Uint8Array>(types.BINARY),
  /** A Date at midnight UTC. */
  date: of<Date>(types.DATE),
  /** An instant. A Date keeps only its milliseconds. */
  timestamp: of<Date>(types.TIMESTAMPTZ),
  /** A wall-clock reading, which is the Date's reading in UTC. */
  timestampNtz: of<Date>(types.TIMESTAMP),

  decimal(precision: number, scale: number): Encoder<Decimal> {
    const isValid = precision >= 1 && precision <= types.MAX_PRECISION && scale >= 0 && scale <= precision;
    if (!isValid || !Number.isInteger(precision) || !Number.isInteger(scale)) {
      throw invalidParameter(`there is no type decimal(${precision},${scale})`);
    }
    return of(types.decimalType(precision, scale));
  },

  nullable<T>(value: Encoder<T>): Encoder<T | null> {
    return encoder({ ...value.codec, nullable: true });
  },

  array<T>(element: Encoder<T>): Encoder<T[]> {
    return of(types.arrayType(element.codec.type), element);
  },

  map<K, V>(key: Encoder<K>, value: Encoder<V>): Encoder<Map<K, V>> {
    if (key.codec.nullable) throw new SqlError(SqlState.nullMapKey, 'the key of a map cannot be nullable');
    return of(types.mapType(key.codec.type, value.codec.type), key, value);
  },

  struct<F extends Fields>(fields: F): Encoder<RecordOf<F>> {
    return encoder(codecOfFields(fields));
  },

  /** Without `create`, an instance gets the class's prototype and the fields, and its constructor is not called. */
  class<C extends object, F extends { readonly [Name in keyof C]?: Encoder<C[Name]> }>(
    type: abstract new (...args: never[]) => C,
    fields: F,
    create: (fields: RecordOf<F>) => C = (values) => Object.assign(Object.create(type.prototype), values),
  ): Encoder<C> {
    return encoder({ ...codecOfFields(fields as Fields), create: create as Codec['create'] });
  },
};
