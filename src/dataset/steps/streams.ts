// Runs closures over values, an array of them at a time.
import type { Batch } from '../../columnar/column.js';
import { comparatorOf, withNulls } from '../../columnar/compare.js';
import { valueAt } from '../../columnar/read.js';
import type { Value } from '../../columnar/values.js';
import type { Codec } from '../encoders/codec.js';
import { plainDecoderOf } from '../encoders/decode.js';
import { readerOf } from '../encoders/read-value.js';
import { type Closure, closureFailure } from '../lambdas/calling.js';

export type Chunks<T = unknown> = AsyncIterable<T[]>;

export interface Operation {
  readonly kind: 'filter' | 'map' | 'flatMap' | 'mapPartitions';
  readonly apply: Closure;
  /** What plans and errors call it. */
  readonly title: string;
}

export interface Group {
  readonly key: unknown;
  readonly values: unknown[];
}

const CHUNK_VALUES = 8192;
const MAX_ARGUMENTS = 10_000;

export function guarded<T>(title: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw closureFailure(error, title);
  }
}

export async function* mapChunks<In, Out>(chunks: AsyncIterable<In>, map: (chunk: In) => Out): AsyncGenerator<Out> {
  for await (const chunk of chunks) yield map(chunk);
}

export function applyOperation(chunks: Chunks, { kind, title, ...operation }: Operation): Chunks {
  const apply = operation.apply as (value: unknown) => unknown;
  const expand = apply as (value: unknown) => Iterable<unknown>;
  switch (kind) {
    case 'filter':
      return mapChunks(chunks, (values) => guarded(title, () => values.filter((value) => apply(value))));
    case 'map':
      return mapChunks(chunks, (values) => guarded(title, () => values.map((value) => apply(value))));
    case 'flatMap':
      return flatten(chunks, expand, title);
    case 'mapPartitions':
      return flatten(
        mapChunks(chunks, (values) => [values]),
        expand,
        title,
      );
  }
}

/** A closure may give values without end, so they are handed on before it is done. */
async function* flatten(chunks: Chunks, expand: (value: unknown) => Iterable<unknown>, title: string): Chunks {
  function* pieces(values: readonly unknown[]): Generator<unknown[]> {
    let results: unknown[] = [];
    try {
      for (const value of values) {
        for (const result of expand(value)) {
          if (results.push(result) < CHUNK_VALUES) continue;
          yield results;
          results = [];
        }
      }
    } catch (error) {
      throw closureFailure(error, title);
    }
    yield results;
  }
  for await (const values of chunks) yield* pieces(values);
}

/** Gathers all values, and cuts them into `count` runs of about one length. */
export async function* repartitioned<T>(chunks: Chunks<T>, count: number): Chunks<T> {
  const all = await collectAll(chunks);
  const startOf = (index: number): number => Math.ceil((index * all.length) / count);
  for (let index = 0; index < count; index++) yield all.slice(startOf(index), startOf(index + 1));
}

/** The batches are sorted by their last column, which is the key. */
export async function* groupsIn(batches: AsyncIterable<Batch>, valueCodec: Codec, keyCodec: Codec): Chunks<Group> {
  const decode = plainDecoderOf(valueCodec);
  const readKey = readerOf(keyCodec, 'key');
  const order = withNulls(comparatorOf(keyCodec.type), 'first');
  let open: Group | undefined;
  let openKey: Value = null;
  for await (const batch of batches) {
    const finished: Group[] = [];
    const keys = batch.columns[batch.columns.length - 1];
    for (const [row, value] of decode(batch).values.entries()) {
      const key = valueAt(keys, keyCodec.type, row);
      if (!open || order(key, openKey) !== 0) {
        if (open) finished.push(open);
        open = { key: readKey(key), values: [] };
        openKey = key;
      }
      open.values.push(value);
    }
    yield finished;
  }
  if (open) yield [open];
}

export async function collectAll<T>(chunks: Chunks<T>): Promise<T[]> {
  const gathered: T[][] = [];
  for await (const values of chunks) gathered.push(values);
  // concat copies memory in bulk, but a call takes only so many arguments.
  let all: T[] = [];
  for (let at = 0; at < gathered.length; at += MAX_ARGUMENTS) {
    all = all.concat(...gathered.slice(at, at + MAX_ARGUMENTS));
  }
  return all;
}
