import type { ValueKernel } from '../text/cells.js';
import type { TextTable } from '../text/table.js';
import type { Leniency } from './lenient.js';

export interface JsonSyntax {
  /** Whether a record may span lines. When it is not given, each file's first record shows it. */
  readonly isMultiLine?: boolean;
  readonly leniencies: readonly Leniency[];
}

export type JsonTable = TextTable<JsonSyntax>;

export const QUOTE = 34;
export const COMMA = 44;
export const OPEN_BRACKET = 91;
export const OPEN_BRACE = 123;

/** kernels/json.ts */
export interface JsonKernel extends ValueKernel {
  startFile(isStrict: boolean, ignoresCase: boolean): void;
  selectTable(keys: number, count: number, table: number, rowBytes: number): void;
  indexObjects(starts: number, count: number): number;
  indexElements(starts: number, count: number, offsets: number, room: number): number;
  setSpareOffset(offset: number): void;
  setSpansLines(spans: boolean): void;
  indexLines(from: number, end: number, limit: number): number;
  indexDocument(from: number, end: number, limit: number, isLastBlock: boolean): number;
  lastStop(): number;
  lastFailure(): number;
  isInsideArray(): number;
  skipSpace(from: number): number;
  skipColon(from: number): number;
  skipValue(from: number, depth: number): number;
  unescapeInSpare(start: number, end: number): number;
  gatherCells(
    records: number,
    count: number,
    key: number,
    unquotes: boolean,
    starts: number,
    ends: number,
    validity: number,
  ): number;
}
