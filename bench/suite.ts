import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { runPythonTool } from './python.js';

export type SuiteName = 'tpch' | 'tpcds';

export interface Query {
  readonly name: string;
  readonly sql: string;
}

export interface Suite {
  /** Holds NAME.parquet for each table. */
  readonly folder: string;
  readonly tables: readonly string[];
  readonly queries: readonly Query[];
}

/** Makes the suite's data and queries, unless an earlier run has. */
export function prepareSuite(name: SuiteName, scale: number): Suite {
  const folder = fileURLToPath(new URL(`data/${name}-${scale}`, import.meta.url));
  const queryFolder = path.join(folder, 'queries');
  // The queries are written last, so they show that the tables are whole.
  if (!fs.existsSync(queryFolder)) {
    fs.rmSync(folder, { recursive: true, force: true });
    fs.mkdirSync(folder, { recursive: true });
    if (name === 'tpch') runPythonTool('tpchgen-cli', ['parquet', '-s', String(scale), `--output-dir=${folder}`]);
    runPythonTool('python', [fileURLToPath(new URL('export_suite.py', import.meta.url)), name, String(scale), folder]);
  }
  const namesIn = (where: string, extension: string): string[] =>
    fs
      .readdirSync(where)
      .filter((file) => file.endsWith(extension))
      .map((file) => path.basename(file, extension))
      .sort();
  const queries = namesIn(queryFolder, '.sql').map((query) => ({
    name: query,
    sql: fs.readFileSync(path.join(queryFolder, `${query}.sql`), 'utf8'),
  }));
  return { folder, tables: namesIn(folder, '.parquet'), queries };
}
