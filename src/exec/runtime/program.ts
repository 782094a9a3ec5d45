import type { Batch } from '../../columnar/column.js';
import type { FunctionContext } from '../../functions/define.js';
import type { GeneratedFunction } from '../codegen/code.js';
import type { JoinTable, KeySet } from '../operators/join-table.js';
import type { SinkSpec, SinkState } from '../operators/sink.js';
import { LIBRARY } from './library.js';
import { createResource, loadResource } from './resources.js';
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
  readonly sink: SinkSpec;
  /** One input row may put several into the sink. */
  readonly multipliesRows: boolean;
  /** The length of `env.rowCounts`. */
  readonly counters: number;
}

/** What generated code knows as `env`. */
export interface Environment {
  readonly sink: SinkState;
  readonly tables: readonly JoinTable[];
  /** The rows that a selection left for the loop, counted from the call's first. */
  selected: Int32Array;
  selectedCount: number;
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
  readonly resources: readonly unknown[];
  /** Settles when every resource is in its place. */
  readonly ready: Promise<unknown>;
}

export function link<F extends Loop | Select>(
  generated: GeneratedFunction,
  context: FunctionContext,
  cancelled: Int32Array,
): Linked<F> {
  const resources = generated.resources.map((resource) => createResource(resource, context));
  const run = compile(generated.source) as F;
  const loading = generated.resources.flatMap(
    (resource, at) =>
      loadResource(resource, context, cancelled)?.then((body) => {
        resources[at] = body;
      }) ?? [],
  );
  return { run, resources, ready: Promise.all(loading) };
}

const MAX_COMPILED = 512;
/** In order of last use. A function that is found here keeps the machine code that earlier queries earned it. */
const compiled = new Map<string, unknown>();

function compile(source: string): unknown {
  const preamble = `'use strict'; const { ${Object.keys(LIBRARY).join(', ')} } = library;`;
  const run = compiled.get(source) ?? new Function('library', `${preamble}\nreturn (${source});`)(LIBRARY);
  compiled.delete(source);
  compiled.set(source, run);
  if (compiled.size > MAX_COMPILED) compiled.delete(compiled.keys().next().value as string);
  return run;
}
