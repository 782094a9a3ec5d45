import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect } from 'vitest';
import { rowsOf } from '../../dist/columnar/read.js';
import { type Schema, typeName } from '../../dist/columnar/types.js';
import { SqlError } from '../../dist/common/errors.js';
import { loadReader, openSource } from '../../dist/connectors/registry.js';
import { fuzz } from '../support/fuzz.js';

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

type Write = (content: Uint8Array) => string;

/** Cuts the file short at some hundred places, which must never give just some of the rows, and then damages it. */
export async function expectDamageNoticed(format: string, bytes: Buffer, write: Write) {
  const whole = await scan(format, { path: write(bytes) });
  for (let at = 1; at < bytes.length; at += Math.ceil(bytes.length / 150)) {
    expect([[], whole.rows]).toContainEqual(await rowsUnlessRefused(format, { path: write(bytes.subarray(0, at)) }));
  }
  await expectCleanRefusals(format, bytes, write);
}

/** Changes, adds and removes bytes at random. The file may still be read, but any error is a SQL error that names it. */
export async function expectCleanRefusals(format: string, bytes: Buffer, write: Write, options = {}) {
  expect((await scan(format, { ...options, path: write(bytes) })).rows).not.toEqual([]);
  const byte = fc.oneof(fc.constantFrom(0, 1, 0x7f, 0x80, 0xff), fc.constantFrom(...bytes), fc.noBias(fc.nat(255)));
  const edit = fc.tuple(fc.noBias(fc.nat(bytes.length - 1)), fc.constantFrom(1, 1, 1, 0, 2), byte);
  const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), async (edits) => {
    const changed = [...bytes];
    for (const [at, removed, added] of edits) changed.splice(at, removed, added);
    const path = write(Uint8Array.from(changed));
    await rowsUnlessRefused(format, { ...options, path });
    rmSync(path);
  });
  await fuzz(property, { seed: 1, numRuns: 150 });
}

async function rowsUnlessRefused(format: string, options: { path: string }): Promise<unknown[][]> {
  try {
    return (await scan(format, options)).rows;
  } catch (error) {
    if (!(error instanceof SqlError) || error.code === 'XX000') throw error;
    expect(error.message).toContain(options.path);
    return [];
  }
}
