// What the main thread and a worker say to each other.
import type { ErrorDetails } from '../../common/errors.js';
import type { MemoryBudget } from '../memory/budget.js';
import type { QueryRunner, QuerySetup } from './query-runner.js';

export type Method = Exclude<keyof QueryRunner, 'memory' | 'runAtOnce'>;
export type ArgumentOf<M extends Method> = Parameters<QueryRunner[M]>[0];
export type ResultOf<M extends Method> = Awaited<ReturnType<QueryRunner[M]>>;

export interface WorkerSetup {
  readonly budget: MemoryBudget;
  readonly ownCounters: Int32Array;
  /** Shared. Its one element counts the calls with an id that the worker has begun. */
  readonly begun: Float64Array;
}

export interface Call {
  /** Absent if no reply is wanted. */
  readonly callId?: number;
  readonly queryId: number;
  /** Sent with a query's first call to this worker. */
  readonly query?: QuerySetup;
  readonly method: Method;
  readonly argument: unknown;
}

export type Request = Call | 'trim';

export interface Reply {
  readonly callId: number;
  readonly result?: unknown;
  readonly error?: {
    readonly code: string;
    readonly message: string;
    readonly details: ErrorDetails;
    readonly stack?: string;
  };
}

export async function invoke(runner: QueryRunner, method: Method, argument: unknown): Promise<unknown> {
  return (runner[method] as (argument: unknown) => unknown)(argument);
}
