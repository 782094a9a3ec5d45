// A chunk of a result is an Arrow stream of its own: a schema, then record batches.
import { MessageReader } from 'apache-arrow/ipc/message';
import type { RecordBatch } from 'apache-arrow/ipc/metadata/message';
import type { Field as ArrowField } from 'apache-arrow/schema';
import { createBuilder } from '../../columnar/builder.js';
import type { Batch } from '../../columnar/column.js';
import type { DataType, Field, Schema } from '../../columnar/types.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { getterOf, type StoredArray } from '../arrow/arrays.js';
import { type ArrayLayout, layoutsOf } from '../arrow/body.js';
import { schemaOf } from '../arrow/read.js';
import type { ArrowChunk } from './protocol.js';
import { sparkHolds, sparkTypeOf } from './sql.js';

export interface ResultColumn extends Field {
  /** Arrow has no such type, so Spark sends the bytes of its own encoding. */
  readonly holdsVariant: boolean;
}

export function columnsOfChunk({ arrow }: ArrowChunk): ResultColumn[] {
  const fields = fieldsOf(new MessageReader(arrow));
  return schemaOf(fields).map((column, index) => ({ ...column, holdsVariant: holdsVariant(fields[index]) }));
}

const holdsVariant = ({ metadata, type }: ArrowField): boolean =>
  metadata.get('variant') === 'true' || (type.children ?? []).some(holdsVariant);

/** `columns` are positions in `schema`, which the chunk must have. */
export function* batchesOfChunk(
  chunk: ArrowChunk,
  schema: Schema,
  columns: readonly number[],
  batchRows: number,
): Generator<Batch> {
  const reader = new MessageReader(chunk.arrow);
  const fields = fieldsOf(reader);
  checkTypes(schemaOf(fields), schema);
  const types = fields.map((field) => field.type);
  let rows = 0;
  for (const message of reader) {
    if (!message.isRecordBatch()) throw malformed('a message that is no record batch');
    const layout = message.header() as RecordBatch;
    if (layout.compression) throw unsupported('a compressed result from Spark');
    const body = reader.readMessageBody(message.bodyLength);
    const layouts = layoutsOf(types, { layout, start: 0, length: body.length });
    const getters = columns.map((at) => getterOf(types[at], arrayOf(layouts[at], body), layout.length, new Map()));
    for (let first = 0; first < layout.length; first += batchRows) {
      const length = Math.min(batchRows, layout.length - first);
      const built = getters.map((get, at) => {
        const builder = createBuilder(schema[columns[at]].type, length);
        for (let row = 0; row < length; row++) builder.set(row, get(first + row));
        return builder.finish();
      });
      yield { length, columns: built };
    }
    rows += layout.length;
  }
  if (rows !== (chunk.rows ?? 0)) throw malformed(`${rows} rows in a chunk of ${chunk.rows}`);
}

function fieldsOf(reader: MessageReader): readonly ArrowField[] {
  const schema = reader.readSchema();
  if (!schema) throw malformed('rows without a schema');
  return schema.fields;
}

function arrayOf({ length, nullCount, regions, children }: ArrayLayout, body: Uint8Array): StoredArray {
  const buffers = regions.map((region) => Buffer.from(body.buffer, body.byteOffset + region.offset, region.length));
  return { length, nullCount, buffers, children: children.map((child) => arrayOf(child, body)) };
}

/** A decimal of another scale would be read as another number. */
function checkTypes(received: Schema, wanted: Schema): void {
  for (const [index, { type }] of wanted.entries()) {
    const other = received.at(index)?.type;
    if (!other) throw malformed('too few columns');
    const fits = type.kind === 'decimal' && other.kind === 'decimal' && other.precision <= type.precision;
    if (fits ? other.scale === type.scale : spelling(other) === spelling(type)) continue;
    throw malformed(`a column of ${spelling(other)} in place of ${spelling(type)}`);
  }
}

const spelling = (type: DataType): string => (sparkHolds(type) ? sparkTypeOf(type) : type.kind);

const malformed = (what: string): SqlError => new SqlError(SqlState.protocolViolation, `Spark sent ${what}`);
