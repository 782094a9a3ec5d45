// Asks MySQL what a relation's columns are.
import type { FieldPacket } from 'mysql2';
import { SqlError, SqlState } from '../../../common/errors.js';
import type { Description, ServerCatalog, ServerColumn, TableName } from '../server/connection.js';
import { quoteName } from '../sql.js';
import type { MysqlConnection } from './connection.js';
import { readingOf } from './types.js';

/** A guess for a view or a query, which EXPLAIN might run in order to estimate. */
const MANY_ROWS = 100_000;
const PRIMARY_KEY_FLAG = 2;
/** The column is unique, or is the first of another index. */
const OTHER_KEY_FLAGS = 4 | 8;

const TABLE_FACTS = `
  SELECT t.table_rows, e.transactions
  FROM information_schema.tables t LEFT JOIN information_schema.engines e ON e.engine = t.engine
  WHERE t.table_schema = ? AND t.table_name = ?`;

const TABLES = `
  SELECT t.table_name FROM information_schema.schemata s
  LEFT JOIN information_schema.tables t ON t.table_schema = ? AND t.table_type <> 'SEQUENCE'
  WHERE s.schema_name = ? ORDER BY 1`;

const CASCADES = `
  SELECT table_name FROM information_schema.referential_constraints
  WHERE unique_constraint_schema = ? AND referenced_table_name = ? AND delete_rule NOT IN ('NO ACTION', 'RESTRICT')
    AND (constraint_schema, table_name) <> (unique_constraint_schema, referenced_table_name)`;

export class MysqlCatalog implements ServerCatalog {
  constructor(private readonly connection: MysqlConnection) {}

  async describe(from: string): Promise<Description> {
    const fields = await this.fieldsOf(from);
    const { rows, lacksRollback } = from.startsWith('(') ? { rows: MANY_ROWS } : await this.tableFacts(fields[0]);
    const keys = fields.filter(({ flags }) => (flags as number) & PRIMARY_KEY_FLAG);
    const columns = fields.map((field): ServerColumn => {
      const { convert = (sql) => sql, ...traits } = readingOf(field, this.connection.address.tinyIntIsBoolean);
      const statistics = keys.length === 1 && keys[0] === field ? { distinct: rows, nullShare: 0 } : {};
      const isIndexed = keys[0] === field || ((field.flags as number) & OTHER_KEY_FLAGS) !== 0;
      const name = quoteName(field.name, 'mysql');
      return { ...traits, name: field.name, sql: (alias) => convert(`${alias}.${name}`), isIndexed, statistics };
    });
    return { columns, rows, lacksRollback };
  }

  async listTables(schema = this.connection.address.database): Promise<TableName[]> {
    const rows = await this.connection.run(TABLES, [schema, schema]);
    if (rows.length === 0) throw new SqlError(SqlState.invalidSchemaName, `the server has no database "${schema}"`);
    return rows.flatMap(([name]) => (name === null ? [] : { schema, name: String(name), isInMainSchema: true }));
  }

  async cascadeOf(table: string): Promise<string | undefined> {
    const [field] = await this.fieldsOf(table);
    const [row] = await this.connection.run(CASCADES, tableOf(field));
    return row && String(row[0]);
  }

  private async fieldsOf(from: string): Promise<FieldPacket[]> {
    return (await this.connection.query(`SELECT * FROM ${from} AS t LIMIT 0`)).fields;
  }

  private async tableFacts(field: FieldPacket): Promise<Omit<Description, 'columns'>> {
    const [[rows, transactions] = []] = await this.connection.run(TABLE_FACTS, tableOf(field));
    return { rows: Math.max(1, Number(rows ?? MANY_ROWS)), lacksRollback: transactions === 'NO' };
  }
}

const tableOf = (field: FieldPacket): [schema: string, name: string] => [field.schema ?? '', field.orgTable];
