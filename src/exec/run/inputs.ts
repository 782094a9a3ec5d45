// Cuts what a stage reads into the inputs of its tasks.
import { heapAllocator } from '../../columnar/allocator.js';
import type { Batch } from '../../columnar/column.js';
import type { DataType } from '../../columnar/types.js';
import { wide } from '../../columnar/wide.js';
import type { Predicate } from '../../connectors/source.js';
import type { Range, Scan } from '../../planner/physical/physical.js';
import type { KeySet } from '../operators/join-table.js';
import { PARTITIONS, partitionBatch } from '../operators/partition.js';
import type { Output } from '../operators/sink.js';
import type { Slice, TaskInput } from '../threads/task.js';

const TASK_ROWS = 64 * 1024;
const RANGE_TASK_ROWS = 512 * 1024;

export const wholeBatch = (batch: Batch): Slice => ({ batch, from: 0, to: batch.length });

export function inputOfSlices(slices: readonly Slice[]): TaskInput {
  return { kind: 'slices', slices, rows: slices.reduce((rows, { from, to }) => rows + to - from, 0) };
}

/** Large batches are cut, and small ones taken together. The more a row may multiply, the fewer go into a task. */
export function* inputsOfBatches(batches: readonly Batch[], fanOut: number): Generator<TaskInput> {
  const taskRows = rowsPerTask(TASK_ROWS, fanOut);
  let slices: Slice[] = [];
  let rows = 0;
  for (const batch of batches) {
    for (let from = 0; from < batch.length; from += taskRows) {
      const to = Math.min(from + taskRows, batch.length);
      slices.push({ batch, from, to });
      rows += to - from;
      if (2 * rows < taskRows) continue;
      yield inputOfSlices(slices);
      slices = [];
      rows = 0;
    }
  }
  if (rows > 0) yield inputOfSlices(slices);
}

export function* inputsOfRange({ output, start, end, step }: Range, fanOut: number): Generator<TaskInput> {
  const stride = BigInt(step);
  const count = (BigInt(end) - BigInt(start) + stride - (stride > 0n ? 1n : -1n)) / stride;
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
  return splits.map((split) => ({ kind: 'split', format: source.format, split, request, mayBlock, rows: split.rows }));
}

/** The rows of each partition that has any. If all outputs are small, they stay together as one. */
export function partitionsOf(outputs: readonly Output[], types: readonly DataType[]): Slice[][] {
  if (outputs.every((output) => !output.bounds)) return [outputs.map((output) => wholeBatch(output.batch))];
  const partitioned = outputs.map(({ batch, bounds }) =>
    bounds ? { batch, bounds } : partitionBatch(batch, types, heapAllocator),
  );
  const partitions = Array.from({ length: PARTITIONS }, (_, partition) =>
    partitioned
      .map(({ batch, bounds }) => ({ batch, from: bounds[partition], to: bounds[partition + 1] }))
      .filter(({ from, to }) => from < to),
  );
  return partitions.filter((slices) => slices.length > 0);
}
