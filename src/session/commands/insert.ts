// Writing to tables. A write makes a new table object, so readers and savepoints keep the rows that they had.

import { type MemoryTable, objectTypeOf } from '../../catalog/objects.js';
import { emptied } from '../../catalog/session-catalog.js';
import { type Batch, countRows, isNullAt } from '../../columnar/column.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { analyzeInsert } from '../../planner/analyzer/analyze.js';
import type * as Syntax from '../../sql/syntax/index.js';
import type { QueryExecution } from '../query-execution.js';
import { done } from '../result.js';
import type { StatementContext } from '../statement-context.js';
import type { Command } from './command.js';

export function writableTable(name: Syntax.QualifiedName, context: StatementContext): MemoryTable {
  const relation = context.relation(name);
  if (relation.kind === 'memory') return relation;
  throw unsupported(`writing to the ${objectTypeOf(relation)} "${relation.address.name}"`, {
    position: name[0].position,
    hint: 'Only temporary tables without USING can be written to.',
  });
}

export function insertTargetOf({ address, source, rules, dialect }: MemoryTable): Parameters<typeof analyzeInsert>[1] {
  return { name: address.name, schema: source.schema, defaults: rules.map((rule) => rule.default), dialect };
}

/** The query that gives the new rows, with the table's own columns and types. */
export async function analyzeInsertion(statement: Syntax.Insert, context: StatementContext): Promise<QueryExecution> {
  const { table, query, columns, byName } = statement;
  const target = insertTargetOf(writableTable(table, context));
  const names = columns?.map(({ name }) => name);
  return context.executionOf(query, await analyzeInsert(query, target, names, context.analyzerContext, byName));
}

/** Gives the number of rows written. */
export async function writeRows(
  table: MemoryTable,
  rows: QueryExecution,
  overwrite: boolean,
  context: StatementContext,
): Promise<number> {
  const batches = await rows.store();
  for (const batch of batches) checkNotNull(table, batch);
  const { source } = overwrite ? emptied(table) : table;
  context.session.catalog.change(table.address, table, { ...table, source: source.append(batches) });
  return countRows(batches);
}

function checkNotNull({ address, source, rules }: MemoryTable, { length, columns }: Batch): void {
  for (const [index, column] of columns.entries()) {
    if (!rules[index].notNull || column.validity === null) continue;
    for (let row = 0; row < length; row++) {
      if (!isNullAt(column, row)) continue;
      const where = `column "${source.schema[index].name}" of relation "${address.name}"`;
      throw new SqlError(SqlState.notNullViolation, `null value in ${where} violates not-null constraint`);
    }
  }
}

/** As in PostgreSQL, a read-only transaction may write to a temporary table. */
export const insert: Command<Syntax.Insert> = {
  async describe(statement, context) {
    await analyzeInsertion(statement, context);
    return undefined;
  },
  async run(statement, context) {
    const table = writableTable(statement.table, context);
    const rows = await analyzeInsertion(statement, context);
    return done(`INSERT 0 ${await writeRows(table, rows, statement.overwrite, context)}`);
  },
};

export const truncate: Command<Syntax.Truncate> = {
  run({ tables }, context) {
    context.requireWritable('TRUNCATE TABLE');
    for (const table of tables.map((name) => writableTable(name, context))) {
      context.session.catalog.change(table.address, table, emptied(table));
    }
    return done('TRUNCATE TABLE');
  },
};
