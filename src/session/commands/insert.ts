import { emptied } from '../../catalog/session-catalog.js';
import { analyzeInsert } from '../../planner/analyzer/analyze.js';
import type * as Syntax from '../../sql/syntax/index.js';
import type { QueryExecution } from '../query-execution.js';
import { done } from '../result.js';
import type { StatementContext } from '../statement-context.js';
import { insertTargetOf, writableTable, writeRows } from '../tables/write.js';
import type { Command } from './command.js';
import { insertIntoJdbc, isJdbcTable, jdbcInsertTarget } from './insert-jdbc.js';

/** The query that gives the new rows, with the table's own columns and types. */
export async function analyzeInsertion(statement: Syntax.Insert, context: StatementContext): Promise<QueryExecution> {
  const { table, query, columns, byName } = statement;
  const relation = context.relation(table);
  const target = isJdbcTable(relation)
    ? await jdbcInsertTarget(relation, context)
    : insertTargetOf(writableTable(table, 'INSERT', context));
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
