import { setImmediate } from 'node:timers/promises';
import { COMPRESSED_NAME } from '../files/compression.js';
import type { ListedFile } from '../files/systems/file-system.js';
import { isPlainFile } from './input.js';
import { type Scanner, withScanner } from './scanner.js';
import type { TextFormat, TextTable } from './table.js';

export interface SamplePlan {
  /** The number of places to read from, spread evenly from the first byte of the files to their last. */
  readonly places: number;
  readonly bytesEach: number;
  readonly rowsEach?: number;
}

export interface SampleSize {
  readonly rows: number;
  readonly bytes: number;
  /** Whether every record was seen. */
  readonly isWhole: boolean;
}

/** Called for each scanner. What it returns is given the size of each batch. */
export type Sampler = (scanner: Scanner) => (count: number) => void;

interface Piece {
  readonly file: ListedFile;
  readonly start: number;
  readonly shares: number;
}

const BATCH_ROWS = 1024;
/** How much text commonly shrinks. */
const COMPRESSION_RATIO = 4;
/** Each place of a remote file takes several requests. */
const REMOTE_PLACES = 8;

/** An estimate of the files' length as text. */
export function textBytesOf(files: readonly ListedFile[]): number {
  return files.reduce(
    (bytes, { path, size }) => bytes + (COMPRESSED_NAME.test(path) ? COMPRESSION_RATIO * size : size),
    0,
  );
}

/** The sample for inference: at least `leastBytes`, or the share of the files that samplingRatio asks for. */
export function inferencePlan({ settings }: TextTable, files: readonly ListedFile[], leastBytes: number): SamplePlan {
  const places = 64;
  return { places, bytesEach: Math.max(leastBytes, settings.samplingRatio * textBytesOf(files)) / places };
}

/** Reads samples, or everything if that is no more. It lets other connections run between batches. */
export async function sample<Syntax>(
  format: TextFormat<Syntax>,
  table: TextTable<Syntax>,
  files: readonly ListedFile[],
  wanted: SamplePlan,
  sampler: Sampler,
): Promise<SampleSize> {
  const plan = files[0]?.access ? withPlaces(wanted, REMOTE_PLACES) : wanted;
  const isWhole = textBytesOf(files) <= plan.places * plan.bytesEach;
  const pieces = isWhole
    ? files.map((file) => ({ file, start: 0, shares: Number.POSITIVE_INFINITY }))
    : await spreadPieces(format, table, files, plan);
  let [rows, bytes] = [0, 0];
  for (const { file, start, shares } of pieces) {
    const maxRows = shares * (plan.rowsEach ?? Number.POSITIVE_INFINITY);
    const range = start === 0 ? undefined : { start, end: file.size };
    const window = { range, rows: Math.min(maxRows, BATCH_ROWS), blockBytes: Math.ceil(shares * plan.bytesEach) };
    await withScanner(format.scan(table, file, window), async (scanner) => {
      const visit = sampler(scanner);
      const [firstRow, firstByte] = [rows, scanner.offset];
      while (rows - firstRow < maxRows && scanner.offset - firstByte < shares * plan.bytesEach) {
        const count = await scanner.next();
        if (count === 0) break;
        visit(count);
        rows += count;
        await setImmediate();
      }
      bytes += scanner.offset - firstByte;
    });
  }
  return { rows, bytes, isWhole };
}

function withPlaces(plan: SamplePlan, places: number): SamplePlan {
  const scale = plan.places / places;
  return { places, bytesEach: scale * plan.bytesEach, rowsEach: plan.rowsEach && scale * plan.rowsEach };
}

async function spreadPieces<Syntax>(
  format: TextFormat<Syntax>,
  table: TextTable<Syntax>,
  files: readonly ListedFile[],
  { places, bytesEach }: SamplePlan,
): Promise<Piece[]> {
  const total = files.reduce((bytes, file) => bytes + file.size, 0);
  const step = Math.max(total - bytesEach, 0) / (places - 1);
  const offsets = Array.from({ length: places }, (_, place) => Math.floor(place * step));
  const pieces: Piece[] = [];
  let base = 0;
  for (const file of files) {
    const inside = offsets.map((offset) => offset - base).filter((offset) => offset >= 0 && offset < file.size);
    base += file.size;
    if (inside.length === 0) continue;
    const isSpread =
      file.size > inside.length * bytesEach &&
      (await isPlainFile(file, table.settings.encoding)) &&
      (await format.isSplittable(table, file));
    const starts = isSpread ? await findStarts(format, table, file, inside, bytesEach) : [];
    // The file's head makes up for the places where no start was found.
    const shares = inside.length - starts.length;
    if (shares > 0) pieces.push({ file, start: 0, shares });
    pieces.push(...starts.map((start) => ({ file, start, shares: 1 })));
  }
  return pieces;
}

async function findStarts<Syntax>(
  format: TextFormat<Syntax>,
  table: TextTable<Syntax>,
  file: ListedFile,
  offsets: readonly number[],
  headBytes: number,
): Promise<number[]> {
  const starts: number[] = [];
  for (const offset of offsets.filter((each) => each >= headBytes)) {
    const start = await format.findStart(table, file, offset, starts.at(-1) ?? 0);
    if (start !== undefined) starts.push(start);
    await setImmediate();
  }
  return starts;
}
