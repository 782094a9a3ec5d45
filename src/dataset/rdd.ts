// A lazy view of a Dataset's partitions as plain arrays. Its values need no encoder, and the optimizer sees none of it.
import { requireSynchronous } from './lambdas/calling.js';
import { collectAll, guarded, mapChunks } from './steps/streams.js';
import type { ActionOptions } from './values.js';

export class Rdd<T> {
  /** @internal */
  constructor(
    private readonly partitions: (options?: ActionOptions) => AsyncIterable<T[]>,
    /** A line for this one, and for each that it is made from. */
    private readonly lineage: readonly string[],
  ) {}

  map<U>(map: (value: T) => U): Rdd<U> {
    return this.derive('map', map, (values) => values.map((value) => map(value)));
  }

  filter(keep: (value: T) => boolean): Rdd<T> {
    return this.derive('filter', keep, (values) => values.filter((value) => keep(value)));
  }

  flatMap<U>(expand: (value: T) => Iterable<U>): Rdd<U> {
    return this.derive('flatMap', expand, (values) => values.flatMap((value) => [...expand(value)]));
  }

  mapPartitions<U>(map: (values: T[]) => Iterable<U>): Rdd<U> {
    return this.derive('mapPartitions', map, (values) => [...map(values)]);
  }

  collect(options?: ActionOptions): Promise<T[]> {
    return collectAll(this.partitions(options));
  }

  async count(options?: ActionOptions): Promise<number> {
    let count = 0;
    for await (const values of this.partitions(options)) count += values.length;
    return count;
  }

  toDebugString(): string {
    return this.lineage.join('\n |  ');
  }

  private derive<U>(name: string, closure: unknown, map: (values: T[]) => U[]): Rdd<U> {
    requireSynchronous(closure, name);
    return new Rdd(
      (options) => mapChunks(this.partitions(options), (values) => guarded(name, () => map(values))),
      [`MapPartitionsRDD[${this.lineage.length}] at ${name}`, ...this.lineage],
    );
  }
}
