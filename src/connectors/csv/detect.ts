// Settles what the options leave open, from the first records of a file.
import { SqlError, SqlState } from '../../common/errors.js';
import type { ListedFile } from '../files/systems/file-system.js';
import { withScanner } from '../text/scanner.js';
import type { TextSettings } from '../text/settings.js';
import { CsvScanner } from './scanner.js';
import type { CsvSyntax } from './syntax.js';

export type Texts = readonly string[];

export interface Reading {
  readonly syntax: CsvSyntax;
  /** The first records, after those that `syntax.skipRows` leaves out. */
  readonly rows: readonly Texts[];
  readonly badQuotes: number;
}

const HEAD_ROWS = 100;
const HEAD_BYTES = 64 * 1024;
/** Where two fit equally well, the first wins: commas stand in values more often than tabs or semicolons do. */
const DELIMITERS = ['\t', ';', ',', '|'];

export async function detectSyntax(
  file: ListedFile,
  given: Partial<CsvSyntax>,
  settings: TextSettings,
): Promise<Reading> {
  const read = (syntax: CsvSyntax): Promise<Reading> => readHead(file, syntax, settings);
  const plain = await read(plainSyntax(given));
  const refine = async (reading: Reading): Promise<Reading> => {
    let best = reading;
    if (given.trimsStart === undefined && isPadded(best.rows)) {
      best = await read({ ...best.syntax, trimsStart: true, trimsEnd: given.trimsEnd ?? true });
    }
    if (given.escape !== undefined || best.badQuotes === 0) return best;
    const escaped = await read({ ...best.syntax, escape: '\\' });
    return escaped.badQuotes === 0 ? escaped : best;
  };
  // Excel reads and writes such a first line.
  const named = given.skipRows === undefined ? /^sep=(.)$/i.exec(plain.rows[0]?.join(',') ?? '') : null;
  if (named) return refine(await read({ ...plain.syntax, delimiter: given.delimiter ?? named[1], skipRows: 1 }));
  let best = await refine(plain);
  if (given.delimiter !== undefined) return best;
  let bestFit = 0;
  const text = plain.rows.flat().join(',');
  for (const delimiter of DELIMITERS.filter((candidate) => text.includes(candidate))) {
    const candidate = delimiter === ',' ? plain : await read({ ...plain.syntax, delimiter }).catch(skipUnreadable);
    if (!candidate) continue;
    const reading = await refine(candidate);
    if (fitOf(reading) > bestFit) [best, bestFit] = [reading, fitOf(reading)];
  }
  return best;
}

/** With the wrong delimiter, a quote may never close even in the first record. */
function skipUnreadable(error: unknown): undefined {
  if (!(error instanceof SqlError)) throw error;
}

/** The reading that detection starts from, in which every line is data and no text is NULL. */
export function plainSyntax(given: Partial<CsvSyntax>): CsvSyntax {
  return {
    delimiter: given.delimiter ?? ',',
    quote: given.quote ?? '"',
    escape: given.escape ?? '',
    comment: given.comment ?? '',
    isMultiLine: given.isMultiLine ?? true,
    trimsStart: given.trimsStart ?? false,
    trimsEnd: given.trimsEnd ?? false,
    nullValue: '',
    skipRows: given.skipRows ?? 0,
    hasHeader: false,
  };
}

async function readHead(file: ListedFile, syntax: CsvSyntax, settings: TextSettings): Promise<Reading> {
  const table = { location: file.path, settings, syntax, fields: [], isInferred: false };
  const rows: Texts[] = [];
  let badQuotes = 0;
  await withScanner(new CsvScanner(table, file, { rows: 1, blockBytes: HEAD_BYTES }), async (scanner) => {
    try {
      while (
        rows.length < HEAD_ROWS &&
        (rows.length < 3 || scanner.offset < HEAD_BYTES) &&
        (await scanner.next()) > 0
      ) {
        rows.push(scanner.firstRecordTexts());
        if (scanner.faults.get(scanner.records[0])?.code === SqlState.badFileFormat) badQuotes++;
      }
    } catch (error) {
      // A quote that never closes may only mean that this reading is wrong. If it is right, the scan will say so.
      if (rows.length === 0 || !(error instanceof SqlError)) throw error;
      badQuotes++;
    }
  });
  return { syntax, rows, badQuotes };
}

/** The commonest number of fields. Of two as common, the one that came first. */
function usualWidth(rows: readonly Texts[]): number {
  const counts = new Map<number, number>();
  for (const { length } of rows) counts.set(length, (counts.get(length) ?? 0) + 1);
  return [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best), [0, 0])[0];
}

/** From 0 to 1: how well a delimiter makes a table of the rows. */
function fitOf({ rows, badQuotes, syntax }: Reading): number {
  const [firstWidth, usual] = [rows[0].length, usualWidth(rows)];
  const shareOf = (width: number): number => rows.filter((row) => row.length === width).length / rows.length;
  // A first line that does not split may be a title, or the header of a single column whose values hold the mark.
  const fit = firstWidth > 1 ? shareOf(firstWidth) : 0;
  const fitUnderTitle = usual > 1 && titleRows(rows) > 0 ? 0.9 * shareOf(usual) : 0;
  // 1,"a;b" splits as evenly at the semicolon, but that leaves a field in which a quoted value begins.
  const cutsQuotes = syntax.quote !== '' && rows[0].some((text) => text.includes(`,${syntax.quote}`));
  return (Math.max(fit, fitUnderTitle) * (cutsQuotes ? 0.99 : 1)) / (1 + badQuotes / rows.length);
}

/** Whether a space follows every delimiter of the first line, as people type them. */
function isPadded(rows: readonly Texts[]): boolean {
  const first = rows.at(0) ?? [];
  return first.length > 1 && first.slice(1).every((text) => text.startsWith(' '));
}

const MAX_TITLE_ROWS = 10;
const looksNumeric = (text: string): boolean => /^\s*[-+]?\d[\d.,:/ TZ+-]*$/.test(text);

/**
 * The lines above a header. They are left out only on strong evidence: each has no more than its first field or is
 * too narrow to be a record, and then comes a row of names, with numbers or dates below one of them.
 */
export function titleRows(rows: readonly Texts[]): number {
  const width = usualWidth(rows);
  const isTitle = (row: Texts): boolean => row.slice(1).every((text) => text.trim() === '') || 2 * row.length <= width;
  const count = rows.findIndex((row) => !isTitle(row));
  if (width < 2 || count < 1 || count > MAX_TITLE_ROWS) return 0;
  const [header, ...body] = rows.slice(count);
  if (header.length !== width || header.some((name) => name.trim() === '' || looksNumeric(name))) return 0;
  const isTyped = (field: number): boolean => {
    const texts = body.map((row) => row[field]?.trim()).filter(Boolean);
    return texts.length > 0 && texts.every(looksNumeric);
  };
  return [...header.keys()].some(isTyped) ? count : 0;
}
