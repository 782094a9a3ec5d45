import type { GeneratedFunction } from '../codegen/code.js';
import type { JoinTable } from '../operators/join-table.js';
import type { SinkSpec, SinkState } from '../operators/sink.js';
import type { LookAheadProgram } from './look-ahead.js';
import type { StepProgram } from './selection-step.js';

/** A stage as it is sent to a thread. */
export interface StageProgram {
  readonly loop: GeneratedFunction;
  readonly selection?: {
    readonly steps: readonly StepProgram[];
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
  /** The hashes of the loop's rows from `hashesBase` on, if a look-ahead has been over them. */
  hashes: Int32Array | null;
  hashesBase: number;
  /** Shared by all threads. Its one element is set when the query is to stop. */
  readonly cancelled: Int32Array;
  /** For EXPLAIN ANALYZE: how many rows each operator gave. */
  readonly rowCounts: Float64Array;
}
