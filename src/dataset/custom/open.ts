// Fits a custom source, which gives plain objects, to the engine's own contract.
import { batchOf } from '../../columnar/builder.js';
import type { Batch } from '../../columnar/column.js';
import { type DataType, isIntegral, type Schema, sameType } from '../../columnar/types.js';
import type { Row, Value } from '../../columnar/values.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { Options } from '../../connectors/options.js';
import type {
  Predicate,
  ReadContext,
  ScanRequest,
  SourceContext,
  SourceDefinition,
  TableSource,
} from '../../connectors/source.js';
import { type CodecField, fieldsOf, inferCodec, schemaOf, structCodec } from '../encoders/codec.js';
import { codecOfSchema } from '../encoders/ddl.js';
import { readerOf } from '../encoders/read-value.js';
import { writerOf } from '../encoders/write-value.js';
import type { CustomFilter, CustomSource, CustomTable, FilterValue } from './contract.js';

const DEFAULT_ROWS = 10_000;
/** Rows that trickle in are handed on after this long, even if their batch is not full. */
const BATCH_MS = 50;
const MAX_DATE_DAYS = 100_000_000;

export async function openCustomSource(
  source: CustomSource,
  definition: SourceDefinition,
  { resolvePath }: SourceContext,
): Promise<TableSource> {
  const { name, options: known = [] } = source;
  const options = new Options(definition, known);
  try {
    const table = await source.open(Object.fromEntries(known.map((key) => [key, options.text(key)])), { resolvePath });
    if (!table?.schema || typeof table.read !== 'function') {
      throw new Error('open must give a schema and a read function');
    }
    const codec = codecOfSchema(table.schema);
    const schema = schemaOf(codec);
    checkDeclared(definition.schema, schema);
    return {
      format: name.toLowerCase(),
      location: name,
      isFiles: false,
      appliesRowFilter: false,
      schema,
      statistics: { rows: table.estimatedRows ?? DEFAULT_ROWS, columns: schema.map(() => ({})) },
      pushdown: (filter) => (customFilterOf(filter, schema) ? 'inexact' : 'none'),
      splits: async () => [{ rows: table.estimatedRows ?? DEFAULT_ROWS }],
      async *read(_split, request, context) {
        // A late abort would raise an error, which nobody hears, on any stream that the source has left open.
        const reading = new AbortController();
        const abort = (): void => reading.abort(context.signal.reason);
        context.signal.throwIfAborted();
        context.signal.addEventListener('abort', abort);
        try {
          yield* readBatches(table, fieldsOf(codec), request, { ...context, signal: reading.signal });
        } catch (error) {
          throw blame(name, error);
        } finally {
          context.signal.removeEventListener('abort', abort);
        }
      },
    };
  } catch (error) {
    throw blame(name, error);
  }
}

function checkDeclared(declared: Schema | undefined, own: Schema): void {
  const isSame = ({ name, type }: Schema[number], index: number): boolean =>
    name.toLowerCase() === own[index].name.toLowerCase() && sameType(type, own[index].type);
  if (!declared || (declared.length === own.length && declared.every(isSame))) return;
  throw new SqlError(SqlState.invalidTableDefinition, 'it has columns of its own', { hint: 'Leave out the schema.' });
}

function blame(name: string, error: unknown): SqlError {
  const message = `in the source "${name}": ${error instanceof Error ? error.message : String(error)}`;
  if (error instanceof SqlError) return new SqlError(error.code, message, { hint: error.details.hint });
  return new SqlError(SqlState.externalRoutineException, message);
}

/** A source could not test the value rightly if JavaScript held it only roughly, or compared it in another way. */
function isPlainlyComparable(value: Value, type: DataType): boolean {
  switch (type.kind) {
    case 'double':
      return !Number.isNaN(value);
    case 'date':
      return Math.abs(value as number) <= MAX_DATE_DAYS;
    case 'timestamp':
    case 'timestamptz':
      return typeof value === 'number' && value % 1000 === 0;
    case 'string':
      // JavaScript orders by UTF-16 units, which is by code point while one side stays below the surrogates.
      return type.flavor !== 'char' && !/[\ud800-\uffff]/.test(value as string);
    default:
      return type.kind === 'boolean' || isIntegral(type);
  }
}

function customFilterOf(filter: Predicate, schema: Schema): CustomFilter | undefined {
  if (filter.kind !== 'compare' && filter.kind !== 'in') return undefined;
  const { name: column, type } = schema[filter.column];
  const given = filter.kind === 'in' ? filter.values : [filter.value];
  if (!given.every((value) => isPlainlyComparable(value, type))) return undefined;
  // To the engine NaN is the greatest number, and to JavaScript it is not greater than any.
  if (type.kind === 'double' && filter.kind === 'compare' && filter.operator.startsWith('>')) return undefined;
  const read = readerOf(inferCodec(type), column);
  const values = given.map((value) => read(value) as FilterValue);
  return filter.kind === 'in'
    ? { column, operator: 'in', values }
    : { column, operator: filter.operator, value: values[0] };
}

async function* readBatches(
  table: CustomTable,
  allFields: readonly CodecField[],
  request: ScanRequest,
  { batchRows, signal }: ReadContext,
): AsyncGenerator<Batch> {
  const fields = request.columns.map((column) => allFields[column]);
  const types = fields.map(({ codec }) => codec.type);
  const convert = writerOf(structCodec(fields), 'row');
  const schema = schemaOf(structCodec(allFields));
  const filters = request.filters.flatMap((filter) => customFilterOf(filter, schema) ?? []);
  const { limit } = request;
  const given = table.read({
    columns: fields.map(({ name }) => name),
    filters,
    limit,
    signal,
  });
  let rows: Row[] = [];
  let count = 0;
  let due = Date.now() + BATCH_MS;
  for await (const row of given) {
    rows.push(convert(row) as Row);
    if (++count === limit) break;
    if (rows.length < batchRows && Date.now() < due) continue;
    yield batchOf(types, rows);
    rows = [];
    due = Date.now() + BATCH_MS;
  }
  if (rows.length > 0) yield batchOf(types, rows);
}
