import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll } from 'vitest';
import { rowsOf } from '../../dist/columnar/read.js';
import { type Schema, typeName } from '../../dist/columnar/types.js';
import { loadReader, openSource } from '../../dist/connectors/registry.js';

/** A folder that goes away after the file's tests. */
export function scratchFolder() {
  const path = realpathSync(mkdtempSync(join(tmpdir(), 'firesteel-')));
  afterAll(() => rmSync(path, { recursive: true }));
  let count = 0;
  const write = (content: string | Uint8Array, name = `file${count++}`) => {
    mkdirSync(dirname(join(path, name)), { recursive: true });
    writeFileSync(join(path, name), content);
    return join(path, name);
  };
  return { path, write };
}

interface ScanOptions {
  schema?: Schema;
  dialect?: 'postgres' | 'spark';
  columns?: number[];
  batchRows?: number;
  /** Runs the splits from last to first. */
  backwards?: boolean;
}

/** Reads a source without the engine. */
export async function scan(format: string, options: Record<string, string>, more: ScanOptions = {}) {
  const { schema, dialect = 'postgres', batchRows = 1000, backwards = false } = more;
  const lowered = Object.fromEntries(Object.entries(options).map(([key, value]) => [key.toLowerCase(), value]));
  const context = { dialect, timeZone: 'UTC', resolvePath: (path: string) => path };
  const source = await openSource({ format, options: lowered, schema }, context);
  const request = { columns: more.columns ?? [...source.schema.keys()], filters: [] };
  const types = request.columns.map((column) => source.schema[column].type);
  const read = await loadReader(format);
  const splits = await source.splits(request);
  const parts = splits.map((): unknown[][] => []);
  const tallies: Record<string, number> = {};
  const tally = (message: string, count: number) => {
    tallies[message] = (tallies[message] ?? 0) + count;
  };
  for (const index of backwards ? [...splits.keys()].reverse() : splits.keys()) {
    for await (const batch of read(splits[index], request, {
      batchRows,
      tally,
      signal: new AbortController().signal,
    })) {
      parts[index].push(...rowsOf(batch, types));
    }
  }
  const columns = source.schema.map(({ name, type }) => `${name} ${typeName(type)}`).join(', ');
  return { rows: parts.flat(), columns, tallies, source, splits };
}
