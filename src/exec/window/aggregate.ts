// Any aggregate over every row's frame.
import type { Allocator } from '../../columnar/allocator.js';
import { BytesBuilder, createBuilder } from '../../columnar/builder.js';
import type { Batch, Column } from '../../columnar/column.js';
import { identityOf } from '../../columnar/compare.js';
import { valueAt } from '../../columnar/read.js';
import type { DataType } from '../../columnar/types.js';
import type { Row, Value } from '../../columnar/values.js';
import type { Accumulator, AggregateOverload, Body, CallSite } from '../../functions/define.js';
import { countFrames, type FoldInput, type FrameFold, foldFrames } from './folds.js';
import { type Frames, isSameFrameAsBefore } from './frames.js';
import { columnOfOperand, readerOf, sortOrderOf } from './operands.js';
import { itemFrames, selectRows } from './selection.js';
import type { CallSpec } from './spec.js';
import { StateTree } from './state-tree.js';

export interface AggregateTask {
  readonly batch: Batch;
  readonly call: CallSpec;
  readonly overload: AggregateOverload;
  readonly site: CallSite;
}

/** Gives the aggregate of a row's frame. It is called for rows in order. */
type FrameReader = (row: number) => Value;

export function aggregateFrames(task: AggregateTask, rowFrames: Frames, allocator: Allocator): Column {
  const { batch, call, overload, site } = task;
  const folds = call.distinct || overload.folds?.of.includes('squares') ? undefined : overload.folds;
  const firstArgument = call.args.slice(0, call.ignoreNulls || folds ? 1 : 0);
  const selection = selectRows(batch, overload.acceptsNulls ? firstArgument : call.args, call.filter);
  const input = {
    length: batch.length,
    frames: itemFrames(rowFrames, selection),
    rowOfItem: selection.rowOfItem,
    allocator,
  };
  if (folds === undefined) return columnOfFrames(site.type, input, accumulatingReader(task, input));

  const results = folds.of.map((fold) =>
    fold === 'count'
      ? countFrames(input)
      : foldFrames(fold as FrameFold, { column: columnOfOperand(batch, call.args[0]), type: call.args[0].type }, input),
  );
  if (folds.finish === undefined && results[0].column.form !== 'object') return results[0].column;
  const finish: Body = folds.finish?.(site) ?? ((value: Value) => value);
  const values: Value[] = results.map(() => null);
  return columnOfFrames(site.type, input, (row) => {
    for (let fold = 0; fold < results.length; fold++)
      values[fold] = valueAt(results[fold].column, results[fold].type, row);
    return finish(...values);
  });
}

function columnOfFrames(type: DataType, { length, frames, allocator }: FoldInput, read: FrameReader): Column {
  const builder = createBuilder(type, length, allocator);
  let value: Value = null;
  for (let row = 0; row < length; row++) {
    const isRepeat = isSameFrameAsBefore(frames, row);
    if (!isRepeat) value = read(row);
    if (isRepeat && value !== null && builder instanceof BytesBuilder) {
      // Copying is quicker than writing a numeric's digits again.
      builder.setBytes(row, builder.data, builder.offsets[row - 1], builder.offsets[row]);
    } else {
      builder.set(row, value);
    }
  }
  return builder.finish();
}

function accumulatingReader(
  { batch, call, overload, site }: AggregateTask,
  { frames, rowOfItem }: FoldInput,
): FrameReader {
  const readers = call.args.map((operand) => readerOf(batch, operand));
  const argumentsOf = (item: number): Row => readers.map((read) => read(rowOfItem[item]));
  const plain = overload.prepare(site);
  const accumulator = call.distinct ? withoutDuplicates(plain, call) : plain;
  if (call.orderBy.length === 0) return incrementalReader(accumulator, argumentsOf, frames);

  const order = sortOrderOf(batch, call.orderBy);
  return (row) => {
    const items = frames.flatMap(({ starts, ends }) =>
      Array.from({ length: ends[row] - starts[row] }, (_, at) => starts[row] + at),
    );
    items.sort((a, b) => order(rowOfItem[a], rowOfItem[b]));
    return accumulator.finish(
      items.reduce((state, item) => accumulator.add(state, argumentsOf(item)), accumulator.create()),
    );
  };
}

function withoutDuplicates(inner: Accumulator, { args }: CallSpec): Accumulator<{ seen: Set<string>; state: unknown }> {
  return {
    create: () => ({ seen: new Set(), state: inner.create() }),
    add: (outer, values) => {
      const identity = values.map((value, index) => identityOf(value, args[index].type)).join();
      if (!outer.seen.has(identity)) outer.state = inner.add(outer.state, values);
      outer.seen.add(identity);
      return outer;
    },
    finish: ({ state }) => inner.finish(state),
  };
}

/** A frame that only grew keeps its state. One that lost rows is made again, from a tree if the states can merge. */
function incrementalReader(accumulator: Accumulator, argumentsOf: (item: number) => Row, frames: Frames): FrameReader {
  const addEach = (initial: unknown, start: number, end: number): unknown => {
    let state = initial;
    for (let item = start; item < end; item++) state = accumulator.add(state, argumentsOf(item));
    return state;
  };
  const tree = accumulator.merge && new StateTree(accumulator as Required<Accumulator>, argumentsOf);
  const addOverlapping: typeof addEach = tree ? (state, start, end) => tree.addRange(state, start, end) : addEach;
  if (frames.length > 1) {
    return (row) =>
      accumulator.finish(
        frames.reduce((state, { starts, ends }) => addOverlapping(state, starts[row], ends[row]), accumulator.create()),
      );
  }

  const [{ starts, ends }] = frames;
  let state = accumulator.create();
  let [heldStart, heldEnd] = [0, 0];
  return (row) => {
    const [start, end] = [starts[row], ends[row]];
    if (start === heldStart && end >= heldEnd) state = addEach(state, heldEnd, end);
    else state = (start < heldEnd ? addOverlapping : addEach)(accumulator.create(), start, end);
    heldStart = start;
    heldEnd = end;
    return accumulator.finish(state);
  };
}
