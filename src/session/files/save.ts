// Writes a query's rows to files outside the data folder.
import { SqlError, SqlState } from '../../common/errors.js';
import type { FileWrite } from '../../connectors/output/save.js';
import type { SourceContext, SourceDefinition } from '../../connectors/source.js';
import { denied } from '../access/access.js';
import { openWithSecrets } from '../access/environment.js';
import type { QueryExecution } from '../query-execution.js';
import type { StatementContext } from '../statement-context.js';

export type SaveRequest = Pick<FileWrite, 'mode' | 'partitionBy' | 'target'>;

export function requireFileWrites(context: StatementContext): void {
  const { access, transaction } = context.session;
  if (!access.isAdministrator) throw denied('to write files');
  context.requireWritable('a write to files');
  if (transaction.isBlock) {
    throw new SqlError(SqlState.activeSqlTransaction, 'cannot write files inside a transaction block', {
      detail: 'ROLLBACK could not undo it.',
    });
  }
}

/** Gives the number of rows written. */
export async function saveToFiles(
  definition: SourceDefinition,
  rows: QueryExecution,
  request: SaveRequest,
  context: StatementContext,
  sourceContext: SourceContext = context.sourceContext(context.dialect),
): Promise<number> {
  requireFileWrites(context);
  const { saveFiles } = await import('../../connectors/output/save.js');
  const write: FileWrite = { ...request, schema: rows.schema, rows: (keys) => rows.sortedBy(keys).stream() };
  return openWithSecrets(definition, (filled) => saveFiles(filled, write, sourceContext));
}
