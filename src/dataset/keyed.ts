// A Dataset after `groupByKey`.
import { type Column, selectItem } from './columns/column.js';
import { count } from './columns/functions.js';
import type { CheckAll, Columns, Flatten, Selected } from './columns/rows.js';
import type { Dataset } from './dataset.js';
import { type Codec, inferCodec, widenCodec } from './encoders/codec.js';
import { type Encoder, t } from './encoders/encoder.js';
import { type Layout, layoutOf, orNull, recordOf } from './encoders/layout.js';
import { requireSynchronous } from './lambdas/calling.js';
import { type Plan, planOfChain, requireSameSession } from './plan.js';
import { appendStep, type TypedOperation } from './steps/closures.js';
import { aggregateByKeyStep, interleaveStep, replaceValuesStep, sortByKeyStep } from './steps/keyed.js';

interface Group<K, V> {
  readonly key: K;
  readonly values: V[];
}

/** Keys are equal as in SQL, so objects by their content. A closure gets a group as an array, in no promised order. */
export class KeyedDataset<K, V> {
  /** @internal */
  constructor(
    /** Its step has the key as a last column, which its layout leaves out. */
    private readonly plan: Plan,
    private readonly wrap: <U>(plan: Plan) => Dataset<U>,
    private readonly key: Codec,
  ) {}

  /** Aggregates over the columns of the values. */
  agg<const C extends readonly Column[]>(
    ...aggregates: C & CheckAll<C, Columns<V>>
  ): Dataset<Flatten<{ key: K } & Selected<C[number], Columns<V>>>> {
    return this.aggregate(aggregates);
  }

  count(): Dataset<{ key: K; count: bigint }> {
    return this.aggregate([count().as('count')]);
  }

  mapValues<W>(map: (value: V) => NoInfer<W>, encoder: Encoder<W>): KeyedDataset<K, W> {
    const { codec } = encoder;
    requireSynchronous(map, 'mapValues');
    const layout = layoutOf(codec);
    const step = replaceValuesStep(appendStep(this.plan.step, this.plan.layout, 1, map, codec), layout);
    return new KeyedDataset({ runtime: this.plan.runtime, step, layout }, this.wrap, this.key);
  }

  mapGroups<U>(map: (key: K, values: V[]) => NoInfer<U>, encoder: Encoder<U>): Dataset<U> {
    const { codec } = encoder;
    requireSynchronous(map, 'mapGroups');
    const apply = ({ key, values }: Group<K, V>): U => map(key, values);
    return this.overGroups(this.plan, { kind: 'map', title: 'MapGroups', apply, result: () => codec }, layoutOf(codec));
  }

  flatMapGroups<U>(expand: (key: K, values: V[]) => Iterable<NoInfer<U>>, encoder: Encoder<U>): Dataset<U> {
    const { codec } = encoder;
    requireSynchronous(expand, 'flatMapGroups');
    const apply = ({ key, values }: Group<K, V>): Iterable<U> => expand(key, values);
    return this.overGroups(
      this.plan,
      { kind: 'flatMap', title: 'MapGroups', apply, result: () => codec },
      layoutOf(codec),
    );
  }

  reduceGroups(combine: (left: V, right: V) => V): Dataset<{ key: K; value: V }> {
    requireSynchronous(combine, 'reduceGroups');
    const apply = ({ key, values }: Group<K, V>): unknown => ({
      key,
      value: values.reduce((left, right) => combine(left, right)),
    });
    const layout = recordOf({ key: layoutOf(this.key), value: this.plan.layout });
    return this.overGroups(this.plan, { kind: 'map', title: 'MapGroups', apply }, layout);
  }

  /** Calls `expand` once for each key that either side has. */
  cogroup<W, U>(
    other: KeyedDataset<K, W>,
    expand: (key: K, left: V[], right: W[]) => Iterable<NoInfer<U>>,
    encoder: Encoder<U>,
  ): Dataset<U> {
    const { codec } = encoder;
    requireSynchronous(expand, 'cogroup');
    const left = this.plan;
    const right = requireSameSession(this.plan, other.plan);
    const both = {
      runtime: left.runtime,
      step: interleaveStep([left.step, right.step], [left.layout, right.layout]),
      layout: recordOf({ left: orNull(left.layout), right: orNull(right.layout), isLeft: layoutOf(t.boolean.codec) }),
    };
    const apply = ({ key, values }: Group<K, { left: V; right: W; isLeft: boolean }>): Iterable<U> => {
      const lefts = values.filter((value) => value.isLeft).map((value) => value.left);
      const rights = values.filter((value) => !value.isLeft).map((value) => value.right);
      return expand(key, lefts, rights);
    };
    return this.overGroups(both, { kind: 'flatMap', title: 'CoGroup', apply, result: () => codec }, layoutOf(codec));
  }

  private aggregate<U>(aggregates: readonly Column[]): Dataset<U> {
    const codecFor: Layout['codecFor'] = (type) => {
      const row = inferCodec(type, false);
      return { ...row, children: row.children.with(0, widenCodec(this.key, row.children[0].type)) };
    };
    const step = aggregateByKeyStep(this.plan.step, aggregates.map(selectItem));
    return this.wrap({ runtime: this.plan.runtime, step, layout: { isRecord: true, codecFor } });
  }

  private overGroups<U>({ runtime, step, layout }: Plan, operation: TypedOperation, result: Layout): Dataset<U> {
    const chain = { input: sortByKeyStep(step), layout, key: this.key, operations: [operation] };
    return this.wrap(planOfChain(runtime, chain, result));
  }
}
