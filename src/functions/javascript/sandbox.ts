// A QuickJS interpreter in a WebAssembly instance of its own. It is given no way to files, network or process.
import type { QuickJSContext, QuickJSHandle, VmCallResult } from 'quickjs-emscripten';
import { SqlError, SqlState } from '../../common/errors.js';
import { wrapInGuest } from './guest.js';

const CALL_SECONDS = 5;
const MEMORY_MB = 128;
/** What the interpreter needs to start. */
const INITIAL_MB = 16;
/** Arguments are copied several times on their way in, and the library does not check that the first copy has room. */
const MAX_ARGUMENTS_LENGTH = 2 ** 23;
const PAGES_PER_MB = 16;
/** Small enough that the interpreter's stack ends before the thread's does. */
const STACK_BYTES = 160 * 1024;

export interface FunctionSource {
  readonly name: string;
  /** Separated by commas. */
  readonly params: string;
  readonly body: string;
}

let compiled: Promise<WebAssembly.Module> | undefined;

async function compileInterpreter(): Promise<WebAssembly.Module> {
  const [{ readFile }, { createRequire }] = await Promise.all([import('node:fs/promises'), import('node:module')]);
  const library = createRequire(import.meta.url).resolve('quickjs-emscripten');
  return WebAssembly.compile(
    await readFile(createRequire(library).resolve('@jitl/quickjs-wasmfile-release-sync/wasm')),
  );
}

/**
 * QuickJS cannot count its allocations in WebAssembly, so the limit is the size of the instance's memory. Nothing in
 * it is freed by hand: the whole instance is collected once the statement drops it.
 */
async function newContext(): Promise<QuickJSContext> {
  const { newQuickJSWASMModuleFromVariant, newVariant, RELEASE_SYNC } = await import('quickjs-emscripten');
  compiled ??= compileInterpreter();
  const wasmMemory = new WebAssembly.Memory({ initial: INITIAL_MB * PAGES_PER_MB, maximum: MEMORY_MB * PAGES_PER_MB });
  const variant = newVariant(RELEASE_SYNC, { wasmModule: await compiled, wasmMemory });
  const runtime = (await newQuickJSWASMModuleFromVariant(variant)).newRuntime();
  runtime.setMaxStackSize(STACK_BYTES);
  return runtime.newContext();
}

/** The body starts on the first line, so that the lines in errors are its own. */
const textOf = ({ params, body }: FunctionSource): string => `(function (${params}) { 'use strict'; ${body}\n})`;

function describeThrown(context: QuickJSContext, thrown: QuickJSHandle): { message: string; detail?: string } {
  const error = context.dump(thrown);
  if (typeof error?.message !== 'string') return { message: typeof error === 'string' ? error : JSON.stringify(error) };
  const line = /body:(\d+)/.exec(error.stack)?.[1];
  return { message: `${error.name}: ${error.message}`, detail: line && `At line ${line} of the function's body.` };
}

/** Compiles the function, and runs none of it. */
export async function checkSyntax(source: FunctionSource): Promise<void> {
  const context = await newContext();
  const { error } = context.evalCode(textOf(source), 'body', { compileOnly: true, type: 'global' });
  if (!error) return;
  const { message, detail } = describeThrown(context, error);
  throw new SqlError(
    SqlState.invalidFunctionDefinition,
    `function ${source.name} is not valid JavaScript: ${message}`,
    { detail },
  );
}

export class Sandbox {
  private deadline = 0;
  private callee?: QuickJSHandle;

  static async open(source: FunctionSource, isCancelled: () => boolean): Promise<Sandbox> {
    return new Sandbox(await newContext(), source, isCancelled);
  }

  private constructor(
    private readonly context: QuickJSContext,
    private readonly source: FunctionSource,
    private readonly isCancelled: () => boolean,
  ) {
    context.runtime.setInterruptHandler(() => isCancelled() || performance.now() > this.deadline);
  }

  /** Takes and gives text as guest.ts packs it. */
  call(packedArgs: string): string {
    const { context } = this;
    this.deadline = performance.now() + 1000 * CALL_SECONDS;
    if (this.isCancelled()) throw cancelled();
    if (packedArgs.length > MAX_ARGUMENTS_LENGTH) {
      throw new SqlError(SqlState.programLimitExceeded, `the arguments of function ${this.source.name} are too large`);
    }
    this.callee ??= this.define();
    const callee = this.callee;
    const result = context
      .newString(packedArgs)
      .consume((args) => context.callFunction(callee, context.undefined, args));
    // The text is empty only if there was no room to copy it out.
    return this.valueOf(result).consume((text) => context.getString(text)) || this.failForMemory();
  }

  private define(): QuickJSHandle {
    const { context } = this;
    const wrap = this.valueOf(context.evalCode(`(${wrapInGuest})`, 'wrapper', { type: 'global' }));
    const body = this.valueOf(context.evalCode(textOf(this.source), 'body', { type: 'global' }));
    return this.valueOf(context.callFunction(wrap, context.undefined, body));
  }

  private valueOf(result: VmCallResult<QuickJSHandle>): QuickJSHandle {
    if (!result.error) return result.value;
    const { name } = this.source;
    if (this.isCancelled()) throw cancelled();
    if (performance.now() > this.deadline) {
      throw new SqlError(
        SqlState.programLimitExceeded,
        `function ${name} ran for over ${CALL_SECONDS} seconds on one row`,
      );
    }
    const { message, detail } = describeThrown(this.context, result.error);
    // With no room for an error, QuickJS throws null, or one that it cannot describe.
    if (['InternalError: out of memory', 'null', ''].includes(message)) this.failForMemory();
    throw new SqlError(SqlState.externalRoutineException, `function ${name} failed: ${message}`, { detail });
  }

  private failForMemory(): never {
    throw new SqlError(SqlState.outOfMemory, `function ${this.source.name} needs over ${MEMORY_MB} MB of memory`);
  }
}

const cancelled = (): SqlError => new SqlError(SqlState.queryCanceled, 'canceling statement due to user request');
