import type { Batch } from '../../columnar/column.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { watched } from '../../common/watchdog.js';
import type { FunctionContext } from '../../functions/define.js';
import type { GeneratedFunction } from '../codegen/code.js';
import type { JoinTable, KeySet } from '../operators/join-table.js';
import type { SinkSpec, SinkState } from '../operators/sink.js';
import { LIBRARY } from './library.js';
import type { LookAheadProgram } from './look-ahead.js';
import { createResource, isStateless, loadResource } from './resources.js';
import type { SelectionStep } from './selection.js';

/** A stage as it is sent to a thread. */
export interface StageProgram {
  readonly loop: GeneratedFunction;
  readonly selection?: {
    readonly steps: readonly SelectionStep[];
    /** It stands for the pipeline's first operator, and not only for key filters. */
    readonly hasFilter: boolean;
    /** The source applies it as it reads, so the loop sees only rows that passed. */
    readonly isInReader: boolean;
  };
  readonly lookAhead?: LookAheadProgram;
  readonly sink: SinkSpec;
  /** One input row may put several into the sink. */
  readonly multipliesRows: boolean;
  /** The length of `env.rowCounts`. */
  readonly counters: number;
  /** As the stage's traits say. */
  readonly needsWatchdog?: boolean;
}

/** What generated code knows as `env`. */
export interface Environment {
  readonly sink: SinkState;
  readonly tables: readonly JoinTable[];
  /** The rows that a selection left, counted from `selectedBase`. The loop's bounds are then places in this list. */
  selected: Int32Array;
  selectedBase: number;
  /** The hashes of the call's rows, if a look-ahead has been over them. */
  hashes: Int32Array | null;
  /** Shared by all threads. Its one element is set when the query is to stop. */
  readonly cancelled: Int32Array;
  /** For EXPLAIN ANALYZE: how many rows each operator gave. */
  readonly rowCounts: Float64Array;
}

export type Loop = (batch: Batch, from: number, to: number, resources: readonly unknown[], env: Environment) => void;
export type Select = (
  batch: Batch,
  base: number,
  rows: Int32Array,
  size: number,
  passed: Int32Array,
  resources: readonly unknown[],
  keySet: KeySet | undefined,
) => number;

export interface Linked<F> {
  readonly run: F;
  /** To be asked for each call of `run`. */
  resources(): readonly unknown[];
  /** When these have settled, every resource is in its place. */
  readonly loading: readonly Promise<unknown>[];
}

export function link<F extends Loop | Select>(
  generated: GeneratedFunction,
  context: FunctionContext,
  cancelled: Int32Array,
): Linked<F> {
  const resources = generated.resources.map((resource) => createResource(resource, context));
  const entry = compile(generated.source);
  const loading: Promise<unknown>[] = [];
  generated.resources.forEach((resource, at) => {
    const loaded = loadResource(resource, context, cancelled)?.then((body) => {
      resources[at] = body;
    });
    if (loaded) loading.push(loaded);
  });
  // V8 bets that a call site that has seen one closure will see no other, and throws the function's machine code
  // away when the next query brings its own. So a new function is shown two of each from the start.
  let twins: readonly unknown[] | undefined;
  const nextResources = (): readonly unknown[] => {
    if (entry.calls >= WARM_UP_CALLS || entry.calls++ % 2 === 0) return resources;
    twins ??= generated.resources.map((resource, at) =>
      isStateless(resource) ? createResource(resource, context) : resources[at],
    );
    return twins;
  };
  return { run: entry.run as F, resources: nextResources, loading };
}

const WATCHDOG_MS = 1000;

/** For code on the main thread, where a runaway would keep a cancel request from being read. */
export function linkWatched<F extends Loop | Select>(...args: Parameters<typeof link>): Linked<F> {
  const linked = link<F>(...args);
  const run = (...input: unknown[]): unknown =>
    watched(WATCHDOG_MS, () => Reflect.apply(linked.run, undefined, input), heldTooLong);
  return { ...linked, run: run as F };
}

function heldTooLong(): SqlError {
  return new SqlError(SqlState.programLimitExceeded, 'a function took too long beside one that asks the session', {
    hint: 'Compute the slow part in a MATERIALIZED common table.',
  });
}

interface Compiled {
  readonly run: unknown;
  calls: number;
}

const WARM_UP_CALLS = 32;
const MAX_COMPILED = 512;
const PREAMBLE = `'use strict'; const { ${Object.keys(LIBRARY).join(', ')} } = library;`;
/** In order of last use. A function that is found here keeps the machine code that earlier queries earned it. */
const compiled = new Map<string, Compiled>();

function compile(source: string): Compiled {
  const entry = compiled.get(source) ?? {
    run: new Function('library', `${PREAMBLE}\nreturn (${source});`)(LIBRARY),
    calls: 0,
  };
  compiled.delete(source);
  compiled.set(source, entry);
  if (compiled.size > MAX_COMPILED) compiled.delete(compiled.keys().next().value as string);
  return entry;
}
