// JSON with one object a line.
import {
  type Batch,
  childTypesOf,
  isNullAt,
  type ListColumn,
  type NumberColumn,
  type StructColumn,
  structColumn,
} from '../../columnar/column.js';
import { valueAt } from '../../columnar/read.js';
import { isSentAsJsonb } from '../../columnar/text/format.js';
import { type DataType, isFloating, isNumber, type MapType, type Schema, typeName } from '../../columnar/types.js';
import { ByteWriter } from '../../columnar/wire/byte-writer.js';
import type { FieldWriter } from '../../columnar/wire/fields.js';
import { unsupported } from '../../common/errors.js';
import type { Chunk, OutputFormat } from '../output/format.js';
import {
  compressed,
  plainWriterOf,
  readTextStyle,
  TEXT_OUTPUT_OPTIONS,
  type TextStyle,
  textExtension,
} from '../output/text-values.js';

interface JsonLayout {
  readonly schema: Schema;
  readonly style: TextStyle;
  readonly omitsNulls: boolean;
}

const [QUOTE, BACKSLASH, COMMA, COLON, SPACE] = Buffer.from('"\\,: ');

export const JSON_OUTPUT: OutputFormat<JsonLayout> = {
  options: [...TEXT_OUTPUT_OPTIONS, 'ignoreNullFields'],
  prepare(schema, options, context) {
    const style = readTextStyle(options, context);
    for (const { type } of schema) checkKeys(type);
    const omitsNulls = options.boolean('ignoreNullFields') ?? context.dialect === 'spark';
    return { layout: { schema, style, omitsNulls }, extension: textExtension('json', style) };
  },
  encode,
  async *frame({ style }, chunks) {
    // Even without rows, a compressed file is not empty.
    yield compressed(new Uint8Array(), style);
    for await (const { bytes } of chunks) yield bytes;
  },
};

function checkKeys(type: DataType): void {
  if (type.kind === 'map' && isSentAsJsonb(type.key)) throw unsupported(`writing ${typeName(type)} to JSON`);
  childTypesOf(type).forEach(checkKeys);
}

function encode(layout: JsonLayout, batches: readonly Batch[]): Chunk {
  const write = objectWriterOf(layout.schema, layout);
  const out = new ByteWriter();
  for (const { length, columns } of batches) {
    const records = structColumn(null, columns);
    for (let row = 0; row < length; row++) {
      write(records, row, out);
      out.text(layout.style.lineEnd);
    }
  }
  return { bytes: compressed(out.take(), layout.style) };
}

/** Writes a value or NULL. */
function writerOf(type: DataType, layout: JsonLayout): FieldWriter {
  const write = valueWriterOf(type, layout);
  return (column, row, out) => (isNullAt(column, row) ? out.text('null') : write(column, row, out));
}

function valueWriterOf(type: DataType, layout: JsonLayout): FieldWriter {
  switch (type.kind) {
    case 'struct':
      return objectWriterOf(type.fields, layout);
    case 'array':
      return listWriterOf('[]', writerOf(type.element, layout));
    case 'map':
      return listWriterOf('{}', entryWriterOf(type, layout));
    case 'binary':
      return (column, row, out) => {
        out.text(`"${Buffer.from(valueAt(column, type, row) as Uint8Array).toString('base64')}"`);
      };
    case 'json':
      // In valid JSON, a line end can only be space between tokens.
      return (column, row, out) => out.text((valueAt(column, type, row) as string).replace(/[\r\n]/g, ' '));
  }
  const plain = plainWriterOf(type, layout.style);
  const quoted = asString(plain);
  if (isFloating(type)) {
    return (column, row, out) =>
      (Number.isFinite((column as NumberColumn).values[row]) ? plain : quoted)(column, row, out);
  }
  return isNumber(type) || type.kind === 'boolean' || type.kind === 'jsonb' ? plain : quoted;
}

function asString(write: FieldWriter): FieldWriter {
  return (column, row, out) => {
    const start = out.length;
    out.byte(QUOTE);
    write(column, row, out);
    const { data, length } = out;
    for (let at = start + 1; at < length; at++) {
      if (data[at] >= SPACE && data[at] !== QUOTE && data[at] !== BACKSLASH) continue;
      out.length = start;
      out.text(JSON.stringify(data.toString('utf8', start + 1, length)));
      return;
    }
    out.byte(QUOTE);
  };
}

function objectWriterOf(fields: Schema, layout: JsonLayout): FieldWriter {
  const keys = fields.map(({ name }) => Buffer.from(`${JSON.stringify(name)}:`));
  const writers = fields.map(({ type }) => writerOf(type, layout));
  return (column, row, out) => {
    const members = (column as StructColumn).fields;
    out.text('{');
    const start = out.length;
    for (let index = 0; index < writers.length; index++) {
      if (layout.omitsNulls && isNullAt(members[index], row)) continue;
      if (out.length > start) out.byte(COMMA);
      out.bytes(keys[index]);
      writers[index](members[index], row, out);
    }
    out.text('}');
  };
}

function listWriterOf([open, close]: string, writeItem: FieldWriter): FieldWriter {
  return (column, row, out) => {
    const { offsets, items } = column as ListColumn;
    out.text(open);
    for (let item = offsets[row]; item < offsets[row + 1]; item++) {
      if (item > offsets[row]) out.byte(COMMA);
      writeItem(items, item, out);
    }
    out.text(close);
  };
}

function entryWriterOf({ key, value }: MapType, layout: JsonLayout): FieldWriter {
  const writeKey = asString(plainWriterOf(key, layout.style));
  const writeValue = writerOf(value, layout);
  return (column, row, out) => {
    const [keys, values] = (column as StructColumn).fields;
    writeKey(keys, row, out);
    out.byte(COLON);
    writeValue(values, row, out);
  };
}
