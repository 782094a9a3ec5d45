// Asks PostgreSQL what a relation's columns are.
import type { FieldDef } from 'pg';
import { type DataType, STRING } from '../../../columnar/types.js';
import { SqlError, SqlState } from '../../../common/errors.js';
import type { ColumnStatistics } from '../../source.js';
import type { Description, ServerCatalog, ServerColumn, TableName } from '../server/connection.js';
import { quoteName } from '../sql.js';
import type { PostgresqlConnection } from './connection.js';
import { typeOfPostgresql } from './types.js';

/** For each column: the name of its type if that is built in, and what ANALYZE found. */
const COLUMN_FACTS = `
  SELECT t.typname, s.n_distinct, s.null_frac
  FROM ROWS FROM (unnest($1::oid[]), unnest($2::oid[]), unnest($3::int[])) WITH ORDINALITY AS f(type, class, number, place)
  LEFT JOIN pg_catalog.pg_type t ON t.oid = f.type AND t.typnamespace = 'pg_catalog'::regnamespace
  LEFT JOIN pg_catalog.pg_class c ON c.oid = f.class
  LEFT JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
  LEFT JOIN pg_catalog.pg_attribute a ON a.attrelid = f.class AND a.attnum = f.number
  LEFT JOIN LATERAL (
    SELECT * FROM pg_catalog.pg_stats
    WHERE schemaname = n.nspname AND tablename = c.relname AND attname = a.attname LIMIT 1
  ) s ON true
  ORDER BY f.place`;

const TABLES = `
  SELECT n.nspname, c.relname, n.nspname = coalesce($1, current_schema())
  FROM pg_catalog.pg_namespace n
  LEFT JOIN pg_catalog.pg_class c ON c.relnamespace = n.oid AND c.relkind IN ('r', 'p', 'v', 'm', 'f')
    AND NOT c.relispartition AND has_table_privilege(c.oid, 'SELECT')
  WHERE coalesce(n.nspname = $1, n.nspname !~ '^pg_' AND n.nspname <> 'information_schema')
    AND has_schema_privilege(n.oid, 'USAGE')
  ORDER BY 3 DESC, 1, 2`;

const CASCADES = `
  SELECT conrelid::regclass FROM pg_catalog.pg_constraint
  WHERE confrelid = $1::regclass AND confdeltype NOT IN ('a', 'r') AND conrelid <> confrelid
    AND conrelid NOT IN (SELECT inhrelid FROM pg_catalog.pg_inherits WHERE inhparent = confrelid)`;

export class PostgresqlCatalog implements ServerCatalog {
  constructor(private readonly connection: PostgresqlConnection) {}

  async describe(from: string): Promise<Description> {
    const select = `SELECT * FROM ${from} AS t`;
    const { fields } = await this.connection.query(`${select} LIMIT 0`);
    const [[plan]] = await this.connection.run(`EXPLAIN (FORMAT JSON) ${select}`);
    const rows: number = JSON.parse(plan)[0].Plan['Plan Rows'];
    const listOf = (key: keyof FieldDef): string => `{${fields.map((field) => field[key]).join()}}`;
    const facts = await this.connection.run(COLUMN_FACTS, [
      listOf('dataTypeID'),
      listOf('tableID'),
      listOf('columnID'),
    ]);
    const columns = fields.map((field, index) => {
      const [typeName, distinct, nullShare] = facts[index];
      return columnOf(field, typeName, statisticsOf(distinct, nullShare, rows));
    });
    // The caller refuses repeated names, which could not be asked about.
    const isAmbiguous = new Set(fields.map(({ name }) => name)).size < fields.length;
    return { rows, columns: isAmbiguous ? columns : await this.withPlainCollations(from, columns) };
  }

  async listTables(wanted?: string): Promise<TableName[]> {
    const rows = await this.connection.run(TABLES, [wanted ?? null]);
    if (wanted !== undefined && rows.length === 0) {
      throw new SqlError(SqlState.invalidSchemaName, `the remote database has no schema "${wanted}"`);
    }
    return rows.flatMap(([schema, name, isMain]) => (name ? { schema, name, isInMainSchema: isMain === 't' } : []));
  }

  async cascadeOf(table: string): Promise<string | undefined> {
    const [row] = await this.connection.run(CASCADES, [table]);
    return row?.[0];
  }

  /**
   * A column's own collation may take different text to be equal, or clash with another's. "C" orders by bytes, which is
   * by code point only in UTF-8.
   */
  private async withPlainCollations(from: string, columns: readonly ServerColumn[]): Promise<readonly ServerColumn[]> {
    const texts = columns.filter(({ type }) => type.kind === 'string');
    if (texts.length === 0) return columns;
    const questions = texts.map(({ sql }) => `pg_collation_for(${sql('t')})`);
    const [[encoding, ...collations]] = await this.connection.run(
      `SELECT current_setting('server_encoding'), ${questions.join(', ')}
       FROM (SELECT) AS one LEFT JOIN (SELECT * FROM ${from} AS t LIMIT 0) AS t ON true`,
    );
    return columns.map((column) => {
      if (!texts.includes(column)) return column;
      if (encoding !== 'UTF8') return { ...column, isOpaque: true };
      if (collations[texts.indexOf(column)] === '"default"') return column;
      return { ...column, sql: (alias) => `(${column.sql(alias)} COLLATE "C")` };
    });
  }
}

function columnOf(field: FieldDef, typeName: string | null, statistics: ColumnStatistics): ServerColumn {
  const type = typeOfPostgresql(typeName, field.dataTypeModifier);
  const sql = (alias: string): string => readingOf(`${alias}.${quoteName(field.name, 'postgresql')}`, typeName, type);
  return { name: field.name, type: type ?? STRING, sql, statistics };
}

/** As text, an enum or a citext compares as the engine's text does, and a char(n) loses its padding. */
function readingOf(column: string, typeName: string | null, type: DataType | undefined): string {
  // A cast would add /32 to the address that PostgreSQL prints.
  if (typeName === 'inet') return `pg_catalog.abbrev(${column})`;
  return type === undefined || typeName === 'bpchar' || typeName === 'name' ? `CAST(${column} AS text)` : column;
}

/** A negative count of distinct values is a share of the rows. */
function statisticsOf(distinct: string | null, nullShare: string | null, rows: number): ColumnStatistics {
  const count = Number(distinct);
  if (count === 0) return {};
  return { distinct: count > 0 ? count : -count * rows, nullShare: Number(nullShare) };
}
