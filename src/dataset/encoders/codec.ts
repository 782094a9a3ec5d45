// What the engine knows of an encoder: a SQL type, with what that type does not say.
import { type DataType, type Field, partTypesOf, type StructType, sameType, structType } from '../../columnar/types.js';

export interface Codec {
  readonly type: DataType;
  readonly nullable: boolean;
  /** For an array's element, a map's key and value, or a struct's fields. */
  readonly children: readonly Codec[];
  /** Makes an instance of a class from its fields. */
  readonly create?: (fields: object) => unknown;
}

export interface CodecField {
  readonly name: string;
  readonly codec: Codec;
}

/** The one column of a Dataset whose values are not records. */
export const VALUE_COLUMN = 'value';

/** Whether its fields are the columns of a Dataset. A struct that may be null needs a column of its own. */
export const isRecord = (codec: Codec): boolean => codec.type.kind === 'struct' && !codec.nullable;

export function structCodec(fields: readonly CodecField[]): Codec {
  const type = structType(fields.map(({ name, codec }) => ({ name, type: codec.type })));
  return { type, nullable: false, children: fields.map(({ codec }) => codec) };
}

export function fieldsOf({ type, children }: Codec): CodecField[] {
  return (type as StructType).fields.map(({ name }, index) => ({ name, codec: children[index] }));
}

export function columnsOf(codec: Codec): CodecField[] {
  return isRecord(codec) ? fieldsOf(codec) : [{ name: VALUE_COLUMN, codec }];
}

export function schemaOf(codec: Codec): Field[] {
  return columnsOf(codec).map(({ name, codec: { type } }) => ({ name, type }));
}

/** For values that nobody declared: any of them but a map's key may be NULL. */
export function inferCodec(type: DataType, nullable = true): Codec {
  const children = partTypesOf(type).map((part, index) => inferCodec(part, type.kind !== 'map' || index > 0));
  return { type, nullable, children };
}

/** The codec over a type that a union may have widened. */
export function widenCodec(codec: Codec, type: DataType): Codec {
  if (sameType(codec.type, type)) return codec;
  const parts = partTypesOf(type);
  if (parts.length !== codec.children.length) return inferCodec(type, codec.nullable);
  return { ...codec, type, children: parts.map((part, index) => widenCodec(codec.children[index], part)) };
}
