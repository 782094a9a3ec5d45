// Plans a chain of closures. The simple ones at its start become expressions, and the rest one MapBatches node,
// inside which values pass from closure to closure as they are.
import { type Batch, type Column, structColumn } from '../../columnar/column.js';
import { takeBatch } from '../../columnar/take.js';
import type { Schema } from '../../columnar/types.js';
import { settle } from '../../planner/analyzer/coerce.js';
import { fieldsOf as fieldsOfStruct } from '../../planner/analyzer/fields.js';
import {
  type BoundRelation,
  bindExpression,
  newColumn,
  type Scope,
  type ScopeColumn,
} from '../../planner/analyzer/scope.js';
import type { Expression } from '../../planner/plan/expression.js';
import type { BatchTransform } from '../../planner/plan/logical.js';
import { type Codec, columnsOf, isRecord, schemaOf, structCodec, VALUE_COLUMN, widenCodec } from '../encoders/codec.js';
import { decoderOf, type RowOperation } from '../encoders/decode.js';
import { encoderOf } from '../encoders/encode.js';
import { codecOver, type Layout } from '../encoders/layout.js';
import type { Closure } from '../lambdas/calling.js';
import { fieldsReadBy } from '../lambdas/fields.js';
import { type Argument, translateCondition, translateValue } from '../lambdas/translate.js';
import { bindProject, bindSelect, makeStep, nodeOf, relationOver, type Step } from './step.js';
import { applyOperation, type Chunks, groupsIn, guarded, mapChunks, type Operation, repartitioned } from './streams.js';

export interface TypedOperation extends Operation {
  /** The codec of its results, given that of its input. A filter has none. */
  readonly result?: (input: Codec) => Codec;
  /** How many partitions it is to see. */
  readonly partitions?: number;
}

export interface Chain {
  readonly input: Step;
  readonly layout: Layout;
  /** With it, the input has a last column of keys, is sorted by them, and the first operation gets whole groups. */
  readonly key?: Codec;
  readonly operations: readonly TypedOperation[];
}

const schemaOfColumns = (columns: readonly ScopeColumn[]): Schema =>
  columns.map(({ name, expression }) => ({ name, type: expression.type }));

const titleOf = (operations: readonly Operation[]): string => operations.map(({ title }) => title).join(' -> ');

function argumentOf(columns: readonly ScopeColumn[], layout: Layout): Argument {
  return { codec: codecOver(layout, schemaOfColumns(columns)), columns: columns.map(nodeOf) };
}

export function chainStep({ input, layout, key, operations }: Chain): Step {
  return makeStep({
    label: `'${titleOf(operations)}`,
    inputs: [input],
    bind([relation], scope) {
      if (key) return bindGroups(relation, layout, key, operations, scope);
      return bindChain(relation, argumentOf(relation.columns, layout).codec, operations, scope);
    },
  });
}

function bindChain(
  input: BoundRelation,
  codec: Codec,
  operations: readonly TypedOperation[],
  scope: Scope,
): BoundRelation {
  if (operations.length === 0) return input;
  const [first, ...rest] = operations;
  const argument = { codec, columns: input.columns.map(nodeOf) };
  const result = first.result?.(codec) ?? codec;
  const where = first.kind === 'filter' && translateCondition(first.apply, argument);
  if (where) return bindChain(bindSelect(input, { where }, scope), codec, rest, scope);
  const value = first.kind === 'map' && bindTranslated(first.apply, argument, result, scope);
  if (value) {
    const outputs = (isRecord(result) && fieldsOfRecord(value)) || [{ name: VALUE_COLUMN, expression: value }];
    return bindChain(bindProject(input, outputs, scope), result, rest, scope);
  }
  if (operations.every(({ kind }) => kind === 'filter')) return bindFilters(input, codec, operations, scope);
  return bindOpaque(input, codec, operations, scope);
}

function bindTranslated(closure: Closure, argument: Argument, result: Codec, scope: Scope): Expression | undefined {
  const node = translateValue(closure, argument, result);
  return node && settle(bindExpression(node, scope), scope);
}

/** The arguments of named_struct are taken as they are, so that a later condition on one can be pushed down. */
function fieldsOfRecord(record: Expression): Pick<ScopeColumn, 'name' | 'expression'>[] | undefined {
  const fields = fieldsOfStruct(record);
  if (record.kind !== 'Call') return fields;
  return fields?.map(({ name }, index) => ({ name, expression: record.args[2 * index + 1] }));
}

/** The part of a record that the operations can see, and which of its columns that is. */
function narrowed(
  codec: Codec,
  operations: readonly Pick<Operation, 'kind' | 'apply'>[],
): { codec: Codec; positions: number[] } {
  const columns = columnsOf(codec);
  const all = { codec, positions: columns.map((_, index) => index) };
  if (!isRecord(codec) || codec.create) return all;
  const names = new Set<string>();
  for (const { kind, apply } of operations) {
    const read = kind === 'mapPartitions' ? undefined : fieldsReadBy(apply);
    // What is not a field may be a method, such as hasOwnProperty.
    if (!read?.every((name) => columns.some((column) => column.name === name))) return all;
    for (const name of read) names.add(name);
    if (kind !== 'filter') break;
  }
  const positions = all.positions.filter((index) => names.has(columns[index].name));
  return { codec: structCodec(positions.map((index) => columns[index])), positions };
}

const isRowOperation = (operation: Operation): operation is Operation & RowOperation =>
  operation.kind === 'filter' || operation.kind === 'map';

/** The rows that pass are copied from the input, and not encoded again. */
function bindFilters(
  input: BoundRelation,
  whole: Codec,
  operations: readonly Operation[],
  scope: Scope,
): BoundRelation {
  const { codec, positions } = narrowed(whole, operations);
  const title = titleOf(operations);
  const schema = schemaOfColumns(input.columns);
  const types = schema.map(({ type }) => type);
  const decode = decoderOf(codec, operations.filter(isRowOperation), positions);
  const keep = (batch: Batch): Batch => takeBatch(batch, types, guarded(title, () => decode(batch)).rows);
  return carrying(
    input,
    mapBatches(input, input.columns, title, schema, (batches) => mapChunks(batches, keep), scope),
  );
}

function bindOpaque(
  input: BoundRelation,
  whole: Codec,
  operations: readonly TypedOperation[],
  scope: Scope,
): BoundRelation {
  const { codec, positions } = narrowed(whole, operations);
  const firstOther = operations.findIndex((operation) => !isRowOperation(operation));
  const inLoop = operations.slice(0, firstOther < 0 ? undefined : firstOther).filter(isRowOperation);
  const decode = decoderOf(codec, inLoop);
  const values = (batches: AsyncIterable<Batch>): Chunks =>
    mapChunks(batches, (batch) => guarded(titleOf(inLoop) || 'decoding', () => decode(batch)).values);
  const result = resultOf(whole, operations);
  const args = positions.map((index) => input.columns[index]);
  const transform = encoding(values, operations.slice(inLoop.length), result);
  return mapBatches(input, args, titleOf(operations), schemaOf(result), transform, scope);
}

function bindGroups(
  input: BoundRelation,
  layout: Layout,
  declaredKey: Codec,
  operations: readonly TypedOperation[],
  scope: Scope,
): BoundRelation {
  const { codec } = argumentOf(input.columns.slice(0, -1), layout);
  const key = widenCodec(declaredKey, input.columns[input.columns.length - 1].expression.type);
  const entry = structCodec([
    { name: 'key', codec: key },
    { name: VALUE_COLUMN, codec },
  ]);
  const result = resultOf(entry, operations);
  const transform = encoding((batches) => groupsIn(batches, codec, key), operations, result);
  return mapBatches(input, input.columns, titleOf(operations), schemaOf(result), transform, scope);
}

function resultOf(input: Codec, operations: readonly TypedOperation[]): Codec {
  return operations.reduce((codec, { result }) => result?.(codec) ?? codec, input);
}

function encoding(
  values: (batches: AsyncIterable<Batch>) => Chunks,
  operations: readonly TypedOperation[],
  result: Codec,
): BatchTransform {
  const encode = encoderOf(result);
  const apply = (chunks: Chunks, operation: TypedOperation): Chunks =>
    applyOperation(operation.partitions ? repartitioned(chunks, operation.partitions) : chunks, operation);
  return (batches) => mapChunks(operations.reduce(apply, values(batches)), encode);
}

/** Adds a last column with the closure's result. It is given the value in all but the last `trailing` columns. */
export function appendStep(input: Step, layout: Layout, trailing: number, closure: Closure, result: Codec): Step {
  const title = 'AppendColumns';
  return makeStep({
    label: `'${title}`,
    inputs: [input],
    bind([relation], scope) {
      const { columns } = relation;
      const argument = argumentOf(columns.slice(0, columns.length - trailing), layout);
      const expression = bindTranslated(closure, argument, result, scope);
      if (expression) return bindProject(relation, [...columns, { name: 'key', expression }], scope);
      const operation = { kind: 'map', apply: closure } as const;
      const { codec, positions } = narrowed(argument.codec, [operation]);
      const decode = decoderOf(codec, [operation], positions);
      const encode = columnEncoderOf(result);
      const append = (batch: Batch): Batch => ({
        length: batch.length,
        columns: [...batch.columns, encode(guarded(title, () => decode(batch)).values)],
      });
      const schema = [...schemaOfColumns(columns), { name: 'key', type: result.type }];
      return carrying(
        relation,
        mapBatches(relation, columns, title, schema, (batches) => mapChunks(batches, append), scope),
      );
    },
  });
}

function columnEncoderOf(codec: Codec): (values: readonly unknown[]) => Column {
  const encode = encoderOf(codec);
  return (values) => (isRecord(codec) ? structColumn(null, encode(values).columns) : encode(values).columns[0]);
}

function mapBatches(
  input: BoundRelation,
  columns: readonly ScopeColumn[],
  title: string,
  schema: Schema,
  transform: BatchTransform,
  scope: Scope,
): BoundRelation {
  const args = columns.map(({ expression }) => expression);
  const output = schema.map(({ name, type }) => newColumn(name, type, scope));
  return relationOver({ kind: 'MapBatches', child: input.plan, title, args, output, transform });
}

/** The result's first columns are the input's, so they keep their alias and history. */
function carrying(input: BoundRelation, { plan, columns }: BoundRelation): BoundRelation {
  return {
    plan,
    columns: columns.map((column, index) => ({ ...column, ...input.columns[index], expression: column.expression })),
  };
}
