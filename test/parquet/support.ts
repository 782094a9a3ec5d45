import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { afterAll } from 'vitest';
import { rowsOf } from '../../dist/columnar/read.js';
import { typeName } from '../../dist/columnar/types.js';
import { openParquet } from '../../dist/connectors/parquet/open.js';
import { readParquet } from '../../dist/connectors/parquet/read.js';

const folder = mkdtempSync(join(tmpdir(), 'firesteel-parquet-'));
afterAll(() => rmSync(folder, { recursive: true }));

let files = 0;
export const newPath = (extension = '.parquet'): string => join(folder, `${files++}${extension}`);

export function save(bytes: Uint8Array, path = newPath()): string {
  writeFileSync(path, bytes);
  return path;
}

/** Writes a file with hyparquet-writer, whose pages are of version 2. */
export function write(options: any, path = newPath()): string {
  return save(new Uint8Array(parquetWriteBuffer(options)), path);
}

export function open(path: string, { schema, options, dialect = 'postgres' }: any = {}) {
  const context = { dialect, timeZone: 'UTC', resolvePath: (given: string) => given };
  return openParquet({ format: 'parquet', options: { path, ...options }, schema }, context);
}

export const typesOf = (source: any): string[] => source.schema.map((field: any) => typeName(field.type));

interface Scan {
  batchRows?: number;
  filters?: any[];
  /** A row filter: the columns that it tests, and the test of their values. */
  where?: { columns: number[]; passes(values: any[]): boolean };
}

/** Every column of the rows that the source yields. */
export async function scan(source: any, { batchRows = 1024, filters = [], where }: Scan = {}): Promise<any[][]> {
  const types = source.schema.map((field: any) => field.type);
  const request = { columns: [...types.keys()], filters };
  const rowFilter = where && {
    columns: where.columns,
    select(batch: any, passed: Int32Array): number {
      const tested = where.columns.map((column) => types[column]);
      const rows = rowsOf(batch, tested).flatMap((values: any[], row: number) => (where.passes(values) ? [row] : []));
      passed.set(rows);
      return rows.length;
    },
  };
  const rows: any[][] = [];
  for (const split of structuredClone(await source.splits(request))) {
    for await (const batch of readParquet(split, request, { batchRows, rowFilter, tally() {} })) {
      rows.push(...rowsOf(batch, types));
    }
  }
  return rows;
}

export const readFile = async (path: string, how?: Scan) => scan(await open(path), how);

/** The values of a file's first column. */
export const readColumn = async (path: string, how?: Scan) => (await readFile(path, how)).map(([value]) => value);
