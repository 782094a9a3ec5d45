// The formats of `firesteel sql`.
import { rowsOf } from '../columnar/read.js';
import { formatterOf, jsonFormatterOf } from '../columnar/text/format.js';
import { isNumber } from '../columnar/types.js';
import { ByteWriter } from '../columnar/wire/byte-writer.js';
import { copyEncoderOf } from '../session/copy/encode.js';
import { CSV_OPTIONS } from '../session/copy/options.js';
import type { CopyOut, Rows } from '../session/result.js';

export type OutputFormat = 'table' | 'csv' | 'json';

type Output = AsyncIterable<string | Buffer>;

/** A table's columns are as wide as this many first rows need, so that the rest can stream. */
const MEASURED_ROWS = 10_000;

export function rowsOutput(rows: Rows, format: OutputFormat, timeZone: string): Output {
  if (format === 'table') return tableOutput(rows, timeZone);
  if (format === 'json') return jsonOutput(rows, timeZone);
  const encoder = copyEncoderOf(rows.schema, { ...CSV_OPTIONS, header: true }, timeZone);
  return copyOutput({ batches: rows.batches, encoder });
}

export async function* copyOutput({ batches, encoder }: Pick<CopyOut, 'batches' | 'encoder'>): Output {
  const out = new ByteWriter();
  encoder.header?.(out);
  for await (const batch of batches) {
    for (let row = 0; row < batch.length; row++) encoder.row(batch, row, out);
    yield out.take();
  }
  encoder.trailer?.(out);
  yield out.take();
}

/** An array of objects, one a line. */
async function* jsonOutput({ schema, batches }: Rows, timeZone: string): Output {
  const types = schema.map((field) => field.type);
  const keys = schema.map((field) => JSON.stringify(field.name));
  const formatters = types.map((type) => jsonFormatterOf(type, timeZone));
  let separator = '[\n';
  for await (const batch of batches) {
    const objects = rowsOf(batch, types).map((row) => {
      const members = row.map((value, index) => `${keys[index]}: ${formatters[index](value)}`);
      return `  {${members.join(', ')}}`;
    });
    if (objects.length === 0) continue;
    yield separator + objects.join(',\n');
    separator = ',\n';
  }
  yield separator === '[\n' ? '[]\n' : '\n]\n';
}

async function* tableOutput({ schema, batches }: Rows, timeZone: string): Output {
  const types = schema.map((field) => field.type);
  const names = schema.map((field) => field.name);
  const formatters = types.map((type) => formatterOf(type, timeZone));
  let widths: number[] | undefined;
  let pending: string[][] = [];
  let count = 0;

  const takePending = (): string => {
    const isFirst = widths === undefined;
    widths ??= names.map((name, index) =>
      pending.reduce((most, row) => Math.max(most, widthOf(row[index])), widthOf(name)),
    );
    const columns = widths.map((width, index) => ({ width, alignsRight: isNumber(types[index]) }));
    const head = `${showRow(names, columns)}${widths.map((width) => '-'.repeat(width + 2)).join('+')}\n`;
    const body = pending.map((row) => showRow(row, columns)).join('');
    pending = [];
    return isFirst ? head + body : body;
  };

  for await (const batch of batches) {
    for (const row of rowsOf(batch, types)) {
      pending.push(row.map((value, index) => (value === null ? 'NULL' : formatters[index](value))));
    }
    count += batch.length;
    if (count >= MEASURED_ROWS) yield takePending();
  }
  yield `${takePending()}(${count} ${count === 1 ? 'row' : 'rows'})\n`;
}

function widthOf(cell: string): number {
  return cell.split('\n').reduce((most, line) => Math.max(most, [...line].length), 0);
}

/** A cell with line breaks makes its row taller. */
function showRow(cells: readonly string[], columns: readonly { width: number; alignsRight: boolean }[]): string {
  const lines = cells.map((cell) => cell.split('\n'));
  const height = Math.max(0, ...lines.map((cell) => cell.length));
  let text = '';
  for (let line = 0; line < height; line++) {
    const padded = columns.map(({ width, alignsRight }, index) => {
      const part = lines[index][line] ?? '';
      const padding = ' '.repeat(Math.max(width - widthOf(part), 0));
      return alignsRight ? padding + part : part + padding;
    });
    text += `${` ${padded.join(' | ')}`.trimEnd()}\n`;
  }
  return text;
}
