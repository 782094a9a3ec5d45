import { isUtf8 } from 'node:buffer';
import { type Batch, bytesColumn } from '../../columnar/column.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { inFileOf } from '../files/errors.js';
import type { ListedFile } from '../files/systems/file-system.js';
import type { ReadContext, ScanRequest, Split } from '../source.js';
import { notUtf8 } from '../text/errors.js';
import { type Input, openInput } from '../text/input.js';
import { LINE_FEED, nextLineStart, RETURN } from '../text/lines.js';
import type { ByteRange } from '../text/table.js';

export interface LinesSplit extends Split {
  readonly file: ListedFile;
  readonly encoding?: string;
  /** Without one, LF, CR LF and CR all end a line. */
  readonly separator?: string;
  /** Whether the file is one row. */
  readonly isWhole: boolean;
  /** It has the lines that start in this range. Absent for a file that is not cut. */
  readonly share?: ByteRange;
}

const BLOCK_BYTES = 256 * 1024;
const MAX_ROW_BYTES = 256 * 1024 * 1024;
const BYTE_ORDER_MARK = Buffer.from('\ufeff');

export async function* readLines(split: LinesSplit, request: ScanRequest, context: ReadContext): AsyncGenerator<Batch> {
  const { file, share } = split;
  const range = share && { start: await nextLineStart(file, share.start), end: await nextLineStart(file, share.end) };
  const input = await openInput(file, split.encoding, range);
  try {
    for await (const { block, lines } of blocksOf(input, split, !range?.start)) {
      for (let first = 0; first < lines.starts.length; first += context.batchRows) {
        const starts = Int32Array.from(lines.starts.slice(first, first + context.batchRows));
        const ends = Int32Array.from(lines.ends.slice(first, first + context.batchRows));
        if (!isUtf8(block.subarray(starts[0], ends.at(-1)))) throw notUtf8(file.path);
        const data = new Uint8Array(block.buffer, block.byteOffset, block.length);
        yield { length: starts.length, columns: request.columns.map(() => bytesColumn(null, data, starts, ends)) };
      }
    }
  } catch (error) {
    throw inFileOf('text', file.path, error);
  } finally {
    input.close?.();
  }
}

interface Lines {
  readonly starts: number[];
  readonly ends: number[];
  /** Where the line starts that has not ended yet. */
  rest: number;
}

async function* blocksOf(
  input: Input,
  split: LinesSplit,
  isFileStart: boolean,
): AsyncGenerator<{ block: Buffer; lines: Lines }> {
  let kept: Buffer = Buffer.alloc(0);
  for (let isFirst = isFileStart, isLast = false; !isLast; isFirst = false) {
    if (kept.length >= MAX_ROW_BYTES) throw new SqlError(SqlState.programLimitExceeded, 'a row is longer than 256 MB');
    const room = Buffer.allocUnsafeSlow(kept.length + Math.max(BLOCK_BYTES, kept.length));
    const end = kept.copy(room) + (await input.read(room.subarray(kept.length)));
    isLast = end < room.length;
    const hasMark = isFirst && BYTE_ORDER_MARK.equals(room.subarray(0, Math.min(end, BYTE_ORDER_MARK.length)));
    const block = room.subarray(hasMark ? BYTE_ORDER_MARK.length : 0, end);
    const lines: Lines = { starts: [], ends: [], rest: 0 };
    if (!split.isWhole) findLines(block, split.separator, isLast, lines);
    if (isLast && (lines.rest < block.length || split.isWhole)) addLine(lines, block.length, 0);
    yield { block, lines };
    kept = block.subarray(lines.rest);
  }
}

function findLines(block: Buffer, separator: string | undefined, isLast: boolean, lines: Lines): void {
  if (separator !== undefined) {
    const mark = Buffer.from(separator);
    for (let at = block.indexOf(mark); at >= 0; at = block.indexOf(mark, lines.rest)) addLine(lines, at, mark.length);
    return;
  }
  // A CR at the very end may have its LF in the next block.
  const end = isLast ? block.length : block.length - 1;
  for (let at = 0; at < end; at++) {
    const byte = block[at];
    if (byte !== LINE_FEED && byte !== RETURN) continue;
    addLine(lines, at, byte === RETURN && block[at + 1] === LINE_FEED ? 2 : 1);
    at = lines.rest - 1;
  }
}

function addLine(lines: Lines, end: number, separatorBytes: number): void {
  lines.starts.push(lines.rest);
  lines.ends.push(end);
  lines.rest = end + separatorBytes;
}
