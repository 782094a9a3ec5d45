import { isDeepStrictEqual } from 'node:util';
import type { Allocator } from '../../columnar/allocator.js';
import { createBuilder } from '../../columnar/builder.js';
import type { Batch, Column } from '../../columnar/column.js';
import type { AggregateOverload, CallSite, FunctionContext, WindowOverload } from '../../functions/define.js';
import { overloadById } from '../../functions/registry.js';
import { aggregateFrames } from './aggregate.js';
import { type Frames, framesOf } from './frames.js';
import { Layout } from './layout.js';
import { PartitionCursor } from './partition.js';
import type { FrameSpec, WindowSpec } from './spec.js';

/**
 * A column for each call. `sorted` holds whole partitions, in the order of their keys and then of the window's.
 * A result's text may point into the bytes of `sorted`.
 */
export function evaluateWindows(
  sorted: Batch,
  spec: WindowSpec,
  context: FunctionContext,
  allocator: Allocator,
): Column[] {
  if (sorted.length === 0) return spec.calls.map(({ type }) => createBuilder(type, 0, allocator).finish());
  const layout = new Layout(sorted, spec);
  let last: { frame: FrameSpec; frames: Frames } | undefined;
  const framesFor = (frame: FrameSpec): Frames => {
    if (last === undefined || !isDeepStrictEqual(last.frame, frame)) last = { frame, frames: framesOf(layout, frame) };
    return last.frames;
  };

  return spec.calls.map((call) => {
    const site: CallSite = { args: call.args, type: call.type, context };
    if (call.kind === 'aggregate') {
      const overload = overloadById(call.overloadId) as AggregateOverload;
      return aggregateFrames({ batch: sorted, call, overload, site }, framesFor(call.frame), allocator);
    }
    const begin = (overloadById(call.overloadId) as WindowOverload).prepare(site);
    const cursor = new PartitionCursor(layout, call, () => framesFor(call.frame));
    const builder = createBuilder(call.type, sorted.length, allocator);
    for (let partition = 0; partition < layout.partitions.count; partition++) {
      cursor.moveTo(partition);
      const valueAtRow = begin(cursor);
      for (let row = 0; row < cursor.size; row++) builder.set(cursor.first + row, valueAtRow(row));
    }
    return builder.finish();
  });
}
