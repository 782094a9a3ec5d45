// Spark's datetime patterns, for date_format(), to_timestamp() and the options of CSV and JSON.
import type { Wide } from '../wide.js';
import { momentOf, type Printer, printAll } from './moment.js';
import { printersOf } from './pattern-format.js';
import { type PatternParser, patternParserOf } from './pattern-parse.js';
import { tokenizePattern } from './pattern-tokens.js';
import type { Zone } from './zone.js';

/** With a zone, the microseconds are an instant. Without, they are a wall-clock reading, as for a date or a time. */
export interface SparkPattern {
  format(micros: Wide, zone: Zone | undefined): string;
  /** undefined if the text does not fit. Fields that the pattern lacks are those of 1970-01-01 00:00. */
  parse(text: string, zone: Zone | undefined): Wide | undefined;
}

export function compileSparkPattern(pattern: string): SparkPattern {
  const tokens = tokenizePattern(pattern);
  const printers: readonly Printer[] = printersOf(tokens);
  // Some patterns can only print, so they fail no sooner than they are asked to parse.
  let parser: PatternParser | undefined;
  return {
    format: (micros, zone) => printAll(printers, momentOf(micros, zone)),
    parse: (text, zone) => {
      parser ??= patternParserOf(tokens, pattern);
      return parser(text, zone);
    },
  };
}
