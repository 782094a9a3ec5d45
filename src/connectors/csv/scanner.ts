import type { DataType } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { SqlState } from '../../common/errors.js';
import type { ListedFile } from '../files/systems/file-system.js';
import { type CellArrays, Cells } from '../text/cells.js';
import { shorten } from '../text/errors.js';
import { textClassifier } from '../text/kinds.js';
import { isLineEnd, LINE_FEED, RETURN } from '../text/lines.js';
import { type Fault, Scanner, type ScanWindow } from '../text/scanner.js';
import type { ByteRange } from '../text/table.js';
import { inferredParser, textParser } from '../text/values.js';
import { MARGIN } from '../workspace.js';
import { byteOf, type CsvKernel, type CsvSyntax, type CsvTable, teachSyntax } from './syntax.js';

// Which quoted fields are kept as text, where the same without quotes would be NULL.
const KEEP_NONE = 0;
const KEEP_EMPTY = 1;
const KEEP_ALL = 2;

export const MAX_RECORD_BYTES = 64 * 1024 * 1024;
const SPACE = 32;
const QUOTE_HINT = `Check the options quote and escape. With multiLine 'false', every line is a record of its own.`;

/** A record is known by its line in the block's index. A table without fields takes records of any width. */
export class CsvScanner extends Scanner<CsvKernel, CsvSyntax> {
  protected readonly maxRecordBytes = MAX_RECORD_BYTES;
  // The kernel's tables, as indexes into `workspace.ints`.
  private separators = 0;
  private lines = 0;
  private badQuotes = 0;
  private nextBadQuote = 0;
  private lineCount = 0;
  private nextLine = 0;
  private isPastHeader = false;
  private oneCell: Cells | undefined;

  constructor(table: CsvTable, file: ListedFile, window: ScanWindow) {
    super('csv', table, file, window);
    teachSyntax(this.workspace, table.syntax);
  }

  override async start(): Promise<void> {
    await super.start();
    const { skipRows, hasHeader } = this.table.syntax;
    if (!this.window.range) {
      let skipped = 0;
      while (skipped < skipRows && (await this.next(1)) > 0) skipped++;
      if (hasHeader && (await this.next(1)) > 0) await this.checkHeader();
    }
    this.isPastHeader = true;
  }

  /** The fields of the batch's first record, with '' for NULL. */
  firstRecordTexts(): string[] {
    const listed = this.records[0];
    const line = listed < 0 ? ~listed : listed;
    this.oneCell ??= new Cells(this);
    const cell = this.oneCell;
    this.records[0] = line;
    const texts = Array.from({ length: this.widthOf(line) }, (_, field) => {
      this.gatherBy(KEEP_ALL, field, 1, cell);
      return this.text(cell.starts[0], cell.ends[0]);
    });
    this.records[0] = listed;
    return texts;
  }

  gather(field: number, type: DataType, count: number, cells: CellArrays): number {
    const { settings, syntax } = this.table;
    const sparkRule = syntax.nullValue === '' ? KEEP_NONE : KEEP_EMPTY;
    const textRule = settings.dialect === 'spark' ? sparkRule : KEEP_ALL;
    return this.gatherBy(type.kind === 'string' ? textRule : KEEP_NONE, field, count, cells);
  }

  valueReader(field: number): (record: number, start: number, end: number) => Value {
    const { fields, settings, isInferred } = this.table;
    const { type } = fields[field];
    const parse = isInferred ? inferredParser(type, settings, textClassifier(settings)) : textParser(type, settings);
    if (type.kind === 'string') return (_, start, end) => parse(this.text(start, end));
    return (_, start, end) => {
      const text = this.text(start, end).trim();
      return text === '' ? null : parse(text);
    };
  }

  protected takeRecords(limit: number): number {
    const { ints } = this.workspace;
    const { records, lines, separators, lineCount } = this;
    // A line of one field may be blank or a comment, so it is never taken on its width alone.
    const width = this.table.fields.length > 1 && !this.table.syntax.emptyRecords ? this.table.fields.length : 0;
    let badQuote = ints[this.nextBadQuote];
    let count = 0;
    let line = this.nextLine;
    for (; line < lineCount && count < limit; line++) {
      const first = ints[lines + line];
      const last = ints[lines + line + 1];
      if (last - first === width && badQuote === 0) {
        records[count++] = line;
        continue;
      }
      // There is an empty line between every CR and LF.
      if (width > 0 && ints[separators + last] - ints[separators + first] === 1) continue;
      if (this.examine(line)) records[count++] = line;
      badQuote = ints[this.nextBadQuote];
    }
    if (line > this.nextLine) this.position = ints[separators + ints[lines + line]] + 1;
    this.nextLine = line;
    return count;
  }

  protected spanOf(line: number): ByteRange {
    const { ints } = this.workspace;
    const { separators, lines } = this;
    return { start: ints[separators + ints[lines + line]] + 1, end: ints[separators + ints[lines + line + 1]] };
  }

  protected onResize(blockBytes: number, spareOffset: number): void {
    // Every byte may be a separator. Pages that are never written cost nothing.
    const separators = this.workspace.allocate(4 * (blockBytes + MARGIN));
    const lines = this.workspace.allocate(4 * (blockBytes + MARGIN));
    const badQuotes = this.workspace.allocate(2 * (blockBytes + MARGIN));
    this.workspace.kernel.setTables(separators, lines, badQuotes, spareOffset);
    this.separators = separators >> 2;
    this.lines = lines >> 2;
    this.badQuotes = badQuotes >> 2;
  }

  protected override onBlock(): void {
    this.lineCount = this.workspace.kernel.indexBlock(this.position, this.blockEnd);
    this.nextLine = 0;
    this.nextBadQuote = this.badQuotes;
  }

  protected faultAtEnd(): Fault | undefined {
    if (this.position === this.blockEnd) return undefined;
    return { code: SqlState.badFileFormat, cause: 'a quote is never closed', hint: QUOTE_HINT, isFatal: true };
  }

  private gatherBy(quotedRule: number, field: number, count: number, { starts, ends, validity }: CellArrays): number {
    return this.workspace.kernel.gatherCells(
      this.records.byteOffset,
      count,
      field,
      quotedRule,
      starts.byteOffset,
      ends.byteOffset,
      validity.byteOffset,
    );
  }

  private widthOf(line: number): number {
    const { ints } = this.workspace;
    return ints[this.lines + line + 1] - ints[this.lines + line];
  }

  /** Notes what is wrong with a line, and says whether it is a record at all. */
  private examine(line: number): boolean {
    const { ints, bytes } = this.workspace;
    const { start, end } = this.spanOf(line);
    const expected = this.table.fields.length;
    const width = this.widthOf(line);
    if (width === 1 && !this.isRecord(start, end)) return false;
    const { emptyRecords, delimiter } = this.table.syntax;
    if (emptyRecords && this.isPastHeader && end - start === (width - 1) * Buffer.byteLength(delimiter)) {
      if (emptyRecords === 'skip') return false;
      this.emptyRecords++;
    }
    const at = ints[this.nextBadQuote];
    if (at !== 0 && at < end) {
      while (ints[this.nextBadQuote] !== 0 && ints[this.nextBadQuote] < end) this.nextBadQuote++;
      // A stray quote may have swallowed good lines.
      const isFatal = bytes.subarray(start, end).some(isLineEnd);
      const cause = 'a quoted field does not end with its closing quote';
      this.addFault(line, { code: SqlState.badFileFormat, cause, hint: QUOTE_HINT, at, isFatal });
    } else if (width !== expected && expected > 0) {
      const cause = `expected ${expected} ${expected === 1 ? 'field' : 'fields'} but found ${width}`;
      const hint = "Check the options sep, skipRows and comment, or set mode to 'PERMISSIVE' or 'DROPMALFORMED'.";
      this.addFault(line, { code: SqlState.badFileFormat, cause, hint });
    }
    return true;
  }

  /** For a line of one field. In a table of one column, PostgreSQL writes a NULL as a blank line. */
  private isRecord(start: number, end: number): boolean {
    const { bytes } = this.workspace;
    const { fields, settings, syntax } = this.table;
    if (bytes[start] === byteOf(syntax.comment)) return false;
    if (bytes[start] === LINE_FEED && bytes[start - 1] === RETURN) return false;
    if (fields.length === 1 && settings.dialect === 'postgres' && this.isPastHeader) return true;
    for (let at = start; at < end; at++) {
      if (bytes[at] > SPACE) return true;
    }
    return false;
  }

  private async checkHeader(): Promise<void> {
    const { expectedHeader: expected, nullValue } = this.table.syntax;
    if (!expected) return this.throwFault('fatal');
    await this.throwFault('any');
    const found = this.firstRecordTexts();
    // A name that is spelled like NULL comes out empty.
    const comparable = (name: string): string => (name || nullValue).trim().toLowerCase();
    const field = found.findIndex((name, index) => comparable(name) !== comparable(expected[index]));
    if (field < 0) return;
    this.addFault(this.records[0], {
      code: SqlState.badFileFormat,
      cause: `the header has "${shorten(found[field])}" where "${expected[field]}" is expected`,
      hint: "To read the fields by position all the same, set enforceSchema to 'true'.",
    });
    await this.throwFault('any');
  }
}
