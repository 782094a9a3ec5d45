// Selects rows by a text column in kernels/search.ts. The texts are copied there a run of neighbours at a time.
import { copyArray } from '../../columnar/bytes.js';
import type { BytesColumn } from '../../columnar/column.js';
import { Kernel } from '../../common/kernel.js';

/** A condition that a text is, or is not, some literals with anything between them. */
export interface TextSearch {
  /** As the kernel reads it. */
  readonly pattern: Uint8Array;
  readonly isNegated: boolean;
}

interface Exports {
  selectFitting(spans: number, size: number, pattern: number, wanted: boolean, rows: number): number;
}

const RUN_ROWS = 1024;
const RUN_BYTES = 64 * 1024;
/** Copying so many bytes between two texts costs less than starting another run. */
const MOST_GAP_BYTES = 2048;
const MOST_PATTERN_BYTES = 4096;
const PATTERN = 1 << 16;
const SPANS = PATTERN + MOST_PATTERN_BYTES;
const ROWS = SPANS + 12 * RUN_ROWS;
const TEXT = ROWS + 4 * RUN_ROWS;
const SLACK = 16;

/** Undefined unless there is something to search for between the first and the last literal. */
export function textSearchFor(literals: readonly string[], isNegated: boolean): TextSearch | undefined {
  const middle = literals.slice(1, -1).filter((literal) => literal !== '');
  const parts = [literals[0], literals[literals.length - 1], ...middle, ''].flatMap((literal) => {
    const bytes = Buffer.from(literal);
    return [new Uint8Array(Uint32Array.of(bytes.length).buffer), bytes];
  });
  const pattern = new Uint8Array(Buffer.concat(parts));
  return middle.length > 0 && pattern.length <= MOST_PATTERN_BYTES ? { pattern, isNegated } : undefined;
}

/** Whether each of the listed texts fits in a run. */
export function suitsSearch({ starts, ends }: BytesColumn, from: number, rows: Int32Array, size: number): boolean {
  for (let index = 0; index < size; index++) {
    if (ends[from + rows[index]] - starts[from + rows[index]] > RUN_BYTES) return false;
  }
  return true;
}

class SearchKernel {
  private readonly kernel = new Kernel<Exports>('search');
  private readonly bytes = new Uint8Array(this.kernel.reserve(TEXT + RUN_BYTES + SLACK));
  private readonly spans = new Int32Array(this.bytes.buffer, SPANS, 3 * RUN_ROWS);
  private readonly rows = new Int32Array(this.bytes.buffer, ROWS, RUN_ROWS);

  /** `passed` holds `size` rows counted from `from`, none of them NULL. It is left with those that the search finds. */
  select(column: BytesColumn, search: TextSearch, from: number, passed: Int32Array, size: number): number {
    this.bytes.set(search.pattern, PATTERN);
    let count = 0;
    for (let done = 0; done < size; ) {
      const run = this.loadRun(column, from, passed.subarray(done, Math.min(done + RUN_ROWS, size)));
      const found = this.kernel.exports.selectFitting(SPANS, run, PATTERN, !search.isNegated, ROWS);
      copyArray(this.rows.subarray(0, found), passed, count);
      count += found;
      done += run;
    }
    return count;
  }

  /** Copies in the texts of as many of the first rows as lie close together, and says how many those are. */
  private loadRun({ data, starts, ends }: BytesColumn, from: number, rows: Int32Array): number {
    const { spans } = this;
    const first = starts[from + rows[0]];
    let last = first;
    let size = 0;
    for (; size < rows.length; size++) {
      const start = starts[from + rows[size]];
      const end = ends[from + rows[size]];
      if (start < first || start - last > MOST_GAP_BYTES || end - first > RUN_BYTES) break;
      spans[3 * size] = rows[size];
      spans[3 * size + 1] = start - first + TEXT;
      spans[3 * size + 2] = end - first + TEXT;
      last = Math.max(last, end);
    }
    copyArray(data.subarray(first, last), this.bytes, TEXT);
    return size;
  }
}

let instance: SearchKernel | undefined;

export function searchKernel(): SearchKernel {
  instance ??= new SearchKernel();
  return instance;
}
