import { SqlError, SqlState } from '../../common/errors.js';
import { resolveTypeName } from '../../planner/analyzer/type-names.js';
import { parseSchema } from '../../sql/parse.js';
import { type Codec, inferCodec, isRecord, structCodec } from './codec.js';
import type { Encoder } from './encoder.js';

/** For a schema that is an encoder of records, or text such as `name STRING NOT NULL, age INT`. */
export function codecOfSchema(schema: Encoder | string): Codec {
  if (typeof schema !== 'string') {
    if (isRecord(schema.codec)) return schema.codec;
    throw new SqlError(
      SqlState.datatypeMismatch,
      `a schema must be a struct that is not nullable, not ${schema.sqlType}`,
    );
  }
  const fields = parseSchema(schema, 'spark').map(({ name, type, notNull }) => ({
    name: name.name,
    codec: inferCodec(resolveTypeName(type, 'spark'), !notNull),
  }));
  return structCodec(fields);
}
