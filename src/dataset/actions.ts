// The half of a Dataset that runs it.
import type { Table } from 'apache-arrow';
import type { Batch } from '../columnar/column.js';
import { rowsOf } from '../columnar/read.js';
import { typeName } from '../columnar/types.js';
import { SqlError, SqlState } from '../common/errors.js';
import { call, nameParts, position, STAR } from './columns/syntax.js';
import { plainDecoderOf } from './encoders/decode.js';
import { codecOver, ROWS } from './encoders/layout.js';
import { requireSynchronous } from './lambdas/calling.js';
import { cellFormatterOf } from './output/cells.js';
import { drawSchema, drawTable } from './output/table.js';
import type { Plan } from './plan.js';
import { Rdd } from './rdd.js';
import { queryOver } from './runtime.js';
import { aggregateStep } from './steps/aggregate.js';
import { limitStep } from './steps/relational.js';
import { collectAll, repartitioned } from './steps/streams.js';
import type { ActionOptions } from './values.js';
import { Writer } from './writer.js';

export interface ShowOptions extends ActionOptions {
  /** How many characters a cell may have: 20 by default, and any number if false. */
  readonly truncate?: number | false;
}

export type ExplainMode = 'simple' | 'extended' | 'codegen';

export abstract class Actions<T> implements AsyncIterable<T> {
  /** @internal */
  constructor(/** @internal */ readonly plan: Plan) {}

  collect(options?: ActionOptions): Promise<T[]> {
    return collectAll(chunksOf<T>(this.plan, options));
  }

  async take(count: number, options?: ActionOptions): Promise<T[]> {
    return collectAll(chunksOf<T>({ ...this.plan, step: limitStep(this.plan.step, 'limit', count) }, options));
  }

  /** Undefined if there are no rows. */
  async first(options?: ActionOptions): Promise<T | undefined> {
    return (await this.take(1, options))[0];
  }

  async count(options?: ActionOptions): Promise<number> {
    const step = aggregateStep(this.plan.step, { kind: 'GroupBy', keys: [] }, [{ expression: call('count', STAR) }]);
    const [row] = await collectAll(chunksOf<object>({ ...this.plan, step, layout: ROWS }, options));
    return Number(Object.values(row)[0]);
  }

  /** Combines the values from the left. It is an error if there are none. */
  async reduce(combine: (left: T, right: T) => T, options?: ActionOptions): Promise<T> {
    requireSynchronous(combine, 'reduce');
    let reduced: { value: T } | undefined;
    for await (const values of chunksOf<T>(this.plan, options)) {
      for (const value of values) reduced = { value: reduced ? combine(reduced.value, value) : value };
    }
    if (reduced) return reduced.value;
    throw new SqlError(SqlState.cardinalityViolation, 'an empty Dataset cannot be reduced');
  }

  /** The query runs only a little ahead of the loop, and leaving the loop stops it. */
  async *values(options?: ActionOptions): AsyncGenerator<T, void, undefined> {
    for await (const values of chunksOf<T>(this.plan, options)) {
      for (const value of values) {
        options?.signal?.throwIfAborted();
        yield value;
      }
    }
  }

  [Symbol.asyncIterator](): AsyncIterator<T> {
    return this.values();
  }

  /** Unlike objects, it keeps microseconds. */
  async toArrow(options?: ActionOptions): Promise<Table> {
    const { toArrowTable } = await import('../columnar/arrow/to-arrow.js');
    return this.plan.runtime.withQuery(this.plan.step, options?.signal, async (execution) => {
      const batches: Batch[] = [];
      for await (const batch of execution.stream()) batches.push(batch);
      return toArrowTable(execution.schema, batches);
    });
  }

  /** Prints the first rows as a table. */
  async show(count = 20, { truncate = 20, signal }: ShowOptions = {}): Promise<void> {
    const step = limitStep(this.plan.step, 'limit', count + 1);
    const text = await this.plan.runtime.withQuery(step, signal, async (execution, context) => {
      const types = execution.schema.map(({ type }) => type);
      const formatters = types.map((type) => cellFormatterOf(type, context));
      const lines = [execution.schema.map(({ name }) => name)];
      for await (const batch of execution.stream()) {
        for (const row of rowsOf(batch, types)) lines.push(row.map((value, index) => formatters[index](value)));
      }
      const more = lines.length > count + 1 ? `\nonly showing top ${count} ${count === 1 ? 'row' : 'rows'}` : '';
      return drawTable(lines.slice(0, count + 1), truncate || 0) + more;
    });
    console.log(`${text}\n`);
  }

  /** The name and SQL type of each column. */
  schema(): Promise<{ name: string; type: string }[]> {
    return this.plan.runtime.withQuery(this.plan.step, undefined, ({ schema }) =>
      schema.map(({ name, type }) => ({ name, type: typeName(type) })),
    );
  }

  async printSchema(): Promise<void> {
    const { runtime, step, layout } = this.plan;
    console.log(await runtime.withQuery(step, undefined, ({ schema }) => `${drawSchema(codecOver(layout, schema))}\n`));
  }

  /** Prints the physical plan, all four plans, or the generated code. */
  async explain(mode: ExplainMode = 'simple'): Promise<void> {
    console.log(`${await this.explainString(mode)}\n`);
  }

  explainString(mode: ExplainMode = 'simple'): Promise<string> {
    return this.plan.runtime.withQuery(this.plan.step, undefined, (execution) => execution.explain(mode));
  }

  /** Lets SQL name the Dataset, in this session and in the clients that it serves. */
  async createOrReplaceTempView(name: string): Promise<void> {
    const head = { name: nameParts(name), lifetime: 'temporary', orReplace: true, ifNotExists: false } as const;
    const query = queryOver(this.plan.step);
    await this.plan.runtime.define({ kind: 'CreateView', ...head, query, queryText: '/* a Dataset */', position });
  }

  get write(): Writer {
    return new Writer(this.plan);
  }

  rdd(): Rdd<T> {
    const { partitions, step } = this.plan;
    const chunks = (options?: ActionOptions): AsyncIterable<T[]> => {
      const batches = chunksOf<T>(this.plan, options);
      return partitions ? repartitioned(batches, partitions) : batches;
    };
    const label = step.label();
    return new Rdd(chunks, [`SQLExecutionRDD[0] at ${typeof label === 'string' ? label : 'sql'}`]);
  }
}

function chunksOf<T>({ runtime, step, layout }: Plan, options?: ActionOptions): AsyncIterable<T[]> {
  return runtime.stream(step, options?.signal, ({ schema }) => {
    const decode = plainDecoderOf(codecOver(layout, schema));
    return (batch: Batch) => decode(batch).values as T[];
  });
}
