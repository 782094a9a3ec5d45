// What a window function sees of one partition.
import type { Value } from '../../columnar/values.js';
import type { WindowPartition } from '../../functions/define.js';
import type { Frames } from './frames.js';
import type { Layout } from './layout.js';
import { readerOf } from './operands.js';
import { itemFrames, type Selection, selectRows } from './selection.js';
import type { CallSpec } from './spec.js';

/** One object serves every partition of a batch in turn. Frames are found only if the function asks for them. */
export class PartitionCursor implements WindowPartition {
  first = 0;
  size = 0;
  ignoreNulls: boolean;
  private readonly readers: readonly ((row: number) => Value)[];
  private foundSelection: Selection | undefined;
  private foundFrames: Frames | undefined;

  constructor(
    private readonly layout: Layout,
    private readonly call: CallSpec,
    private readonly findFrames: () => Frames,
  ) {
    this.ignoreNulls = call.ignoreNulls;
    this.readers = call.args.map((operand) => readerOf(layout.batch, operand));
  }

  moveTo(partition: number): void {
    const { starts } = this.layout.partitions;
    this.first = starts[partition];
    this.size = starts[partition + 1] - this.first;
  }

  argument(index: number, row: number): Value {
    return this.readers[index](this.first + row);
  }

  peerStart(row: number): number {
    const { starts, runOfRow } = this.layout.peers;
    return starts[runOfRow[this.first + row]] - this.first;
  }

  peerEnd(row: number): number {
    const { starts, runOfRow } = this.layout.peers;
    return starts[runOfRow[this.first + row] + 1] - this.first;
  }

  peerGroup(row: number): number {
    const { runOfRow } = this.layout.peers;
    return runOfRow[this.first + row] - runOfRow[this.first];
  }

  rowAfter(row: number, offset: number): number {
    let target = row + offset;
    if (this.ignoreNulls && offset !== 0) {
      const { rowOfItem, itemsBefore } = this.selection;
      const at = this.first + row;
      const item = offset < 0 ? itemsBefore[at] + offset : itemsBefore[at + 1] + offset - 1;
      target = item >= 0 && item < rowOfItem.length ? rowOfItem[item] - this.first : -1;
    }
    return target >= 0 && target < this.size ? target : -1;
  }

  frameRow(row: number, nth: number): number {
    const { selection } = this;
    this.foundFrames ??= itemFrames(this.findFrames(), selection);
    const frames = this.foundFrames;
    const at = this.first + row;
    let toSkip = Math.abs(nth) - 1;
    for (let part = 0; part < frames.length; part++) {
      const { starts, ends } = frames[nth > 0 ? part : frames.length - 1 - part];
      const size = ends[at] - starts[at];
      if (toSkip < size) return selection.rowOfItem[nth > 0 ? starts[at] + toSkip : ends[at] - 1 - toSkip] - this.first;
      toSkip -= size;
    }
    return -1;
  }

  private get selection(): Selection {
    this.foundSelection ??= selectRows(this.layout.batch, this.call.args.slice(0, this.ignoreNulls ? 1 : 0));
    return this.foundSelection;
  }
}
