// How a Dataset's values lie in its columns. A DataFrame's types are known only once its plan is analyzed.
import { type DataType, partTypesOf, type Schema, structType } from '../../columnar/types.js';
import { type Codec, inferCodec, isRecord, structCodec, widenCodec } from './codec.js';

export interface Layout {
  /** Each field is a column. Otherwise there is one column. */
  readonly isRecord: boolean;
  /** `type` is that of a whole value. */
  codecFor(type: DataType): Codec;
}

export const ROWS: Layout = { isRecord: true, codecFor: (type) => inferCodec(type, false) };

export function layoutOf(codec: Codec): Layout {
  return { isRecord: isRecord(codec), codecFor: (type) => widenCodec(codec, type) };
}

export function orNull(layout: Layout): Layout {
  return { isRecord: false, codecFor: (type) => ({ ...layout.codecFor(type), nullable: true }) };
}

/** A record whose fields each hold a whole value of another layout. */
export function recordOf(fields: Readonly<Record<string, Layout>>): Layout {
  const codecFor = (type: DataType): Codec => {
    const types = partTypesOf(type);
    return structCodec(
      Object.keys(fields).map((name, index) => ({ name, codec: fields[name].codecFor(types[index]) })),
    );
  };
  return { isRecord: true, codecFor };
}

export function codecOver(layout: Layout, schema: Schema): Codec {
  return layout.codecFor(layout.isRecord ? structType(schema) : schema[0].type);
}
