// Writing to a table in another database.
import type { ExternalRelation, Relation } from '../../catalog/objects.js';
import { SqlError, SqlState } from '../../common/errors.js';
import type { JdbcWrite } from '../../connectors/jdbc/write.js';
import type { SourceDefinition } from '../../connectors/source.js';
import type { InsertTable } from '../../planner/analyzer/insert.js';
import { denied } from '../access/access.js';
import { openWithSecrets } from '../access/environment.js';
import type { QueryExecution } from '../query-execution.js';
import type { StatementContext } from '../statement-context.js';

export const isJdbcTable = (relation: Relation): relation is ExternalRelation & { definition: { format: 'jdbc' } } =>
  relation.kind === 'external' && relation.definition.format === 'jdbc';

export async function jdbcInsertTarget(table: ExternalRelation, context: StatementContext): Promise<InsertTable> {
  const { schema } = await context.openSource(table.definition, table.dialect, table.folder);
  return { name: table.address.name, schema, hasRemoteDefaults: true };
}

export async function insertIntoJdbc(
  table: ExternalRelation,
  rows: QueryExecution,
  overwrite: boolean,
  context: StatementContext,
): Promise<number> {
  const count = await saveToJdbc(table.definition, rows, overwrite ? 'overwrite' : 'append', context, table.folder);
  context.session.instance.cache.invalidate([table]);
  return count;
}

/** Gives the number of rows written. A relative path starts from `folder`, or else from the working folder. */
export async function saveToJdbc(
  definition: SourceDefinition,
  rows: QueryExecution,
  mode: JdbcWrite['mode'],
  context: StatementContext,
  folder?: string,
): Promise<number> {
  const { access, transaction } = context.session;
  if (!access.isAdministrator) throw denied('to write to another database');
  context.requireWritable('INSERT');
  if (transaction.isBlock) {
    throw new SqlError(SqlState.activeSqlTransaction, 'cannot write to another database inside a transaction block', {
      detail: 'ROLLBACK could not undo it.',
    });
  }
  const { writeJdbc } = await import('../../connectors/jdbc/write.js');
  const write = { schema: rows.schema, batches: rows.stream(), mode };
  const sourceContext = context.sourceContext(context.dialect, folder);
  return openWithSecrets(definition, (filled) => writeJdbc(filled, write, sourceContext));
}
