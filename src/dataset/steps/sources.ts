// The steps that have no input.
import type { Table } from 'apache-arrow';
import type { Batch } from '../../columnar/column.js';
import { sameType, structType } from '../../columnar/types.js';
import type { Dialect } from '../../common/dialect.js';
import { invalidParameter, SqlError, SqlState } from '../../common/errors.js';
import { MemorySource } from '../../connectors/memory/source.js';
import type { TableSource } from '../../connectors/source.js';
import { compactBatch } from '../../exec/operators/compact.js';
import type { FunctionContext } from '../../functions/define.js';
import { newColumn } from '../../planner/analyzer/scope.js';
import { estimateRows } from '../../planner/statistics/estimate.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { call, literalOf, nameParts, position } from '../columns/syntax.js';
import { type Codec, schemaOf } from '../encoders/codec.js';
import { encoderOf } from '../encoders/encode.js';
import type { Runtime } from '../runtime.js';
import { bindBody, makeStep, relationOver, type Step, select } from './step.js';

const STORED_BATCH_ROWS = 64 * 1024;

/** `open` is called anew for each statement. */
export function sourceStep(name: string, open: (context: FunctionContext) => Promise<TableSource>): Step {
  return makeStep({
    label: `'UnresolvedDataSource ${name}`,
    open,
    bind(_inputs, scope, self) {
      const source = scope.statement.prefetched.sourceOf(self);
      const output = source.schema.map((field) => newColumn(field.name, field.type, scope));
      return relationOver({ kind: 'Relation', name, source, output, sourceColumns: output.map((_, index) => index) });
    },
  });
}

/** The values are copied now, so later changes to them change nothing. */
export function valuesStep(values: Iterable<unknown>, codec: Codec): Step {
  const schema = schemaOf(codec);
  const types = schema.map(({ type }) => type);
  const encode = encoderOf(codec);
  const batches: Batch[] = [];
  let pending: unknown[] = [];
  const flush = (): void => {
    if (pending.length > 0) batches.push(compactBatch(encode(pending), types));
    pending = [];
  };
  for (const value of values) {
    if (pending.push(value) === STORED_BATCH_ROWS) flush();
  }
  flush();
  const source = new MemorySource('local', schema, batches);
  return sourceStep('local', async () => source);
}

export function arrowStep(table: Table): Step {
  let source: MemorySource | undefined;
  return sourceStep('arrow', async () => {
    const { fromArrowTable } = await import('../../columnar/arrow/from-arrow.js');
    if (source) return source;
    const { schema, batches } = fromArrowTable(table);
    const types = schema.map(({ type }) => type);
    source = new MemorySource(
      'arrow',
      schema,
      batches.map((batch) => compactBatch(batch, types)),
    );
    return source;
  });
}

export function queryStep(query: Syntax.Query, dialect: Dialect): Step {
  return makeStep({
    label: query,
    dialect,
    uses: query,
    bind: (_inputs, scope) => bindBody(query, [], scope),
  });
}

export function tableStep(name: string): Step {
  const table: Syntax.Table = { kind: 'Table', name: nameParts(name), position };
  const parts = table.name.map((part) => part.name);
  return makeStep({
    label: `'UnresolvedRelation [${parts.join(', ')}], [], false`,
    uses: table,
    bind(_inputs, scope) {
      const { plan, columns } = bindBody(select(table), [], scope);
      return { plan, columns: columns.map((column) => ({ ...column, table: parts })) };
    },
  });
}

export function rangeStep(bounds: readonly (number | bigint)[]): Step {
  if (!bounds.every((bound) => typeof bound === 'bigint' || Number.isSafeInteger(bound))) {
    throw invalidParameter(`range takes integers, not ${bounds.join(', ')}`);
  }
  const calls = [call('range', ...bounds.map((bound) => literalOf(BigInt(bound))))];
  const range: Syntax.TableFunction = { kind: 'TableFunction', calls, lateral: false, ordinality: false, position };
  return makeStep({
    label: `Range (${bounds.join(', ')})`,
    bind: (_inputs, scope) => bindBody(select(range), [], scope),
  });
}

/** The rows are stored when a query first scans them, and freed with the last Dataset that holds this step. */
export function cacheStep(runtime: Runtime, input: Step): Step {
  let stored: MemorySource | undefined;
  return sourceStep('cache', async (context) => {
    if (stored) return stored;
    const { schema, optimized } = await runtime.analyze(input, context);
    return {
      format: 'memory',
      location: 'cache',
      isFiles: false,
      appliesRowFilter: false,
      schema,
      statistics: { rows: estimateRows(optimized), columns: [] },
      pushdown: () => 'none',
      async splits(request) {
        stored ??= await runtime.store(input, context);
        if (sameType(structType(stored.schema), structType(schema))) return stored.splits(request);
        throw new SqlError(SqlState.serializationFailure, 'the columns of a Dataset changed while it was being cached');
      },
    };
  });
}
