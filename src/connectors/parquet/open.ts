import type { Schema } from '../../columnar/types.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { listFiles } from '../files/list.js';
import { Options } from '../options.js';
import type { SourceOpener, TableSource, TableStatistics } from '../source.js';
import { inFile } from './errors.js';
import type { FileVersion } from './file.js';
import { type Footer, footerOf } from './footer.js';
import { matchFields, mergeSchemas } from './projection.js';
import { planSplits } from './splits.js';
import { statisticsOf } from './statistics.js';

export const openParquet: SourceOpener = async (definition, context) => {
  // Each page names its own codec, so `compression` says nothing to a reader.
  const options = new Options(definition, ['path', 'mergeSchema', 'compression']);
  const path = options.required('path');
  const mergesSchemas = options.boolean('mergeSchema') ?? context.dialect === 'postgres';
  const footers = listFiles(path, context).map(footerOf);
  const schema = definition.schema ?? inferSchema(path, mergesSchemas ? footers : footers.slice(0, 1));
  return sourceOf(path, schema, footers);
};

/** The given files, in that order, as one table. */
export function parquetSource(location: string, schema: Schema, files: readonly FileVersion[]): TableSource {
  return sourceOf(location, schema, files.map(footerOf));
}

function sourceOf(location: string, schema: Schema, footers: readonly Footer[]): TableSource {
  const files = footers.map((footer) => ({ footer, nodes: matchFields(schema, footer.fields) }));
  let statistics: TableStatistics | undefined;
  return {
    format: 'parquet',
    location,
    isFiles: true,
    schema,
    get statistics() {
      statistics ??= statisticsOf(files, schema);
      return statistics;
    },
    appliesRowFilter: true,
    pushdown: () => 'inexact',
    splits: async (request) => planSplits(files, schema, request),
  };
}

function inferSchema(path: string, footers: readonly Footer[]): Schema {
  if (footers.length === 0) {
    throw new SqlError(SqlState.undefinedFile, `there is no Parquet file in "${path}" to take a schema from`);
  }
  return footers.reduce((schema: Schema, { file, fields }) => {
    const added = fields.map(({ name, node }) => ({ name, type: node.type }));
    try {
      return mergeSchemas(schema, added);
    } catch (error) {
      throw inFile(error, file.path);
    }
  }, []);
}
