// Where the parts of a CSV file start. A line end may lie inside quotes, so a start is always proved, never guessed:
// from the bytes nearby if they allow only one reading, or else by following the quotes from an earlier start.
import { SqlError, SqlState } from '../../common/errors.js';
import { readFileBytes } from '../files/bytes.js';
import type { ListedFile } from '../files/systems/file-system.js';
import { openInput } from '../text/input.js';
import { LINE_FEED, lineNumberAt, nextLineStart } from '../text/lines.js';
import { withScanner } from '../text/scanner.js';
import type { ByteRange, FilePart } from '../text/table.js';
import { MARGIN, Workspace } from '../workspace.js';
import { CsvScanner, MAX_RECORD_BYTES } from './scanner.js';
import { type CsvKernel, type CsvTable, teachSyntax } from './syntax.js';

const PROBE_BYTES = 16 * 1024;
const STEP_BYTES = 256 * 1024;
/** Following quotes this far, to take a sample, costs some milliseconds. */
const MAX_SAMPLE_GAP = 64 * 1024 * 1024;

export async function rangeOfPart(table: CsvTable, file: ListedFile, part: FilePart): Promise<ByteRange> {
  if (knownStart(part, 0) === undefined) publishStart(part, 0, await offsetAfterHeader(table, file));
  const seeker = new RecordSeeker(table, file);
  try {
    return { start: await startOf(part.index, part, seeker), end: await startOf(part.index + 1, part, seeker) };
  } finally {
    seeker.close();
  }
}

export async function findRecordStart(
  table: CsvTable,
  file: ListedFile,
  offset: number,
  known: number,
): Promise<number | undefined> {
  const from = known || (await offsetAfterHeader(table, file));
  if (from >= offset) return undefined;
  const seeker = new RecordSeeker(table, file);
  try {
    const proved = await seeker.provedStart(offset, offset + PROBE_BYTES);
    return proved ?? (offset - from <= MAX_SAMPLE_GAP ? await seeker.follow(from, offset) : undefined);
  } finally {
    seeker.close();
  }
}

async function offsetAfterHeader(table: CsvTable, file: ListedFile): Promise<number> {
  const scanner = new CsvScanner(table, file, { rows: 1, blockBytes: PROBE_BYTES });
  const offset = await withScanner(scanner, async (started) => started.offset);
  // The scanner stops between a CR and its LF.
  return table.syntax.hasHeader || table.syntax.skipRows > 0 ? nextLineStart(file, offset) : offset;
}

function knownStart({ starts }: FilePart, index: number): number | undefined {
  const stored = Number(Atomics.load(starts, index));
  return stored === 0 ? undefined : stored - 1;
}

function publishStart({ starts }: FilePart, index: number, start: number): number {
  Atomics.store(starts, index, BigInt(start + 1));
  return start;
}

/** The answer depends on the file alone, so threads that race agree, and none has to wait for another. */
async function startOf(index: number, part: FilePart, seeker: RecordSeeker): Promise<number> {
  if (index === part.starts.length) return seeker.file.size;
  const afterHeader = knownStart(part, 0) as number;
  const nearby = async (at: number): Promise<number | undefined> => {
    const offset = at * part.bytes;
    if (offset <= afterHeader) return afterHeader;
    return knownStart(part, at) ?? seeker.provedStart(offset, offset + Math.min(part.bytes, PROBE_BYTES));
  };
  let from = index;
  let start = await nearby(from);
  while (start === undefined) start = await nearby(--from);
  publishStart(part, from, start);
  for (let at = from + 1; at <= index; at++) {
    start = knownStart(part, at) ?? publishStart(part, at, await seeker.follow(start, at * part.bytes));
  }
  return start;
}

class RecordSeeker {
  private readonly workspace = Workspace.lease<CsvKernel>('csv');
  private window = 0;
  private windowBytes = 0;

  constructor(
    private readonly table: CsvTable,
    readonly file: ListedFile,
  ) {
    teachSyntax(this.workspace, table.syntax);
  }

  close(): void {
    this.workspace.release();
  }

  /**
   * A line starts either a record or more of a quoted field. If both readings come to a record that starts in one
   * place before `limit`, that is a true start.
   */
  async provedStart(offset: number, limit: number): Promise<number | undefined> {
    const { quote, isMultiLine } = this.table.syntax;
    const lineStart = await nextLineStart(this.file, offset);
    if (!isMultiLine || quote === '') return lineStart;
    if (lineStart >= limit) return undefined;
    const { kernel } = this.workspace;
    const end = await this.load(lineStart, limit - lineStart);
    const closed = kernel.skipQuoted(this.window, end);
    let outside = this.window;
    let inside = kernel.seekRecord(closed, closed + 1, end);
    while (outside !== inside && outside !== 0 && inside !== 0) {
      if (outside < inside) outside = kernel.seekRecord(outside, inside, end);
      else inside = kernel.seekRecord(inside, outside, end);
    }
    return outside === 0 || inside === 0 ? undefined : lineStart + outside - this.window;
  }

  /** The first start of a record at or after `target`, from a known start. */
  async follow(from: number, target: number): Promise<number> {
    let start = from;
    let slack = Math.min(PROBE_BYTES, target - from);
    while (start < target) {
      const step = Math.min(target - start, STEP_BYTES);
      const end = await this.load(start, step + slack);
      const found = this.workspace.kernel.seekRecord(this.window, this.window + step, end);
      if (found !== 0) start += found - this.window;
      else if (start + step + slack >= this.file.size) return this.file.size;
      else if (slack < MAX_RECORD_BYTES) slack = Math.min(4 * slack, MAX_RECORD_BYTES);
      else throw await this.tooLong(start);
    }
    return start;
  }

  /** Returns the address where the bytes end. */
  private async load(start: number, length: number): Promise<number> {
    if (length > this.windowBytes) {
      this.windowBytes = Math.max(length, STEP_BYTES + PROBE_BYTES, 2 * this.windowBytes);
      this.window = this.workspace.allocate(this.windowBytes);
    }
    const { bytes } = this.workspace;
    const count = await readFileBytes(this.file, start, bytes.subarray(this.window, this.window + length));
    const end = this.window + count;
    bytes[this.window - 1] = LINE_FEED;
    bytes.fill(0, end, end + MARGIN);
    return end;
  }

  private async tooLong(start: number): Promise<SqlError> {
    const line = await lineNumberAt(await openInput(this.file, undefined), start);
    const message = `cannot read "${this.file.path}" after line ${line}: a record is too long, or a quote is not closed`;
    return new SqlError(SqlState.programLimitExceeded, message);
  }
}
