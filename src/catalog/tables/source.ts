// Reads the files of a managed table.
import { statSync } from 'node:fs';
import {
  arrayType,
  BIGINT,
  BOOLEAN,
  type DataType,
  DOUBLE,
  INT,
  mapType,
  type Schema,
  STRING,
  structType,
} from '../../columnar/types.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import type { Predicate, TableSource, TableStatistics } from '../../connectors/source.js';
import { columnsOfTable, type ManagedTable, type TableFile } from '../objects.js';
import type { TableFiles } from './files.js';

const INTERVAL_PARTS = structType([
  { name: 'months', type: INT },
  { name: 'days', type: INT },
  { name: 'micros', type: BIGINT },
]);

/**
 * The type that a column has in the files. It is one that Parquet holds exactly, and whose columns have the same form
 * in memory, so nothing is converted on the way in or out. This is a part of the data folder's format.
 */
function storedTypeOf(type: DataType): DataType {
  switch (type.kind) {
    case 'string':
    case 'numeric':
    case 'uuid':
    case 'json':
    case 'jsonb':
      return STRING;
    case 'interval':
      return INTERVAL_PARTS;
    case 'oid':
      return DOUBLE;
    case 'null':
      return BOOLEAN;
    case 'array':
      return arrayType(storedTypeOf(type.element));
    case 'map':
      return mapType(storedTypeOf(type.key), storedTypeOf(type.value));
    case 'struct':
      if (type.fields.length === 0) throw unsupported('a lasting table with a struct that has no fields');
      return structType(type.fields.map((field) => ({ name: field.name, type: storedTypeOf(field.type) })));
    default:
      return type;
  }
}

export function storedSchemaOf({ schema }: Pick<ManagedTable, 'schema'>): Schema {
  if (schema.length === 0) throw unsupported('a lasting table without columns');
  return schema.map(({ storedAs, type }) => ({ name: storedAs, type: storedTypeOf(type) }));
}

export async function openManagedTable(table: ManagedTable, files: TableFiles): Promise<TableSource> {
  const { parquetSource } = await import('../../connectors/parquet/open.js');
  const schema = columnsOfTable(table);
  const stored = storedSchemaOf(table);
  const location = `${table.address.schema}.${table.address.name}`;
  const versions = table.files.map((file) => versionOf(file, files.pathOf(file.name), location));
  const parquet = parquetSource(location, stored, versions);
  // The bounds of a numeric that is stored as text say nothing about its value.
  const hasBounds = (column: number): boolean => stored[column].type.kind === schema[column].type.kind;
  const canPrune = (filter: Predicate): boolean =>
    'operands' in filter ? filter.operands.every(canPrune) : hasBounds(filter.column);
  let statistics: TableStatistics | undefined;
  return {
    format: parquet.format,
    location,
    isFiles: true,
    schema,
    get statistics() {
      const { rows, columns } = parquet.statistics;
      statistics ??= { rows, columns: columns.map((column, index) => (hasBounds(index) ? column : {})) };
      return statistics;
    },
    appliesRowFilter: parquet.appliesRowFilter,
    pushdown: (filter) => (canPrune(filter) ? parquet.pushdown(filter) : 'none'),
    splits: (request) => parquet.splits({ ...request, filters: request.filters.filter(canPrune) }),
  };
}

function versionOf(file: TableFile, path: string, table: string): { path: string; size: number; modified: number } {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.size === file.bytes) return { path, size: stats.size, modified: stats.mtimeMs };
  const message = `the file "${file.name}" of table "${table}" ${stats ? 'has changed its size' : 'is missing'}`;
  throw new SqlError(SqlState.dataCorrupted, message, { hint: 'Restore the data folder from a backup.' });
}
