// Where a pipeline's rows end: for each kind of sink, its code and the description of its state.
import { type DataType, INT } from '../../columnar/types.js';
import type { Join, PartialAggregate, PhysicalPlan, Sort, Window } from '../../planner/physical/physical.js';
import type { ColumnRef, Expression } from '../../planner/plan/expression.js';
import type { RowsSinkSpec } from '../operators/rows-sink.js';
import type { SinkSpec } from '../operators/sink.js';
import { sortOrderOf } from '../operators/sort.js';
import { windowSpecOf } from '../window/spec.js';
import { AggregateEmitter } from './aggregate.js';
import { aggregateLayoutOf } from './aggregate-layout.js';
import type { Code } from './code.js';
import { arrayAccessOf, writeColumn } from './columns.js';
import { compareValues } from './comparison.js';
import { emitExpression } from './expression.js';
import { emitBuildRow, joinLayoutOf } from './join.js';
import { emitHash, emitKey, isOwnKey } from './keys.js';
import type { Bindings, Term } from './term.js';
import { aggregateExpressionsOf } from './traits.js';

export interface Sink {
  readonly spec: SinkSpec;
  /** What it evaluates, beyond reading columns. */
  readonly expressions: readonly Expression[];
  /** What it looks each row up by, if it groups rows. */
  readonly groupKeys?: readonly Expression[];
  /** It must see all rows on one thread, in order. */
  readonly isSerial?: boolean;
  emit(code: Code, row: Bindings, loop: LoopShape): void;
}

export interface LoopShape {
  /** One input row may put several into the sink. */
  readonly multipliesRows: boolean;
  /** The sink's keys may have been hashed already. */
  readonly hasLookAhead: boolean;
}

type RowsOptions = Omit<RowsSinkSpec, 'kind' | 'types'>;

export const typesOf = (columns: readonly ColumnRef[]): DataType[] => columns.map((column) => column.type);

export function rowsSink({ output }: PhysicalPlan, options: RowsOptions): Sink {
  return sinkOfTerms(typesOf(output), options, (code, row) =>
    output.map((column) => emitExpression(code, column, row)),
  );
}

export function buildSink(join: Join): Sink {
  const sink = sinkOfTerms(joinLayoutOf(join).types, { destination: 'query', isUnordered: true }, (code, row) =>
    emitBuildRow(code, join, row),
  );
  return { ...sink, expressions: join.keys.map((key) => key.build) };
}

/** Adds the hash of the keys as a last column, by which the rows are partitioned now or later. */
export function exchangeSink({ output }: PhysicalPlan, keys: readonly Expression[], isPartitioned: boolean): Sink {
  const sink = sinkOfTerms([...typesOf(output), INT], { destination: 'query', isPartitioned }, (code, row) => {
    const keyTerms = keys.map((key) => emitKey(code, emitExpression(code, key, row)));
    const hash: Term = { type: INT, isNull: 'false', value: emitHash(code, keyTerms) };
    return [...output.map((column) => emitExpression(code, column, row)), hash];
  });
  return { ...sink, expressions: keys };
}

export function windowSink(window: Window): Sink {
  const { child, keys } = window.child;
  const sink = keys.length > 0 ? exchangeSink(child, keys, true) : rowsSink(child, { destination: 'query' });
  const { maxRank } = window;
  if (maxRank === undefined) return sink;
  const { partitionBy, orderBy } = windowSpecOf(window, child.output);
  return { ...sink, spec: { ...(sink.spec as RowsSinkSpec), rankLimit: { partitionBy, orderBy, maxRank } } };
}

export function sortSink({ child, keys, limit }: Sort): Sink {
  if (limit === undefined) return rowsSink(child, { destination: 'query' });
  const sink = rowsSink(child, { destination: 'query', top: { count: limit, order: sortOrderOf(keys, child.output) } });
  const [{ expression, descending, nullsFirst }] = keys;
  const isNumeric = expression.type.kind === 'numeric';
  if (!isOwnKey(expression.type) && !isNumeric) return sink;
  return {
    ...sink,
    emit(code, row, loop) {
      // Once the sink holds enough rows, one whose first key sorts after all of theirs is dropped at once.
      const bound = code.hoist('bound', 'env.sink.bound');
      code.block(`if (${bound} !== null)`, () => {
        const term = emitExpression(code, expression, row);
        const key = isNumeric ? term : emitKey(code, term);
        const bytes = key.bytes && { data: bound, start: '0', end: `${bound}.length` };
        const last: Term = { type: key.type, isNull: 'false', value: bound, bytes };
        code.line(
          `if (${key.isNull} ? ${!nullsFirst} : ${compareValues(code, descending ? '<' : '>', key, last)}) continue;`,
        );
      });
      sink.emit(code, row, loop);
    },
  };
}

export function partialAggregateSink(aggregate: PartialAggregate): Sink {
  return {
    spec: aggregateSpecOf(aggregate, 0),
    expressions: aggregateExpressionsOf(aggregate),
    groupKeys: aggregate.groups.map((group) => group.expression),
    isSerial: aggregate.aggregates.some((call) => call.overload.orderSensitive && call.orderBy.length === 0),
    emit: (code, row, { multipliesRows, hasLookAhead }) =>
      new AggregateEmitter(code, aggregate, multipliesRows).emitUpdate(row, hasLookAhead),
  };
}

export function mergeSink(aggregate: PartialAggregate, partitionLevel?: number): Sink {
  return {
    spec: aggregateSpecOf(aggregate, partitionLevel),
    expressions: [],
    emit: (code) => new AggregateEmitter(code, aggregate, false).emitMerge(),
  };
}

function aggregateSpecOf(aggregate: PartialAggregate, partitionLevel: number | undefined): SinkSpec {
  const { keyTypes, states } = aggregateLayoutOf(aggregate);
  return { kind: 'aggregate', keyTypes, states: states.map((state) => state.spec), partitionLevel };
}

function sinkOfTerms(
  types: readonly DataType[],
  options: RowsOptions,
  termsOf: (code: Code, row: Bindings) => Term[],
): Sink {
  return {
    spec: { kind: 'rows', types, ...options },
    expressions: [],
    emit(code, row, { multipliesRows }) {
      const terms = termsOf(code, row);
      const sink = code.hoist('sink', 'env.sink');
      const access = arrayAccessOf(code, multipliesRows);
      if (multipliesRows) code.line(`if (${sink}.size === ${sink}.capacity) ${sink}.reserve(1);`);
      const at = code.constant('at', `${sink}.size++`);
      for (const [index, term] of terms.entries()) {
        writeColumn(code, code.hoist('builder', `${sink}.builders[${index}]`), at, term, access);
      }
    },
  };
}
