import { emptied } from '../../catalog/session-catalog.js';
import { analyzeInsert } from '../../planner/analyzer/analyze.js';
import type { InsertTable } from '../../planner/analyzer/insert.js';
import type * as Syntax from '../../sql/syntax/index.js';
import type { QueryExecution } from '../query-execution.js';
import { done } from '../result.js';
import type { StatementContext } from '../statement-context.js';
import { insertTargetOf, writableTable, writeRows } from '../tables/write.js';
import type { Command } from './command.js';
import { fileInsertTarget, insertIntoFiles, isFileTable } from './insert-files.js';
import { insertIntoJdbc, isJdbcTable, jdbcInsertTarget } from './insert-jdbc.js';

/** The query that gives the new rows, with the table's own columns and types. */
export async function analyzeInsertion(statement: Syntax.Insert, context: StatementContext): Promise<QueryExecution> {
  return analyzeInto(await targetOf(statement.table, context), statement, context);
}

function targetOf(table: Syntax.QualifiedName, context: StatementContext): Promise<InsertTable> | InsertTable {
  const relation = context.relation(table);
  if (isJdbcTable(relation)) return jdbcInsertTarget(relation, context);
  if (isFileTable(relation)) return fileInsertTarget(relation, context);
  return insertTargetOf(writableTable(table, 'INSERT', context));
}

async function analyzeInto(
  target: InsertTable,
  statement: Syntax.Insert,
  context: StatementContext,
): Promise<QueryExecution> {
  const { query, columns, byName } = statement;
  const names = columns?.map(({ name }) => name);
  return context.executionOf(query, await analyzeInsert(query, target, names, context.analyzerContext, byName));
}

export const insert: Command<Syntax.Insert> = {
  async describe(statement, context) {
    await analyzeInsertion(statement, context);
    return undefined;
  },
  async run(statement, context) {
    const relation = context.relation(statement.table);
    if (isJdbcTable(relation)) {
      const rows = await analyzeInsertion(statement, context);
      return done(`INSERT 0 ${await insertIntoJdbc(relation, rows, statement.overwrite, context)}`);
    }
    if (isFileTable(relation)) {
      const target = await fileInsertTarget(relation, context);
      const rows = await analyzeInto(target, statement, context);
      return done(`INSERT 0 ${await insertIntoFiles(relation, target, rows, statement.overwrite, context)}`);
    }
    const table = writableTable(statement.table, 'INSERT', context);
    const rows = (await analyzeInsertion(statement, context)).stream();
    return done(`INSERT 0 ${await writeRows(table, rows, statement.overwrite ? 'overwrite' : 'append', context)}`);
  },
};

export const truncate: Command<Syntax.Truncate> = {
  run({ tables }, context) {
    const tag = 'TRUNCATE TABLE';
    context.requireWritable(tag);
    for (const table of tables.map((name) => writableTable(name, tag, context))) {
      context.session.catalog.change(
        table.address,
        table,
        table.kind === 'memory' ? emptied(table) : { ...table, files: [] },
      );
    }
    return done(tag);
  },
};
