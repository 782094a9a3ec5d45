import { columnOf } from '../../columnar/builder.js';
import type { Batch, Column } from '../../columnar/column.js';
import { STRING } from '../../columnar/types.js';
import type { ReadContext, ScanRequest, SplitReader } from '../source.js';
import type { Decoder } from './decoder.js';
import type { Scanner } from './scanner.js';
import type { TextFormat, TextSplit, TextTable } from './table.js';

export function textReader<Syntax>(format: TextFormat<Syntax>): SplitReader<TextSplit<Syntax>> {
  return async function* ({ table, file, part }, request, context): AsyncGenerator<Batch> {
    const range = part && (await format.rangeOf(table, file, part));
    let wanted = context.rowFilter ? Infinity : (request.limit ?? Infinity);
    if (wanted === 0 || (range && range.start >= range.end)) return;
    const scanner = format.scan(table, file, { range, rows: Math.min(context.batchRows, wanted) });
    try {
      await scanner.start();
      const maker = new BatchMaker(scanner, request, context);
      while (wanted > 0) {
        const count = await scanner.next();
        if (count === 0) break;
        const batch = await maker.make(count);
        wanted -= batch.length;
        if (batch.length > 0) yield batch;
      }
    } finally {
      scanner.close();
    }
  };
}

export function tallyMalformed(context: ReadContext, { settings, location }: TextTable, count: number): void {
  const fate = settings.mode === 'DROPMALFORMED' ? 'dropped from' : 'kept, with NULL for what could not be read, in';
  context.tally(`malformed records ${fate} "${location}"`, count);
}

/** Turns a scanner's records into batches, dealing with malformed ones as the mode says. */
class BatchMaker {
  private readonly decoders: readonly Decoder[];
  /** Fields that are read only to learn whether a record is malformed, whichever columns the query wants. */
  private readonly checkers: readonly Decoder[];
  private readonly passed: Int32Array;

  constructor(
    private readonly scanner: Scanner,
    private readonly request: ScanRequest,
    private readonly context: ReadContext,
  ) {
    const { fields, settings, corruptColumn = Infinity } = scanner.table;
    this.decoders = request.columns.map((column): Decoder => {
      if (column === corruptColumn) return { decode: (count) => this.corruptRecords(count) };
      return scanner.decoderOf(column > corruptColumn ? column - 1 : column);
    });
    const checksAll = settings.mode === 'DROPMALFORMED' || request.columns.includes(corruptColumn);
    this.checkers = checksAll ? fields.map((_, field) => scanner.decoderOf(field)) : [];
    this.passed = new Int32Array(context.rowFilter ? scanner.records.length : 0);
  }

  async make(listed: number): Promise<Batch> {
    const { faults, table } = this.scanner;
    const { mode } = table.settings;
    for (const checker of this.checkers) checker.decode(listed);
    const batch = this.decode(mode === 'DROPMALFORMED' ? this.scanner.dropMalformed(listed) : listed);
    if (faults.size > 0) {
      await this.scanner.throwFault(mode === 'FAILFAST' ? 'any' : 'fatal');
      tallyMalformed(this.context, table, faults.size);
    }
    if (this.scanner.emptyRecords > 0) {
      const message = `rows without any value in "${table.location}" (to leave them out, set skipEmptyRows to 'true')`;
      this.context.tally(message, this.scanner.emptyRecords);
      this.scanner.emptyRecords = 0;
    }
    if (table.remarks && batch.length > 0) this.tallyRemarks(batch.length);
    return batch;
  }

  private tallyRemarks(rows: number): void {
    for (const column of this.request.columns) {
      const remark = this.scanner.table.remarks?.[column];
      if (remark) this.context.tally(remark, rows);
    }
  }

  private decode(count: number): Batch {
    const { rowFilter } = this.context;
    if (!rowFilter || count === 0) return this.decodeAll(count);
    const tested = rowFilter.columns.map((position) => this.decoders[position].decode(count));
    const length = rowFilter.select({ length: count, columns: tested }, this.passed);
    if (length === count) {
      const columns = this.decoders.map((each, at) => tested[rowFilter.columns.indexOf(at)] ?? each.decode(count));
      return { length, columns };
    }
    const { records } = this.scanner;
    for (let row = 0; row < length; row++) records[row] = records[this.passed[row]];
    return this.decodeAll(length);
  }

  private decodeAll(length: number): Batch {
    return { length, columns: length === 0 ? [] : this.decoders.map((decoder) => decoder.decode(length)) };
  }

  private corruptRecords(count: number): Column {
    const { scanner } = this;
    const textOf = (record: number): string | null => (scanner.faults.has(record) ? scanner.recordText(record) : null);
    return columnOf(STRING, Array.from(scanner.records.subarray(0, count), textOf));
  }
}
