// Parquet for other programs to read.
import type { Schema } from '../../../columnar/types.js';
import type { OutputFormat } from '../../output/format.js';
import { portableSchemaOf } from '../../output/portable.js';
import { footerOf, MAGIC, rowGroupAt } from './footer.js';
import { type EncodedGroup, encodeRowGroup } from './row-group.js';
import { fileSchemaOf } from './schema.js';
import type { RowGroup } from './types.js';

export const PARQUET_OUTPUT: OutputFormat<Schema, EncodedGroup> = {
  options: ['compression'],
  storedSchemaOf: (schema) => portableSchemaOf(schema, 'Parquet'),
  prepare(schema, options) {
    options.only('compression', ['snappy']);
    return { layout: schema, extension: '.snappy.parquet' };
  },
  encode: encodeRowGroup,
  async *frame(schema, chunks) {
    const groups: RowGroup[] = [];
    let offset = MAGIC.length;
    yield MAGIC;
    for await (const group of chunks) {
      groups.push(rowGroupAt(offset, group));
      offset += group.bytes.length;
      yield group.bytes;
    }
    yield footerOf(fileSchemaOf(schema).elements, groups);
  },
};
