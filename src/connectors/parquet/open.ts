import type { Schema } from '../../columnar/types.js';
import { mapConcurrently } from '../files/concurrently.js';
import type { FileFormat } from '../files/format.js';
import { fileOpener } from '../files/open.js';
import { mergesSchemas, schemaOfFiles } from '../files/schemas.js';
import type { TableSource, TableStatistics } from '../source.js';
import type { FileVersion } from './file.js';
import type { Footer } from './footer.js';
import { footerOf, localFooterOf } from './footer-cache.js';
import { matchFields } from './projection.js';
import { planSplits, type TableFile } from './splits.js';
import { statisticsOf } from './statistics.js';

const PARQUET: FileFormat = {
  name: 'parquet',
  // Each page names its own codec, so `compression` says nothing to a reader.
  options: ['mergeSchema', 'compression', 'datetimeRebaseMode', 'int96RebaseMode'],
  infersFromAll: mergesSchemas,
  async describe({ location, files, options, schema: declared, context }) {
    options.only('datetimeRebaseMode', ['corrected']);
    options.only('int96RebaseMode', ['corrected']);
    const isMerged = mergesSchemas(options, context);
    const footers = await mapConcurrently(files, footerOf);
    const schema = declared ?? inferSchema(location, isMerged ? footers : footers.slice(0, 1));
    const known = new Map(footers.map((footer, index) => [files[index], footer]));
    return {
      schema,
      get statistics() {
        return statisticsOf(matchFiles(schema, footers), schema);
      },
      appliesRowFilter: true,
      prunesFields: true,
      usesFilters: true,
      async splits(wanted, request) {
        const read = await mapConcurrently(wanted, async (file) => known.get(file) ?? footerOf(file));
        return planSplits(matchFiles(schema, read), schema, request);
      },
    };
  },
};

export const openParquet = fileOpener(PARQUET);

/** The given local files, in that order, as one table. */
export function parquetSource(location: string, schema: Schema, versions: readonly FileVersion[]): TableSource {
  const files = matchFiles(schema, versions.map(localFooterOf));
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

function matchFiles(schema: Schema, footers: readonly Footer[]): TableFile[] {
  return footers.map((footer) => ({ footer, nodes: matchFields(schema, footer.fields) }));
}

function inferSchema(location: string, footers: readonly Footer[]): Schema {
  const files = footers.map(({ file, fields }) => ({
    path: file.path,
    schema: fields.map(({ name, node }) => ({ name, type: node.type })),
  }));
  return schemaOfFiles('Parquet', location, files);
}
