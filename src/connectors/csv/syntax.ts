import type { ValueKernel } from '../text/cells.js';
import type { TextTable } from '../text/table.js';
import type { Workspace } from '../workspace.js';

/** How the files are written, once options and detection have settled it. An empty string turns a mark off. */
export interface CsvSyntax {
  readonly delimiter: string;
  readonly quote: string;
  /** A doubled quote is always read as one, whatever this is. */
  readonly escape: string;
  readonly comment: string;
  readonly isMultiLine: boolean;
  readonly trimsStart: boolean;
  readonly trimsEnd: boolean;
  readonly nullValue: string;
  /** The records above the header, not counting blank lines. */
  readonly skipRows: number;
  readonly hasHeader: boolean;
  /** What to do with a record of nothing but delimiters. Looking for them makes a scan slower. */
  readonly emptyRecords?: 'skip' | 'count';
  /** What each file's header must say, in lower case. */
  readonly expectedHeader?: readonly string[];
}

export type CsvTable = TextTable<CsvSyntax>;

/** kernels/csv.ts */
export interface CsvKernel extends ValueKernel {
  setSyntax(quote: number, quoteEscape: number, comment: number, isMultiLine: boolean): void;
  setDelimiter(text: number, length: number): void;
  setCellRules(trimsStart: boolean, trimsEnd: boolean, nullText: number, nullLength: number): void;
  setTables(separators: number, lines: number, badQuotes: number, spareOffset: number): void;
  indexBlock(from: number, end: number): number;
  skipQuoted(from: number, end: number): number;
  seekRecord(from: number, target: number, end: number): number;
  gatherCells(
    records: number,
    count: number,
    field: number,
    quotedRule: number,
    starts: number,
    ends: number,
    validity: number,
  ): number;
}

export const byteOf = (mark: string): number => (mark === '' ? -1 : mark.charCodeAt(0));

export function teachSyntax(workspace: Workspace<CsvKernel>, syntax: CsvSyntax): void {
  const { kernel } = workspace;
  const delimiter = workspace.store(syntax.delimiter);
  const nullValue = workspace.store(syntax.nullValue);
  const { quote, comment, isMultiLine } = syntax;
  kernel.setSyntax(byteOf(quote), byteOf(syntax.escape || quote), byteOf(comment), isMultiLine);
  kernel.setDelimiter(delimiter.byteOffset, delimiter.length);
  kernel.setCellRules(syntax.trimsStart, syntax.trimsEnd, nullValue.byteOffset, nullValue.length);
}
