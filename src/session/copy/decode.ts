// Turns the data of COPY FROM into batches.
import { sharedAllocator } from '../../columnar/allocator.js';
import { batchOf } from '../../columnar/builder.js';
import type { Batch } from '../../columnar/column.js';
import { parserOf } from '../../columnar/text/parse.js';
import type { DataType, Schema } from '../../columnar/types.js';
import type { Row, Value } from '../../columnar/values.js';
import { binaryParserOf } from '../../columnar/wire/binary.js';
import { clientText } from '../../columnar/wire/byte-reader.js';
import { SqlError } from '../../common/errors.js';
import type { CopyOptions } from './options.js';
import { badFormat, type Fields, type RecordReader, recordReaderOf } from './records.js';

const BATCH_ROWS = 8192;
const PORTION_BYTES = 4 * 2 ** 20;

/** Gives a few batches at a time, so that the data need not fit in memory. */
export async function* decodeCopy(
  chunks: AsyncIterable<Buffer>,
  schema: Schema,
  options: CopyOptions,
  timeZone: string,
): AsyncGenerator<Batch[]> {
  const decoder = new CopyDecoder(schema, options, timeZone);
  let bytes = 0;
  for await (const chunk of chunks) {
    decoder.push(chunk);
    bytes += chunk.length;
    if (bytes < PORTION_BYTES) continue;
    bytes = 0;
    yield decoder.take();
  }
  yield decoder.finish();
}

class CopyDecoder {
  private readonly readRecord: RecordReader;
  private readonly parsers: readonly ((bytes: Buffer) => Value)[];
  private readonly batches: Batch[] = [];
  private rows: Row[] = [];
  private pending: Buffer[] = [];
  private pendingBytes = 0;
  /** An unfinished record is read again only once the data has doubled, so a long one costs linear time. */
  private retryAt = 0;
  private line = 1;
  private hasEnded = false;

  constructor(
    private readonly schema: Schema,
    private readonly options: CopyOptions,
    timeZone: string,
  ) {
    const parserFor = options.format === 'binary' ? binaryParserOf : textParserOf;
    this.readRecord = recordReaderOf(
      options,
      schema.map((field) => field.name),
    );
    this.parsers = schema.map(({ type }) => parserFor(type, timeZone));
  }

  push(chunk: Buffer): void {
    this.pending.push(chunk);
    this.pendingBytes += chunk.length;
    if (this.pendingBytes >= this.retryAt) this.readPending(false);
  }

  finish(): Batch[] {
    this.readPending(true);
    const needsHeader = this.options.format === 'binary' || this.options.header === 'match';
    if (needsHeader && this.line === 1) throw badFormat('the COPY data has no header');
    return this.take();
  }

  /** The rows that have been read since the last call. */
  take(): Batch[] {
    this.endBatch();
    return this.batches.splice(0);
  }

  private readPending(isLast: boolean): void {
    const data = Buffer.concat(this.pending);
    let start = 0;
    try {
      for (; start < data.length; this.line++) {
        if (this.hasEnded) throw badFormat('there is data after the end-of-data marker');
        const record = this.readRecord(data, start, isLast);
        if (!record) break;
        start = record.end;
        if (record.fields === 'end') this.hasEnded = true;
        else if (record.fields !== 'header') this.addRow(record.fields);
      }
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      throw new SqlError(error.code, error.message, {
        ...error.details,
        detail: `In record ${this.line} of the COPY data.`,
      });
    }
    this.pending = [data.subarray(start)];
    this.pendingBytes = this.pending[0].length;
    this.retryAt = 2 * this.pendingBytes;
  }

  private addRow(fields: Fields): void {
    const { schema, parsers } = this;
    if (fields.length > schema.length) throw badFormat('extra data after last expected column');
    if (fields.length < schema.length) throw badFormat(`missing data for column "${schema[fields.length].name}"`);
    this.rows.push(fields.map((bytes, index) => (bytes === null ? null : parsers[index](bytes))));
    if (this.rows.length === BATCH_ROWS) this.endBatch();
  }

  private endBatch(): void {
    const types = this.schema.map((field) => field.type);
    if (this.rows.length > 0) this.batches.push(batchOf(types, this.rows, sharedAllocator));
    this.rows = [];
  }
}

function textParserOf(type: DataType, timeZone: string): (bytes: Buffer) => Value {
  const parse = parserOf(type, timeZone);
  return (bytes) => parse(clientText(bytes));
}
