import type { TextFormat } from '../text/table.js';
import { findRecordStart, rangeOfPart } from './boundaries.js';
import { CsvScanner } from './scanner.js';
import type { CsvSyntax } from './syntax.js';

export const CSV: TextFormat<CsvSyntax> = {
  name: 'csv',
  scan: (table, file, window) => new CsvScanner(table, file, window),
  isSplittable: async () => true,
  rangeOf: rangeOfPart,
  findStart: findRecordStart,
};
