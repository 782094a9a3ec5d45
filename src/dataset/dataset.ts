// The transformations of a Dataset. Each gives a new one, and reads nothing.
import { invalidParameter, unsupported } from '../common/errors.js';
import { parseExpression } from '../sql/parse.js';
import { Actions } from './actions.js';
import {
  Column,
  type ColumnOrName,
  columnNode,
  type SortOrder,
  selectItem,
  sortItem,
  type TermOf,
} from './columns/column.js';
import { expr } from './columns/functions.js';
import type * as Rows from './columns/rows.js';
import type {
  Check,
  CheckAll,
  CheckCondition,
  ColumnName,
  Columns,
  IfTyped,
  JoinType,
  Selected,
} from './columns/rows.js';
import { identifier } from './columns/syntax.js';
import type { Own, ValueOf } from './columns/terms.js';
import type { Encoder } from './encoders/encoder.js';
import { type Layout, layoutOf, orNull, ROWS, recordOf } from './encoders/layout.js';
import { GroupedDataset } from './grouped.js';
import { KeyedDataset } from './keyed.js';
import { requireSynchronous } from './lambdas/calling.js';
import { type Plan, requireSameSession, withClosure } from './plan.js';
import { aggregateStep, describeStep, type Grouping } from './steps/aggregate.js';
import { appendStep } from './steps/closures.js';
import { joinStep, joinTypeOf, pairsStep, type SetOperator, setStep, unionByNameStep } from './steps/combine.js';
import { dropMissingStep, fillAllStep, fillEachStep } from './steps/missing.js';
import * as steps from './steps/relational.js';
import { cacheStep } from './steps/sources.js';
import type { Step } from './steps/step.js';
import type { Literal, Row } from './values.js';

export type DataFrame = Dataset<Row>;

/** The names are only there for editors to offer. */
type Choice<T> = ColumnName<T> | (string & {}) | Column;
type Keys<T, C extends readonly unknown[]> = Selected<C[number], Columns<T>>;
type JoinResult<T, U, How, Names extends PropertyKey = never> = Dataset<
  How extends 'semi' | 'anti' ? T : Rows.Joined<Columns<T>, Columns<U>, How, Names>
>;

/** As in Spark, NaN is missing too. */
export interface MissingValues<T> {
  /** Drops the rows in which any, or all, of the columns are missing. */
  drop(how?: 'any' | 'all', columns?: readonly ColumnName<T>[]): Dataset<T>;
  /** Fills those of the columns that hold the value's kind: numbers, strings or booleans. */
  fill(value: number | bigint | string | boolean, columns?: readonly ColumnName<T>[]): Dataset<T>;
  fill(values: { readonly [Name in ColumnName<T>]?: Literal }): Dataset<T>;
}

const wrap = <U>(plan: Plan): Dataset<U> => new Dataset(plan);

export class Dataset<T> extends Actions<T> {
  /** Keeps the columns that the encoder names. A cast that could lose something unseen is refused. */
  as<U>(encoder: Encoder<U>): Dataset<U> {
    const { codec } = encoder;
    return this.derive(steps.conformStep(this.plan.step, codec), layoutOf(codec));
  }

  /** The same rows without their type, and with new names if any are given. */
  toDF(...names: string[]): DataFrame {
    return this.derive(names.length > 0 ? steps.renameAllStep(this.plan.step, names) : this.plan.step, ROWS);
  }

  /** After it, `col('name.column')` tells this Dataset's columns from another's. */
  alias(name: string): Dataset<T> {
    return this.derive(steps.aliasStep(this.plan.step, name));
  }

  /** This Dataset's own column, even after a join with one that has the same name. */
  col<Name extends ColumnName<T>>(name: Name): Column<Own<Name, Columns<T>[Name]>, Name> {
    return new Column(steps.columnOfStep(this.plan.step, name));
  }

  select<const C extends readonly Choice<T>[]>(
    ...columns: C & CheckAll<C, Columns<T>>
  ): Dataset<IfTyped<Columns<T>, Keys<T, C>>> {
    return this.derive(steps.projectStep(this.plan.step, columns.map(selectItem)), ROWS);
  }

  selectExpr(...expressions: string[]): DataFrame {
    return this.derive(steps.projectStep(this.plan.step, expressions.map(expr).map(selectItem)), ROWS);
  }

  /** Takes a function, a condition in Spark's SQL, or a Column. */
  filter(condition: ((value: T) => boolean) | string): Dataset<T>;
  filter<C extends Column>(condition: C & CheckCondition<C, Columns<T>>): Dataset<T>;
  filter(condition: ((value: T) => boolean) | string | Column): Dataset<T> {
    if (typeof condition === 'function') {
      return wrap(withClosure(this.plan, { kind: 'filter', title: 'TypedFilter', apply: condition }));
    }
    const node = typeof condition === 'string' ? parseExpression(condition, 'spark') : columnNode(condition);
    return this.derive(steps.filterStep(this.plan.step, node));
  }

  /** Adds a column, or replaces the one of that name. */
  withColumn<Name extends string, C extends Column>(
    name: Name,
    column: C & Check<C, Columns<T>>,
  ): Dataset<IfTyped<Columns<T>, Omit<Columns<T>, Name> & Record<Name, ValueOf<TermOf<C>, Columns<T>>>>> {
    return this.derive(steps.withColumnStep(this.plan.step, name, columnNode(column)), ROWS);
  }

  withColumnRenamed<From extends ColumnName<T>, To extends string>(
    from: From,
    to: To,
  ): Dataset<IfTyped<Columns<T>, Omit<Columns<T>, From> & Record<To, Columns<T>[From]>>> {
    return this.derive(steps.renameStep(this.plan.step, from, to), ROWS);
  }

  /** A Column drops just itself, which leaves the other of two with one name. */
  drop<Name extends ColumnName<T>>(...names: Name[]): Dataset<IfTyped<Columns<T>, Omit<Columns<T>, Name>>>;
  drop(...columns: Column[]): DataFrame;
  drop(...columns: ColumnOrName[]): unknown {
    const dropped = columns.map((column) => (typeof column === 'string' ? column : columnNode(column)));
    return this.derive(steps.dropStep(this.plan.step, dropped), ROWS);
  }

  /** On columns that both sides have, which then appear once, or on a condition. */
  join<U, const Name extends ColumnName<T> & ColumnName<U>, How extends JoinType = 'inner'>(
    other: Dataset<U>,
    using: Name | readonly Name[],
    how?: How,
  ): JoinResult<T, U, How, Name>;
  join<U, C extends Column, How extends JoinType = 'inner'>(
    other: Dataset<U>,
    on: C & CheckCondition<C, Rows.Both<Columns<T>, Columns<U>>>,
    how?: How,
  ): JoinResult<T, U, How>;
  join<U>(other: Dataset<U>, on: Column | string | readonly string[], how: JoinType = 'inner'): unknown {
    const condition = on instanceof Column ? { on: on.node } : { using: [on].flat().map(identifier) };
    const step = joinStep(this.plan.step, this.stepOf(other), { type: joinTypeOf(how), ...condition });
    return this.derive(step, how === 'semi' || how === 'anti' ? this.plan.layout : ROWS);
  }

  crossJoin<U>(other: Dataset<U>): JoinResult<T, U, 'inner'> {
    return this.derive(joinStep(this.plan.step, this.stepOf(other), { type: 'cross' }), ROWS);
  }

  /** Gives pairs of whole values, in the columns `_1` and `_2`. */
  joinWith<U, C extends Column, How extends Exclude<JoinType, 'semi' | 'anti'> = 'inner'>(
    other: Dataset<U>,
    on: C & CheckCondition<C, Rows.Both<Columns<T>, Columns<U>> & { _1: T; _2: U }>,
    how?: How,
  ): Dataset<Rows.Pair<T, U, How>> {
    const type = joinTypeOf(how ?? 'inner', ['inner', 'left', 'right', 'full']);
    const left = this.plan.layout;
    const right = other.plan.layout;
    const step = pairsStep([this.plan.step, this.stepOf(other)], [left, right], { type, on: columnNode(on) });
    const _1 = type === 'right' || type === 'full' ? orNull(left) : left;
    const _2 = type === 'left' || type === 'full' ? orNull(right) : right;
    return this.derive(step, recordOf({ _1, _2 }));
  }

  groupBy<const C extends readonly Choice<T>[]>(
    ...keys: C & CheckAll<C, Columns<T>>
  ): GroupedDataset<Columns<T>, Keys<T, C>> {
    return this.grouped('GroupBy', keys);
  }

  rollup<const C extends readonly Choice<T>[]>(
    ...keys: C & CheckAll<C, Columns<T>>
  ): GroupedDataset<Columns<T>, Rows.Nullable<Keys<T, C>>> {
    return this.grouped('Rollup', keys);
  }

  cube<const C extends readonly Choice<T>[]>(
    ...keys: C & CheckAll<C, Columns<T>>
  ): GroupedDataset<Columns<T>, Rows.Nullable<Keys<T, C>>> {
    return this.grouped('Cube', keys);
  }

  /** Aggregates all rows as one group. */
  agg<const C extends readonly Column[]>(
    ...aggregates: C & CheckAll<C, Columns<T>>
  ): Dataset<IfTyped<Columns<T>, Keys<T, C>>> {
    return this.derive(aggregateStep(this.plan.step, { kind: 'GroupBy', keys: [] }, aggregates.map(selectItem)), ROWS);
  }

  orderBy<const C extends readonly (Choice<T> | SortOrder)[]>(...keys: C & CheckAll<C, Columns<T>>): Dataset<T> {
    return this.derive(steps.sortStep(this.plan.step, keys.map(sortItem)));
  }

  limit(count: number): Dataset<T> {
    return this.derive(steps.limitStep(this.plan.step, 'limit', count));
  }

  offset(count: number): Dataset<T> {
    return this.derive(steps.limitStep(this.plan.step, 'offset', count));
  }

  distinct(): Dataset<T> {
    return this.dropDuplicates();
  }

  /** Keeps one row, any one, of those that agree in these columns. */
  dropDuplicates(...columns: ColumnName<T>[]): Dataset<T> {
    return this.derive(steps.distinctStep(this.plan.step, columns));
  }

  /** Keeps duplicates, and matches columns by position. */
  union(other: Dataset<T>): Dataset<T> {
    return this.combine(other, { operator: 'union', all: true });
  }

  unionByName(other: Dataset<T>): Dataset<T>;
  unionByName<U>(other: Dataset<U>, options: { readonly allowMissingColumns: boolean }): DataFrame;
  unionByName<U>(other: Dataset<U>, options?: { readonly allowMissingColumns: boolean }): unknown {
    const step = unionByNameStep(this.plan.step, this.stepOf(other), options?.allowMissingColumns ?? false);
    return this.derive(step, options ? ROWS : this.plan.layout);
  }

  intersect(other: Dataset<T>): Dataset<T> {
    return this.combine(other, { operator: 'intersect', all: false });
  }

  intersectAll(other: Dataset<T>): Dataset<T> {
    return this.combine(other, { operator: 'intersect', all: true });
  }

  except(other: Dataset<T>): Dataset<T> {
    return this.combine(other, { operator: 'except', all: false });
  }

  exceptAll(other: Dataset<T>): Dataset<T> {
    return this.combine(other, { operator: 'except', all: true });
  }

  /** Keeps each row with this probability. The seed is drawn now, so every action samples alike. */
  sample(fraction: number, seed: number = Math.floor(Math.random() * 2 ** 31)): Dataset<T> {
    return this.derive(steps.sampleStep(this.plan.step, fraction, seed));
  }

  get na(): MissingValues<T> {
    const { step } = this.plan;
    return {
      drop: (how = 'any', columns) => this.derive(dropMissingStep(step, how, columns)),
      fill: (value: Literal | object, columns?: readonly string[]) =>
        this.derive(
          typeof value === 'object'
            ? fillEachStep(step, value as Record<string, Literal>)
            : fillAllStep(step, value, columns),
        ),
    };
  }

  /** The count, mean, standard deviation, least and greatest of columns of numbers or strings, as text. */
  describe(...columns: ColumnName<T>[]): DataFrame {
    return this.derive(describeStep(this.plan.step, columns), ROWS);
  }

  /** Sets how many partitions `mapPartitions` and `rdd` see. The engine divides all other work by itself. */
  repartition(count: number, ...columns: never[]): Dataset<T> {
    if (columns.length > 0 || typeof count !== 'number') throw unsupported('repartitioning by columns');
    if (!Number.isInteger(count) || count < 1) {
      throw invalidParameter(`there cannot be ${count} partitions`);
    }
    return wrap({ ...this.plan, partitions: count });
  }

  /** A Dataset that keeps its rows in memory from the first time that they are read. This one stays as it is. */
  cache(): Dataset<T> {
    return this.derive(cacheStep(this.plan.runtime, this.plan.step));
  }

  map<U>(map: (value: T) => NoInfer<U>, encoder: Encoder<U>): Dataset<U> {
    const { codec } = encoder;
    return wrap(withClosure(this.plan, { kind: 'map', title: 'MapElements', apply: map }, codec));
  }

  flatMap<U>(expand: (value: T) => Iterable<NoInfer<U>>, encoder: Encoder<U>): Dataset<U> {
    const { codec } = encoder;
    return wrap(withClosure(this.plan, { kind: 'flatMap', title: 'FlatMapElements', apply: expand }, codec));
  }

  /** A partition is a batch of some thousand rows, unless `repartition` says otherwise. */
  mapPartitions<U>(map: (values: T[]) => Iterable<NoInfer<U>>, encoder: Encoder<U>): Dataset<U> {
    const { codec } = encoder;
    const { partitions } = this.plan;
    return wrap(
      withClosure(this.plan, { kind: 'mapPartitions', title: 'MapPartitions', apply: map, partitions }, codec),
    );
  }

  groupByKey<K>(keyOf: (value: T) => NoInfer<K>, encoder: Encoder<K>): KeyedDataset<K, T> {
    const { codec } = encoder;
    requireSynchronous(keyOf, 'groupByKey');
    const { runtime, step, layout } = this.plan;
    return new KeyedDataset({ runtime, step: appendStep(step, layout, 0, keyOf, codec), layout }, wrap, codec);
  }

  private derive<U>(step: Step, layout: Layout = this.plan.layout): Dataset<U> {
    return wrap({ runtime: this.plan.runtime, step, layout, partitions: this.plan.partitions });
  }

  private stepOf<U>(other: Dataset<U>): Step {
    return requireSameSession(this.plan, other.plan).step;
  }

  private combine(other: Dataset<T>, operator: SetOperator): Dataset<T> {
    return this.derive(setStep(this.plan.step, this.stepOf(other), operator));
  }

  private grouped<R, G>(kind: Grouping['kind'], keys: readonly ColumnOrName[]): GroupedDataset<R, G> {
    return new GroupedDataset(this.plan, wrap, { kind, keys: keys.map(selectItem) });
  }
}
