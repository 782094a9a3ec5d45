// Cuts what a stage reads into the inputs of its tasks.
import { wide } from '../../columnar/wide.js';
import type { Predicate } from '../../connectors/source.js';
import type { Range, Scan } from '../../planner/physical/physical.js';
import type { Stage } from '../codegen/stage.js';
import { isLoaded, narrowPiece, type Piece, rowsIn } from '../memory/piece.js';
import type { JoinTable, KeySet } from '../operators/join-table.js';
import type { TaskInput } from '../threads/task.js';

const TASK_ROWS = 64 * 1024;
const RANGE_TASK_ROWS = 512 * 1024;

export function inputOfPieces(pieces: readonly Piece[]): TaskInput {
  return { kind: 'pieces', pieces, rows: rowsIn(pieces) };
}

/** Large pieces are cut, and small ones taken together. The more a row multiplies, the fewer go into a task. */
export function* inputsOfPieces(pieces: readonly Piece[], fanOut: number): Generator<TaskInput> {
  const taskRows = rowsPerTask(TASK_ROWS, fanOut);
  let taken: Piece[] = [];
  let rows = 0;
  for (const piece of pieces) {
    const length = piece.to - piece.from;
    // Each task would have to load all of a packed or spilled piece.
    const step = isLoaded(piece.batch) ? taskRows : length;
    for (let from = 0; from < length; from += step) {
      const to = Math.min(from + step, length);
      taken.push(narrowPiece(piece, from, to));
      rows += to - from;
      if (2 * rows < taskRows) continue;
      yield inputOfPieces(taken);
      taken = [];
      rows = 0;
    }
  }
  if (rows > 0) yield inputOfPieces(taken);
}

function lengthOf({ start, end, step }: Range): bigint {
  const stride = BigInt(step);
  return (BigInt(end) - BigInt(start) + stride - (stride > 0n ? 1n : -1n)) / stride;
}

export function countTasksOfRange(range: Range, fanOut: number): number {
  return Math.max(Math.ceil(Number(lengthOf(range)) / rowsPerTask(RANGE_TASK_ROWS, fanOut)), 0);
}

export function* inputsOfRange(range: Range, fanOut: number): Generator<TaskInput> {
  const { output, start, step } = range;
  const stride = BigInt(step);
  const count = lengthOf(range);
  const taskRows = BigInt(rowsPerTask(RANGE_TASK_ROWS, fanOut));
  for (let done = 0n; done < count; done += taskRows) {
    const rows = Number(count - done < taskRows ? count - done : taskRows);
    yield { kind: 'range', type: output[0].type, start: wide(BigInt(start) + done * stride), step, rows };
  }
}

function rowsPerTask(most: number, fanOut: number): number {
  return Math.max(most >> 5, Math.floor(most / fanOut));
}

/** The range of each key set is offered to the source, which may skip whole splits by it. */
export async function inputsOfScan(scan: Scan, keySets: readonly (KeySet | null)[]): Promise<TaskInput[]> {
  const { source, output } = scan;
  const ranges = scan.keyFilters.flatMap((filter, index): Predicate[] => {
    const keySet = keySets[index];
    const column = scan.request.columns[output.findIndex(({ id }) => id === filter.column.id)];
    if (!keySet) return [];
    return [
      { kind: 'compare', column, operator: '>=', value: keySet.min },
      { kind: 'compare', column, operator: '<=', value: keySet.min + keySet.span },
    ];
  });
  const filters = [...scan.request.filters, ...ranges.filter((range) => source.pushdown(range) !== 'none')];
  const request = { ...scan.request, filters };
  const mayBlock = !source.isFiles && source.format !== 'memory';
  const splits = await source.splits(request);
  const { format, read } = source;
  return splits.map((split) => ({ kind: 'split', format, read, split, request, mayBlock, rows: split.rows }));
}

/** Bounds on how many rows the stage's loops visit for each input row. */
export function fanOutOf({ operators, joins }: Stage, tables: readonly JoinTable[]): { least: number; most: number } {
  let least = 1;
  let chained = 1;
  for (const operator of operators) {
    if (operator.kind === 'Expand') least *= operator.projections.length;
  }
  for (const [index, { rows, chain }] of tables.entries()) {
    if (joins[index].keys.length === 0) least *= Math.max(rows, 1);
    else if (chain !== null) chained *= rows;
  }
  return { least, most: least * chained };
}
