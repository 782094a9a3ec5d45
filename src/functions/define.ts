// What a function is: one definition with its signatures, bodies, documentation and examples.
import type { DataType, Schema } from '../columnar/types.js';
import type { Row, Value } from '../columnar/values.js';
import type { Wide } from '../columnar/wide.js';
import type { Dialect } from '../common/dialect.js';
import type { Argument, ParamType, ResultType, Signature, ValuesOf } from './signature.js';

/** What is fixed for one statement. Plain data, sent to every worker. */
export interface FunctionContext {
  readonly timeZone: string;
  /** When the transaction began, in microseconds since 1970 UTC. */
  readonly now: Wide;
  readonly user: string;
  readonly database: string;
  /** The values of $1, $2 and so on, where the plan was made without them. None of those is NULL. */
  readonly parameters?: readonly (Value | undefined)[];
  /** Only on the main thread, for overloads with `needsSession`. */
  readonly session?: SessionServices;
}

/** Lets a function that is defined here be answered by the session, such as current_setting(). */
export interface SessionServices {
  call(name: string, args: readonly Value[]): Value;
}

/** One call in one statement. */
export interface CallSite {
  readonly args: readonly Argument[];
  readonly type: DataType;
  readonly context: FunctionContext;
}

// biome-ignore lint/suspicious/noExplicitAny: each body has its own parameters, which `overload` checks against the signature
export type Body<Result = Value> = (...args: any[]) => Result;

/** JavaScript expressions for a double near some number, and for a bound on how far it is from it. */
export interface Approximation {
  readonly value: string;
  readonly error: string;
}

/** How a scalar is computed. Constant folding and generated code both go through `prepare`. */
export interface Implementation {
  /** Called once for each call site and thread, so work that depends only on constants goes here. */
  readonly prepare: (site: CallSite) => Body;
  /** Used in place of `prepare` where the body has to be waited for. Such a call is never folded. */
  readonly load?: (site: CallSite, isCancelled: () => boolean) => Promise<Body>;
  /** By default a NULL argument gives NULL, and the body is not called. */
  readonly acceptsNulls?: boolean;
  /** It may give another answer each time, so it is never folded, moved or shared. */
  readonly volatile?: boolean;
  /** It raises no error on any input, so the optimizer may run it on rows that the query would not have. */
  readonly infallible?: boolean;
  /** The same, where it depends on the call's types and constants, as for a division by 2. */
  readonly infallibleWith?: (args: readonly Argument[], type: DataType) => boolean;
  /** It may take long on one row, like a regular expression, so rows never meet it on the socket thread. */
  readonly unbounded?: boolean;
  /** Its work may be as much as one argument times another, as for repeat(). Rows never meet it there either. */
  readonly grows?: boolean;
  /** A call must not be stopped midway, as it runs a library or a closure that keeps state of its own. */
  readonly unstoppable?: boolean;
  /** It uses `context.session`, so it runs on the main thread. */
  readonly needsSession?: boolean;
  /**
   * A JavaScript expression over the named variables, for hot arithmetic. It is used while every argument is a
   * JavaScript number and the result is finite and within the range of its type. Otherwise the body decides.
   */
  readonly inline?: (variables: readonly string[], site: CallSite) => string | undefined;
  /**
   * For a numeric result, its approximation from those of the arguments. The step's own rounding is added to the error.
   * That must be NaN if an argument's is, or if the body may fail.
   */
  readonly approximate?: (args: readonly Approximation[]) => Approximation;
  /** For a test that the first argument is some texts with anything between them: those texts. A scan may search for them. */
  readonly matchedLiterals?: (args: readonly Argument[]) => readonly string[] | undefined;
  /** A body that reads the first argument as UTF-8 bytes. Used when all other arguments are constants. */
  readonly onBytes?: (site: CallSite) => ((data: Uint8Array, start: number, end: number) => Value) | undefined;
  /** The same, where the result is a part of the first argument: it writes that part's start and end to `range`. */
  readonly sliceBytes?: (
    site: CallSite,
  ) => ((data: Uint8Array, start: number, end: number, range: Int32Array) => void) | undefined;
}

export interface ScalarOverload extends Signature, Implementation {
  readonly returns: ResultType;
}

/** `add` and `merge` may change the state in place, `finish` may not. A state must survive structured cloning. */
export interface Accumulator<State = unknown> {
  create(): State;
  add(state: State, args: Row): State;
  /** Without it, a group's rows are collected, and added on one thread at the end. */
  merge?(state: State, other: State): State;
  finish(state: State): Value;
}

/**
 * What generated code can accumulate by itself, over the first argument, skipping NULLs. `count` counts rows if there
 * is no argument. `sum` is exact and unbounded for integers and decimals (it is unscaled, a Wide), and a double for
 * floats. `squares` is the exact sum of squares of integers or decimals. `any` is some value.
 * All but `count` are NULL over no values.
 */
export type Fold = 'count' | 'sum' | 'squares' | 'min' | 'max' | 'any';

export interface AggregateOverload extends Signature {
  readonly returns: ResultType;
  readonly prepare: (site: CallSite) => Accumulator;
  /** The same aggregate as folds, which is much faster. `finish` gets their results; without it, the one fold's stands. */
  readonly folds?: {
    readonly of: readonly Fold[];
    readonly finish?: (site: CallSite) => Body;
    /** For a numeric result that cannot fail, a double within a millionth of it. NaN if it is NULL, or out of reach. */
    readonly approximate?: (site: CallSite) => Body<number>;
  };
  /** By default a row with a NULL in any argument is skipped. IGNORE NULLS skips rows whose first argument is NULL. */
  readonly acceptsNulls?: boolean;
  /** Its answer depends on the order of rows, so without an ORDER BY of its own it is fed on one thread, in order. */
  readonly orderSensitive?: boolean;
  /** Called as f(direct) WITHIN GROUP (ORDER BY x): it gets x and then the direct arguments, sorted by x. */
  readonly withinGroup?: boolean;
}

/** Makes rows from one row: explode(), unnest(), generate_series(). */
export interface GeneratorOverload extends Signature {
  readonly columns: (args: readonly Argument[], dialect: Dialect) => Schema;
  readonly prepare: (site: CallSite) => Body<Iterable<Row>>;
  /** By default a NULL argument gives no rows. */
  readonly acceptsNulls?: boolean;
  readonly needsSession?: boolean;
}

/** One sorted partition. Rows count from 0, and ranges exclude their end. */
export interface WindowPartition {
  readonly size: number;
  /** A function that takes IGNORE NULLS as an argument sets this before it asks for a row. */
  ignoreNulls: boolean;
  argument(index: number, row: number): Value;
  peerStart(row: number): number;
  peerEnd(row: number): number;
  /** How many groups of peers come before the row's own. */
  peerGroup(row: number): number;
  /** The row so many after this one (before, if negative), or -1. Rows that IGNORE NULLS skips do not count. */
  rowAfter(row: number, offset: number): number;
  /** Likewise the nth row of this row's frame, where 1 is the first and -1 the last. */
  frameRow(row: number, nth: number): number;
}

export interface WindowOverload extends Signature {
  readonly returns: ResultType;
  /** Called for each partition. The function that it returns is called for each row, in order. */
  readonly prepare: (site: CallSite) => (partition: WindowPartition) => (row: number) => Value;
  /** It depends on no row that sorts later, and is more than the number of rows that sort earlier. */
  readonly countsEarlierRows?: boolean;
}

export interface Example {
  /** What follows SELECT. */
  readonly sql: string;
  /** The text that a client gets: NULL for a NULL, columns joined by " | " and rows by a line break. */
  readonly result: string;
  /** The definition's own by default, or else postgres. */
  readonly dialect?: Dialect;
}

interface Documented {
  /** In lower case. An operator goes by its symbol. Several definitions may share a name, and pool their overloads. */
  readonly name: string;
  readonly aliases?: readonly string[];
  /** The dialect of every overload that does not name one. */
  readonly dialect?: Dialect;
  readonly doc: string;
  readonly examples: readonly Example[];
}

interface Definition<Kind, Overload> extends Documented {
  readonly kind: Kind;
  readonly overloads: readonly Overload[];
}

/** Stands for a SQL expression over named parameters, read in the definition's dialect: nvl(a, b) is coalesce(a, b). */
export interface MacroOverload {
  readonly params: readonly string[];
  readonly sql: string;
}

export type ScalarFunction = Definition<'scalar', ScalarOverload>;
export type AggregateFunction = Definition<'aggregate', AggregateOverload>;
export type GeneratorFunction = Definition<'generator', GeneratorOverload>;
export type WindowFunction = Definition<'window', WindowOverload>;
export type MacroFunction = Definition<'macro', MacroOverload>;
export type FunctionDefinition =
  ScalarFunction | AggregateFunction | GeneratorFunction | WindowFunction | MacroFunction;

type Spec<D> = Omit<D, 'kind'>;

export const defineScalar = (spec: Spec<ScalarFunction>): ScalarFunction => ({ kind: 'scalar', ...spec });
export const defineAggregate = (spec: Spec<AggregateFunction>): AggregateFunction => ({ kind: 'aggregate', ...spec });
export const defineGenerator = (spec: Spec<GeneratorFunction>): GeneratorFunction => ({ kind: 'generator', ...spec });
export const defineWindow = (spec: Spec<WindowFunction>): WindowFunction => ({ kind: 'window', ...spec });
export const defineMacro = (spec: Spec<MacroFunction>): MacroFunction => ({ kind: 'macro', ...spec });

export type OverloadOptions = Omit<ScalarOverload, 'params' | 'returns' | 'prepare'>;

/** A scalar overload whose body needs only its arguments. A body may return null. */
export function overload<const Params extends readonly ParamType[]>(
  params: Params,
  returns: ResultType,
  body: (...args: ValuesOf<Params>) => Value,
  options?: OverloadOptions,
): ScalarOverload {
  return { params, returns, prepare: () => body as Body, ...options };
}

/** A scalar overload whose body depends on the call's types, constants or context. */
export function preparedOverload<const Params extends readonly ParamType[]>(
  params: Params,
  returns: ResultType,
  prepare: (site: CallSite) => (...args: ValuesOf<Params>) => Value,
  options?: OverloadOptions,
): ScalarOverload {
  return { params, returns, prepare: prepare as (site: CallSite) => Body, ...options };
}
