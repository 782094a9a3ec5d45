// The states of an aggregate over blocks of 8, 64, 512... items, so that any range costs a few merges.
import type { Row } from '../../columnar/values.js';
import type { Accumulator } from '../../functions/define.js';

const FAN_OUT = 8;

export class StateTree {
  /** By the size of a block, then by its position. Each is made on first use. */
  private readonly blocks = new Map<number, unknown[]>();

  constructor(
    private readonly accumulator: Accumulator & Required<Pick<Accumulator, 'merge'>>,
    private readonly argumentsOf: (item: number) => Row,
  ) {}

  /**
   * Adds the items in order. The first is always added by itself: merging into an empty state may hand back the
   * block's own state, which the next step would then change.
   */
  addRange(initial: unknown, start: number, end: number): unknown {
    let state = initial;
    for (let item = start; item < end; ) {
      let size = 1;
      while (item > start && item % (size * FAN_OUT) === 0 && item + size * FAN_OUT <= end) size *= FAN_OUT;
      if (size === 1) state = this.accumulator.add(state, this.argumentsOf(item));
      else state = this.accumulator.merge(state, this.blockAt(item, size));
      item += size;
    }
    return state;
  }

  private blockAt(start: number, size: number): unknown {
    let states = this.blocks.get(size);
    if (states === undefined) {
      states = [];
      this.blocks.set(size, states);
    }
    states[start / size] ??= this.addRange(this.accumulator.create(), start, start + size);
    return states[start / size];
  }
}
