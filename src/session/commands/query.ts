import type * as Syntax from '../../sql/syntax/index.js';
import type { QueryExecution } from '../query-execution.js';
import type { Rows } from '../result.js';
import type { Command } from './command.js';

export async function rowsOfQuery(execution: QueryExecution): Promise<Rows> {
  await execution.plan();
  return {
    kind: 'rows',
    schema: execution.printedSchema,
    batches: execution.stream(),
    borrow: () => execution.stream({ isLent: true }),
    tag: (rows) => `SELECT ${rows}`,
  };
}

export const query: Command<Syntax.Query> = {
  describe: async (statement, context) => (await context.analyzeForClient(statement)).describedSchema,
  run: async (statement, context) => rowsOfQuery(await context.analyzeForClient(statement)),
};
