import { formatterOf } from '../../../columnar/text/format.js';
import { type DataType, isIntegral } from '../../../columnar/types.js';
import type { Value } from '../../../columnar/values.js';
import { SqlError, SqlState, unsupported } from '../../../common/errors.js';
import type { SourceContext } from '../../source.js';
import { mysqlTypeName } from '../mysql/types.js';
import type { JdbcOptions } from '../options.js';
import { postgresqlTypeName } from '../postgresql/types.js';
import type { Parameter, WriteTransaction } from '../transaction.js';
import { type Address, addressOf } from './address.js';
import type { Cell, ServerCatalog } from './connection.js';
import { withCatalog } from './lookups.js';
import { isTableName } from './open.js';
import { borrow, type Lease } from './pool.js';

/** Both protocols count them in 16 bits. */
const MAX_PARAMETERS = 65_535;
/** The MySQL driver sends a number as a double, which from here on would reach a text column with an exponent. */
const MAX_PLAIN_DOUBLE = 1e15;

export async function beginOnServer(
  options: JdbcOptions,
  table: string,
  context: SourceContext,
): Promise<WriteTransaction> {
  if (!isTableName(table)) throw options.invalid('dbtable', "a table's name");
  const address = addressOf(options, context);
  const columns = await withCatalog(address, context.signal, (catalog) => existingColumns(catalog, table));
  const lease = await borrow(address, 'write', context.signal);
  const { connection } = lease;
  const common = {
    table,
    columns,
    maxParameters: MAX_PARAMETERS,
    cascade: () => connection.catalog.cascadeOf(table),
    run: async (sql: string, parameters?: readonly Parameter[]) =>
      void (await connection.run(sql, parameters as Cell[])),
  };
  return {
    ...common,
    ...(address.dialect === 'mysql' ? onMysql(lease, table, address) : onPostgresql(lease, table)),
  };
}

async function existingColumns(catalog: ServerCatalog, table: string): Promise<WriteTransaction['columns']> {
  try {
    const { columns, lacksRollback } = await catalog.describe(table);
    if (!lacksRollback) return columns;
    throw unsupported(`writing to ${table}, whose storage engine has no transactions,`);
  } catch (error) {
    if (error instanceof SqlError && error.code === SqlState.undefinedTable) return undefined;
    throw error;
  }
}

type Particulars = Omit<WriteTransaction, 'table' | 'columns' | 'maxParameters' | 'cascade' | 'run'>;

function onPostgresql({ connection, release }: Lease, table: string): Particulars {
  return {
    placeholder: (index) => `$${index + 1}`,
    typeName: postgresqlTypeName,
    encoderOf: (type) => formatterOf(type, 'UTC'),
    createTable: async (definition) => void (await connection.run(`CREATE TABLE ${table} (${definition})`)),
    commit: async () => void (await connection.run('COMMIT')),
    close: release,
  };
}

/** CREATE TABLE commits by itself here, so a failed write drops the table that it made. */
function onMysql({ connection, release }: Lease, table: string, address: Address): Particulars {
  let mustDrop = false;
  return {
    placeholder: () => '?',
    typeName: mysqlTypeName,
    encoderOf: mysqlEncoderOf,
    async createTable(definition) {
      await connection.run(`CREATE TABLE ${table} (${definition}) ENGINE = InnoDB`);
      mustDrop = true;
      await connection.run('START TRANSACTION');
    },
    async commit() {
      await connection.run('COMMIT');
      mustDrop = false;
    },
    async close() {
      await release();
      // If this fails too, the error to report is still the first.
      if (mustDrop) await dropTable(address, table).catch(() => {});
    },
  };
}

async function dropTable(address: Address, table: string): Promise<void> {
  const { connection, release } = await borrow(address, 'write');
  await connection.run(`DROP TABLE ${table}`).finally(release);
}

function mysqlEncoderOf(type: DataType): (value: Value) => Parameter {
  const format = formatterOf(type, 'UTC');
  if (type.kind === 'binary') return (value) => Buffer.from(value as Uint8Array);
  if (type.kind === 'timestamptz') return (value) => format(value).replace(/\+00$/, '');
  // As text, a number would go into a BIT column as its characters' codes.
  if (type.kind === 'boolean' || isIntegral(type) || (type.kind === 'decimal' && type.scale === 0)) {
    return (value) => (Math.abs(Number(value)) < MAX_PLAIN_DOUBLE ? Number(value) : format(value));
  }
  return format;
}
