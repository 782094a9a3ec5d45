// Writes rows to a database's table, all of them or none.
import type { Batch } from '../../columnar/column.js';
import { valueAt } from '../../columnar/read.js';
import { type Schema, typeName } from '../../columnar/types.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import type { RemoteDialect } from '../remote.js';
import type { SourceContext, SourceDefinition } from '../source.js';
import { JdbcOptions } from './options.js';
import { beginOnServer } from './server/write.js';
import { indexOfColumn, quoteName } from './sql.js';
import { beginOnSqlite } from './sqlite/write.js';
import type { Parameter, WriteTransaction } from './transaction.js';

export interface JdbcWrite {
  /** Matched with the table's columns by name. Those that it leaves out get the database's defaults. */
  readonly schema: Schema;
  readonly batches: AsyncIterable<Batch>;
  /** Spark's save modes. In each, a missing table is created. */
  readonly mode: 'append' | 'overwrite' | 'errorifexists' | 'ignore';
}

const DEFAULT_STATEMENT_ROWS = 1000;
/** Well under MySQL's usual max_allowed_packet. */
const MAX_STATEMENT_BYTES = 1024 * 1024;

/** Gives the number of rows written. */
export async function writeJdbc(
  definition: SourceDefinition,
  write: JdbcWrite,
  context: SourceContext,
): Promise<number> {
  const options = new JdbcOptions(definition);
  const { relation, dialect } = options;
  if (!('table' in relation) || relation.table.trimStart().startsWith('(')) {
    throw new SqlError(SqlState.wrongObjectType, 'cannot write to a jdbc source that is defined by a query');
  }
  if (write.schema.length === 0) throw unsupported('writing rows without columns');
  const statementRows = options.integer('batchsize', 1) ?? DEFAULT_STATEMENT_ROWS;
  const transaction = await (dialect === 'sqlite' ? beginOnSqlite : beginOnServer)(options, relation.table, context);
  try {
    if (transaction.columns && write.mode === 'ignore') return 0;
    if (transaction.columns && write.mode === 'errorifexists') {
      throw new SqlError(SqlState.duplicateTable, `the remote table ${transaction.table} already exists`);
    }
    const names = await prepareTable(transaction, write, dialect);
    const count = await insertRows(transaction, names, write, statementRows);
    context.signal?.throwIfAborted();
    await transaction.commit();
    return count;
  } catch (error) {
    throw context.signal?.aborted ? context.signal.reason : error;
  } finally {
    await transaction.close();
  }
}

/** Gives the quoted names of the columns to fill. */
async function prepareTable(
  transaction: WriteTransaction,
  { schema, mode }: JdbcWrite,
  dialect: RemoteDialect,
): Promise<string[]> {
  const { columns } = transaction;
  const names = schema.map(({ name }) => quoteName(columns?.[indexOfColumn(columns, name)].name ?? name, dialect));
  if (columns) {
    if (mode === 'overwrite') await deleteRows(transaction);
    return names;
  }
  const definitions = schema.map(({ name, type }, index) => {
    const remoteType = transaction.typeName(type);
    if (remoteType === undefined) throw unsupported(`making the ${typeName(type)} column "${name}" in ${dialect}`);
    return `${names[index]} ${remoteType}`;
  });
  await transaction.createTable(definitions.join(', '));
  return names;
}

/** Unlike DROP or TRUNCATE, DELETE can be undone in every database, and does not wait for a query that reads the table. */
async function deleteRows(transaction: WriteTransaction): Promise<void> {
  const { table } = transaction;
  const other = await transaction.cascade();
  if (other !== undefined) {
    throw unsupported(`overwriting ${table}`, { detail: `A foreign key would delete or change the rows of ${other}.` });
  }
  await transaction.run(`DELETE FROM ${table}`);
}

async function insertRows(
  transaction: WriteTransaction,
  names: readonly string[],
  { schema, batches }: JdbcWrite,
  statementRows: number,
): Promise<number> {
  const encoders = schema.map(({ type }) => transaction.encoderOf(type));
  const mostRows = Math.min(statementRows, Math.floor(transaction.maxParameters / names.length));
  let parameters: Parameter[] = [];
  let rows = 0;
  let bytes = 0;
  let written = 0;
  const flush = async (): Promise<void> => {
    const tuples = Array.from({ length: rows }, (_, row) => {
      return `(${names.map((_, column) => transaction.placeholder(row * names.length + column)).join(', ')})`;
    });
    await transaction.run(
      `INSERT INTO ${transaction.table} (${names.join(', ')}) VALUES ${tuples.join(', ')}`,
      parameters,
    );
    written += rows;
    parameters = [];
    rows = 0;
    bytes = 0;
  };
  for await (const { length, columns } of batches) {
    for (let row = 0; row < length; row++) {
      for (const [index, { type }] of schema.entries()) {
        const value = valueAt(columns[index], type, row);
        const parameter = value === null ? null : encoders[index](value);
        if (typeof parameter === 'string' || parameter instanceof Uint8Array) bytes += parameter.length;
        parameters.push(parameter);
      }
      if (++rows === mostRows || bytes > MAX_STATEMENT_BYTES) await flush();
    }
  }
  if (rows > 0) await flush();
  return written;
}
