import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, expect } from 'vitest';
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

/**
 * Cuts the file short, and changes a byte, at some hundred places. Without checksums a changed byte may give other
 * values, but any error must be a SQL error that names the file, and a cut must never give just some of the rows.
 */
export async function expectDamageNoticed(format: string, bytes: Buffer, write: (content: Uint8Array) => string) {
  const whole = await scan(format, { path: write(bytes) });
  const rowsOrError = (path: string) =>
    scan(format, { path }).then(
      ({ rows }) => rows,
      (error) => {
        expect(error).toMatchObject({ name: 'SqlError', message: expect.stringContaining(path) });
        return [];
      },
    );
  for (let at = 1; at < bytes.length; at += Math.ceil(bytes.length / 150)) {
    expect([[], whole.rows]).toContainEqual(await rowsOrError(write(bytes.subarray(0, at))));
    await rowsOrError(write(bytes.map((byte, index) => (index === at ? byte ^ 0x7f : byte))));
  }
}
