import { nextLineStart } from '../text/lines.js';
import { withScanner } from '../text/scanner.js';
import type { TextFormat } from '../text/table.js';
import { JsonScanner } from './scanner.js';
import type { JsonSyntax } from './syntax.js';

/** A JSON string cannot hold a line end, so in a file of lines every line starts a record. */
export const JSON_FORMAT: TextFormat<JsonSyntax> = {
  name: 'json',
  scan: (table, file, window) => new JsonScanner(table, file, window),
  isSplittable: async (table, file) =>
    table.syntax.leniencies.length === 0 &&
    withScanner(new JsonScanner(table, file, { rows: 1, blockBytes: 4096 }), async (scanner) => scanner.isLines),
  rangeOf: async (_, file, { index, bytes }) => ({
    start: await nextLineStart(file, index * bytes),
    end: await nextLineStart(file, (index + 1) * bytes),
  }),
  findStart: (_, file, offset) => nextLineStart(file, offset),
};
