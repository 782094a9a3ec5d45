// What CSV and JSON sources have in common. All but `TextFormat` is plain data, which goes to workers in a split.
import type { Schema } from '../../columnar/types.js';
import type { ListedFile } from '../files/systems/file-system.js';
import type { Split } from '../source.js';
import type { Scanner, ScanWindow } from './scanner.js';
import type { TextSettings } from './settings.js';

export interface TextTable<Syntax = unknown> {
  readonly location: string;
  readonly settings: TextSettings;
  readonly syntax: Syntax;
  /** The columns that the files hold. */
  readonly fields: Schema;
  /** Whether the types came from a sample, so that a value which does not fit is no fault of the file. */
  readonly isInferred: boolean;
  /** Where the column of malformed records stands among the others, if there is one. */
  readonly corruptColumn?: number;
  /** For a field whose inferred type may surprise, what a query that reads it is told. */
  readonly remarks?: readonly (string | undefined)[];
}

export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

/** One of the pieces of a file that is read in parallel. It has the records that start near its share of bytes. */
export interface FilePart {
  readonly index: number;
  readonly bytes: number;
  /** Shared by all parts of the file: for each, one more than where it starts, or 0 while that is not known. */
  readonly starts: BigInt64Array;
}

export interface TextSplit<Syntax = unknown> extends Split {
  readonly table: TextTable<Syntax>;
  readonly file: ListedFile;
  /** Absent for a file that is read whole. */
  readonly part?: FilePart;
}

export interface TextFormat<Syntax> {
  readonly name: string;
  /** The caller closes the scanner. */
  scan(table: TextTable<Syntax>, file: ListedFile, window: ScanWindow): Scanner;
  /** Whether records can be found from the middle of this file, which is plain UTF-8. */
  isSplittable(table: TextTable<Syntax>, file: ListedFile): Promise<boolean>;
  /** Exactly where a part's records lie. The ranges of a file's parts follow one another without a gap. */
  rangeOf(table: TextTable<Syntax>, file: ListedFile, part: FilePart): Promise<ByteRange>;
  /** Where a record starts, soon after `offset`, if that can be told cheaply. `known` is an earlier start, or 0. */
  findStart(table: TextTable<Syntax>, file: ListedFile, offset: number, known: number): Promise<number | undefined>;
}
