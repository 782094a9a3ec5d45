import { createBuilder } from '../../columnar/builder.js';
import type { Batch } from '../../columnar/column.js';
import type { Schema } from '../../columnar/types.js';
import { FileCursor } from '../files/bytes.js';
import { corrupt, inFileOf } from '../files/errors.js';
import { type Conversion, conversionOf, matchNames } from '../files/schemas.js';
import type { ListedFile } from '../files/systems/file-system.js';
import type { ReadContext, ScanRequest, Split } from '../source.js';
import { readBlock, readHeader, seekBlock } from './container.js';
import { Decoder } from './decoder.js';
import type { AvroField } from './schema.js';

/** It has the blocks that start in its range of bytes. */
export interface AvroSplit extends Split {
  readonly file: ListedFile;
  readonly schema: Schema;
  readonly start: number;
  readonly end: number;
}

export async function* readAvro(split: AvroSplit, request: ScanRequest, context: ReadContext): AsyncGenerator<Batch> {
  const { file, schema, start, end } = split;
  try {
    let cursor = new FileCursor(file);
    const header = await readHeader(cursor);
    const reader = new RecordReader(header.fields, schema, request.columns);
    if (start > cursor.position) cursor = await seekBlock(file, header, start);
    while (cursor.position < end) {
      const { rows, stored } = await readBlock(cursor, header);
      const decoder = new Decoder(await header.decompress(stored));
      for (let row = 0; row < rows; row += context.batchRows) {
        yield reader.read(decoder, Math.min(context.batchRows, rows - row));
      }
      if (decoder.left > 0) throw corrupt('a block is longer than its records');
    }
  } catch (error) {
    throw inFileOf('Avro', file.path, error);
  }
}

/** Decodes the wanted fields of records, and steps over the others. */
class RecordReader {
  /** Beside `fields`. */
  private readonly targets: ({ readonly position: number; readonly convert: Conversion } | undefined)[];
  /** The positions of the columns that the file lacks. */
  private readonly missing: number[] = [];

  constructor(
    private readonly fields: readonly AvroField[],
    private readonly schema: Schema,
    private readonly columns: readonly number[],
  ) {
    const matches = matchNames(schema, fields);
    this.targets = fields.map(() => undefined);
    for (const [position, column] of columns.entries()) {
      const field = matches[column];
      if (field < 0) this.missing.push(position);
      else this.targets[field] = { position, convert: conversionOf(fields[field].type, schema[column].type) };
    }
  }

  read(decoder: Decoder, rows: number): Batch {
    const { fields, targets } = this;
    const builders = this.columns.map((column) => createBuilder(this.schema[column].type, rows));
    for (let row = 0; row < rows; row++) {
      for (let index = 0; index < fields.length; index++) {
        const target = targets[index];
        if (target) builders[target.position].set(row, target.convert(fields[index].read(decoder)));
        else fields[index].skip(decoder);
      }
      for (const position of this.missing) builders[position].setNull(row);
    }
    return { length: rows, columns: builders.map((builder) => builder.finish()) };
  }
}
