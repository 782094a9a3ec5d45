import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { formatterOf } from '../../../columnar/text/format.js';
import { type DataType, isFloating, isIntegral, isText } from '../../../columnar/types.js';
import type { Value } from '../../../columnar/values.js';
import { SqlError, SqlState } from '../../../common/errors.js';
import type { SourceContext } from '../../source.js';
import type { JdbcOptions } from '../options.js';
import type { Parameter, WriteTransaction } from '../transaction.js';
import { openDatabase, quoteName, translateError } from './database.js';
import { unquoted } from './relation.js';

const MAX_PARAMETERS = 32_766;
/** The driver's wait would block the thread that serves every connection, so the waiting is done here. */
const LOCK_WAIT_MS = 5000;
const LOCK_RETRY_MS = 20;

const CASCADES = `
  SELECT other.name FROM sqlite_schema AS other, pragma_foreign_key_list(other.name) AS link
  WHERE other.type = 'table' AND link."table" = :name COLLATE NOCASE AND other.name <> :name COLLATE NOCASE
    AND link.on_delete NOT IN ('NO ACTION', 'RESTRICT')`;

export async function beginOnSqlite(
  options: JdbcOptions,
  dbtable: string,
  context: SourceContext,
): Promise<WriteTransaction> {
  const path = context.resolvePath(options.sqlitePath);
  const name = unquoted(dbtable);
  const table = quoteName(name);
  const database = openDatabase(path, 'write');
  const run = async (sql: string, parameters: readonly Parameter[] = []): Promise<void> => {
    for (const deadline = Date.now() + LOCK_WAIT_MS; ; await sleep(LOCK_RETRY_MS)) {
      context.signal?.throwIfAborted();
      try {
        database.prepare(sql).run(parameters);
        return await nextTurn();
      } catch (error) {
        if ((error as { code?: string }).code !== 'SQLITE_BUSY' || Date.now() > deadline) {
          throw translateError(error, path);
        }
      }
    }
  };
  try {
    database.pragma('busy_timeout = 0');
    // Spilling changed pages takes the exclusive lock, which would shut out the query that is being written.
    await run('PRAGMA cache_spill = OFF');
    await run('BEGIN IMMEDIATE');
    const columns = database.pragma(`table_info(${table})`) as { name: string }[];
    return {
      table,
      columns: columns.length > 0 ? columns : undefined,
      maxParameters: MAX_PARAMETERS,
      placeholder: () => '?',
      typeName: sqliteTypeName,
      encoderOf,
      cascade: async () => database.prepare<{ name: string }, string>(CASCADES).pluck().get({ name }),
      createTable: (definition) => run(`CREATE TABLE ${table} (${definition})`),
      run,
      commit: () => run('COMMIT'),
      close: async () => void database.close(),
    };
  } catch (error) {
    database.close();
    throw translateError(error, path);
  }
}

const TYPE_NAMES: Partial<Record<DataType['kind'], string>> = {
  boolean: 'BOOLEAN',
  numeric: 'NUMERIC',
  binary: 'BLOB',
  date: 'DATE',
  time: 'TEXT',
  timestamp: 'TIMESTAMP',
  timestamptz: 'TIMESTAMP',
};

function sqliteTypeName(type: DataType): string | undefined {
  if (type.kind === 'decimal') return `DECIMAL(${type.precision}, ${type.scale})`;
  if (isIntegral(type)) return 'INTEGER';
  if (isFloating(type)) return 'REAL';
  return isText(type) ? 'TEXT' : TYPE_NAMES[type.kind];
}

function encoderOf(type: DataType): (value: Value) => Parameter {
  const format = formatterOf(type, 'UTC');
  if (isIntegral(type) || type.kind === 'boolean') return (value) => BigInt(value as number);
  // SQLite would store NaN as NULL.
  if (isFloating(type)) return (value) => (Number.isNaN(value) ? cannotHold('NaN') : (value as number));
  if (type.kind === 'decimal' || type.kind === 'numeric') return (value) => exactNumber(format(value));
  if (type.kind === 'binary') return (value) => value as Uint8Array;
  // SQLite's date functions want the minutes of an offset.
  return type.kind === 'timestamptz' ? (value) => format(value).replace(/\+00$/, '+00:00') : format;
}

/** SQLite has only 64-bit integers and doubles. */
function exactNumber(text: string): bigint | number {
  const [whole, fraction = ''] = text.split('.');
  if (!/[1-9]/.test(fraction) && BigInt.asIntN(64, BigInt(whole)) === BigInt(whole)) return BigInt(whole);
  const digits = (whole + fraction).replace(/^-?0*|0*$/g, '');
  return digits.length <= 15 ? Number(text) : cannotHold(`all the digits of ${text}`);
}

function cannotHold(what: string): never {
  throw new SqlError(SqlState.numericValueOutOfRange, `SQLite cannot hold ${what}`, {
    hint: 'Cast the column to text.',
  });
}
