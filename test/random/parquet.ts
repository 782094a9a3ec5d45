import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { TABLES } from './generate/tables.js';

/** Has DuckDB make the tables and write them to files, and gives the statements that name those files instead. */
export async function asParquetViews(statements: readonly string[], parent: string): Promise<string[]> {
  const folder = mkdtempSync(join(parent, 'tables-'));
  const pathOf = (name: string) => `'${join(folder, `${name}.parquet`).replaceAll("'", "''")}'`;
  const instance = await DuckDBInstance.create(':memory:', { threads: '1' });
  const connection = await instance.connect();
  for (const statement of statements) await connection.run(statement);
  for (const { name } of TABLES) await connection.run(`COPY ${name} TO ${pathOf(name)} (ROW_GROUP_SIZE 2048)`);
  connection.closeSync();
  instance.closeSync();
  return TABLES.map(({ name }) => `CREATE TEMPORARY VIEW ${name} USING parquet OPTIONS (path ${pathOf(name)})`);
}
