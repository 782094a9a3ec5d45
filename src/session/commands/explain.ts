import type { Schema } from '../../columnar/types.js';
import type { Dialect } from '../../common/dialect.js';
import { unsupported } from '../../common/errors.js';
import { redactUrls } from '../../common/secrets.js';
import type * as Syntax from '../../sql/syntax/index.js';
import type { QueryExecution } from '../query-execution.js';
import { listing, textColumns } from '../result.js';
import type { StatementContext } from '../statement-context.js';
import type { Command } from './command.js';
import { analyzeInsertion } from './insert.js';
import { explainExecute } from './prepare.js';
import { analyzeRewrite } from './rewrite.js';

const columnsOf = (dialect: Dialect): Schema => textColumns(dialect === 'spark' ? 'plan' : 'QUERY PLAN');

function analyze(statement: Syntax.Statement, context: StatementContext): Promise<QueryExecution> {
  if (statement.kind === 'Query') return context.analyzeForClient(statement);
  if (statement.kind === 'Insert') return analyzeInsertion(statement, context);
  if (statement.kind === 'Update' || statement.kind === 'Delete') return analyzeRewrite(statement, context);
  if (statement.kind === 'CreateTable' && statement.query) return context.analyze(statement.query);
  throw unsupported('EXPLAIN of a statement that has no query', { position: statement.position });
}

/** PostgreSQL gives a row for each line, and Spark one row. */
export const explain: Command<Syntax.Explain> = {
  async describe({ statement }, context) {
    if (statement.kind === 'Execute') {
      return columnsOf(context.session.prepared.get(statement.name.name).statement?.dialect ?? context.dialect);
    }
    await analyze(statement, context);
    return columnsOf(context.dialect);
  },
  async run(explained, context) {
    const { mode, statement, position } = explained;
    if (statement.kind === 'Execute') return explainExecute(explained, statement, context);
    if (mode !== 'simple' && mode !== 'extended' && mode !== 'codegen' && mode !== 'analyze') {
      throw unsupported(`EXPLAIN ${mode.toUpperCase()}`, {
        position,
        hint: 'The modes are EXTENDED, CODEGEN and ANALYZE.',
      });
    }
    // PostgreSQL would carry out the write, and the query alone would not.
    if (mode === 'analyze' && statement.kind !== 'Query') throw unsupported('EXPLAIN ANALYZE of a write', { position });
    const query = await analyze(statement, context);
    const text = redactUrls(await (mode === 'analyze' ? query.explainAnalyze() : query.explain(mode))).trimEnd();
    const rows = context.dialect === 'spark' ? [[text]] : text.split('\n').map((line) => [line]);
    return listing('EXPLAIN', columnsOf(context.dialect), rows);
  },
};
