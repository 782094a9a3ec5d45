// The tables of a database, for attaching it as a schema.
import { invalidParameter } from '../../common/errors.js';
import type { SourceContext, SourceDefinition } from '../source.js';
import { JdbcOptions } from './options.js';
import { addressOf } from './server/address.js';
import { withCatalog } from './server/lookups.js';
import { quoteName } from './sql.js';
import { listSqliteTables } from './sqlite/database.js';

export interface ListedTable {
  readonly name: string;
  /** The option that reads it. */
  readonly dbtable: string;
}

/** Its tables and views. The option `schema` picks one schema of a server. */
export async function listJdbcTables(definition: SourceDefinition, context: SourceContext): Promise<ListedTable[]> {
  const options = new JdbcOptions(definition, ['schema']);
  const wanted = options.text('schema');
  if (options.dialect === 'sqlite') {
    if (wanted !== undefined) throw invalidParameter('a SQLite database has no schemas');
    const names = listSqliteTables(context.resolvePath(options.sqlitePath));
    return names.map((name) => ({ name, dbtable: quoteName(name, 'sqlite') }));
  }
  const address = addressOf(options, context);
  const tables = await withCatalog(address, context.signal, (catalog) => catalog.listTables(wanted));
  return tables.map(({ schema, name, isInMainSchema }) => ({
    name: isInMainSchema ? name : `${schema}_${name}`,
    dbtable: [schema, name].map((part) => quoteName(part, address.dialect)).join('.'),
  }));
}
