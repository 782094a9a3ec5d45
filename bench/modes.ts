// The ways in which both engines are given a suite's tables.
import fs from 'node:fs';
import type { Engine } from './engines.js';
import type { Suite } from './suite.js';

export const MODES = ['parquet', 'cached', 'csv', 'json'] as const;
export type Mode = (typeof MODES)[number];

/** In a form that Spark reads too. */
export async function registerParquet({ folder, tables }: Suite, engine: Engine): Promise<void> {
  for (const table of tables) {
    await engine.rows(`CREATE TEMPORARY VIEW ${table} USING parquet OPTIONS (path '${folder}/${table}.parquet')`);
  }
}

export async function registerTables(suite: Suite, mode: Mode, firesteel: Engine, duckdb: Engine): Promise<void> {
  if (mode === 'parquet' || mode === 'cached') await registerParquet(suite, firesteel);
  for (const table of suite.tables) {
    const parquet = `${suite.folder}/${table}.parquet`;
    if (mode === 'csv' || mode === 'json') {
      await registerText(table, parquet, `${suite.folder}/${mode}`, mode, firesteel, duckdb);
      continue;
    }
    if (mode === 'cached') await firesteel.rows(`CACHE TABLE ${table}`);
    await duckdb.rows(`CREATE ${mode === 'cached' ? 'TABLE' : 'VIEW'} ${table} AS FROM '${parquet}'`);
  }
}

/** Both engines are told the schema, so that neither is timed on inferring it. */
async function registerText(
  table: string,
  parquet: string,
  folder: string,
  format: 'csv' | 'json',
  firesteel: Engine,
  duckdb: Engine,
): Promise<void> {
  const file = `${folder}/${table}.${format}`;
  if (!fs.existsSync(file)) {
    fs.mkdirSync(folder, { recursive: true });
    await duckdb.rows(`COPY (FROM '${parquet}') TO '${file}.part' (FORMAT ${format})`);
    fs.renameSync(`${file}.part`, file);
  }
  const columns = await duckdb.rows(`DESCRIBE FROM '${parquet}'`);
  const schema = columns.map(([name, type]) => `${name} ${type}`).join(', ');
  const header = format === 'csv' ? ', header true' : '';
  await firesteel.rows(`CREATE TEMPORARY VIEW ${table} (${schema}) USING ${format} OPTIONS (path '${file}'${header})`);
  const layout = format === 'csv' ? 'auto_detect = false, header = true' : "format = 'newline_delimited'";
  const types = columns.map(([name, type]) => `${name}: '${type}'`).join(', ');
  await duckdb.rows(`CREATE VIEW ${table} AS FROM read_${format}('${file}', ${layout}, columns = {${types}})`);
}
