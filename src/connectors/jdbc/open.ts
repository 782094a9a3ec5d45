import type { SourceOpener } from '../source.js';
import { JdbcOptions } from './options.js';
import { openServerTable } from './server/open.js';
import { openSqliteTable } from './sqlite/open.js';

export const openJdbc: SourceOpener = async (definition, context) => {
  const options = new JdbcOptions(definition);
  const open = options.dialect === 'sqlite' ? openSqliteTable : openServerTable;
  return open(options, definition.schema, context);
};
