// A generated function, compiled on this thread and joined to one query's resources.
import type { Batch, Column } from '../../columnar/column.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { watched } from '../../common/watchdog.js';
import type { FunctionContext } from '../../functions/define.js';
import type { GeneratedFunction } from '../codegen/code.js';
import { LIBRARY } from './library.js';
import { createResource, isStateless, loadResource } from './resources.js';

interface Columns {
  readonly columns: Column[];
}

interface Compiled {
  run(batch: Columns, from: number, to: number, resources: readonly unknown[], env: unknown): void;
  calls: number;
}

/**
 * V8 compiles a function for what it has seen it do, and throws the machine code away at the first surprise. A hot loop
 * is compiled during its first call, before V8 has watched the lines above the loop, or seen a second closure at any
 * call site. So a new function is first called a few rows at a time, with two of each closure in turn.
 */
const WARM_UP_CALLS = 32;
const WARM_UP_ROWS = 4;

export class LinkedLoop<Env> {
  /** When these have settled, every resource is in its place. */
  readonly loading: Promise<unknown>[] = [];
  private readonly compiled: Compiled;
  private readonly resources: unknown[];
  private twins?: readonly unknown[];
  /** Batches and their arrays come in several hidden classes. Generated code sees only this one. */
  private readonly input: Columns = { columns: [] };

  constructor(
    private readonly generated: GeneratedFunction,
    private readonly context: FunctionContext,
    cancelled: Int32Array,
  ) {
    this.compiled = compile(generated.source);
    this.resources = generated.resources.map((resource) => createResource(resource, context));
    generated.resources.forEach((resource, at) => {
      const loaded = loadResource(resource, context, cancelled)?.then((body) => {
        this.resources[at] = body;
      });
      if (loaded) this.loading.push(loaded);
    });
  }

  run(columns: Batch['columns'], from: number, to: number, env: Env): void {
    const { compiled, input } = this;
    for (let index = 0; index < columns.length; index++) input.columns[index] = columns[index];
    let next = from;
    for (; compiled.calls < WARM_UP_CALLS && next + WARM_UP_ROWS < to; next += WARM_UP_ROWS) {
      compiled.run(input, next, next + WARM_UP_ROWS, compiled.calls++ % 2 ? this.twinResources() : this.resources, env);
    }
    compiled.run(input, next, to, this.resources, env);
  }

  private twinResources(): readonly unknown[] {
    this.twins ??= this.generated.resources.map((resource, at) =>
      isStateless(resource) ? createResource(resource, this.context) : this.resources[at],
    );
    return this.twins;
  }
}

const WATCHDOG_MS = 1000;

/** For code on the main thread, where a runaway would keep a cancel request from being read. */
export class WatchedLoop<Env> extends LinkedLoop<Env> {
  override run(columns: Batch['columns'], from: number, to: number, env: Env): void {
    watched(WATCHDOG_MS, () => super.run(columns, from, to, env), heldTooLong);
  }
}

function heldTooLong(): SqlError {
  return new SqlError(SqlState.programLimitExceeded, 'a function took too long beside one that asks the session', {
    hint: 'Compute the slow part in a MATERIALIZED common table.',
  });
}

export type Linker = <Env>(generated: GeneratedFunction) => LinkedLoop<Env>;

const MAX_COMPILED = 512;
const PREAMBLE = `'use strict'; const { ${Object.keys(LIBRARY).join(', ')} } = library;`;
/** In order of last use. A function that is found here keeps the machine code that earlier queries earned it. */
const known = new Map<string, Compiled>();

function compile(source: string): Compiled {
  const compiled = known.get(source) ?? {
    run: new Function('library', `${PREAMBLE}\nreturn (${source});`)(LIBRARY),
    calls: 0,
  };
  known.delete(source);
  known.set(source, compiled);
  if (known.size > MAX_COMPILED) known.delete(known.keys().next().value as string);
  return compiled;
}
