import type { RemoteDialect } from '../../../connectors/remote.js';
import type { SqlTarget } from '../target.js';
import { MysqlTarget } from './mysql.js';
import { PostgresqlTarget } from './postgresql.js';
import { SqliteTarget } from './sqlite.js';

export const DATABASE_TARGETS: Readonly<Record<RemoteDialect, SqlTarget>> = {
  mysql: new MysqlTarget(),
  postgresql: new PostgresqlTarget(),
  sqlite: new SqliteTarget(),
};
