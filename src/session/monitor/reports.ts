// What watchers are told of statements: plain data without credentials. Times are in milliseconds, dates since 1970.

export interface ErrorReport {
  readonly code: string;
  readonly message: string;
  readonly detail?: string;
  readonly hint?: string;
}

export interface StatementReport {
  readonly id: number;
  /** What `pg_backend_pid()` gives. */
  readonly connection: number;
  readonly user: string;
  readonly application: string;
  readonly sql: string;
  readonly state: 'running' | 'finished' | 'failed' | 'cancelled';
  readonly startedAt: number;
  readonly durationMs: number;
  /** Returned or changed. */
  readonly rows?: number;
  readonly error?: ErrorReport;
  readonly progress?: Progress;
}

/** Of the stage that is running. */
export interface Progress {
  readonly stage: number;
  readonly stages: number;
  readonly tasksDone: number;
  readonly tasks: number;
}

export interface OperatorReport {
  readonly id: number;
  readonly name: string;
  /** The rest of its line in EXPLAIN. */
  readonly detail: string;
  /** Absent for an exchange, which lies between two stages. */
  readonly stage?: number;
  readonly inputs: readonly number[];
  readonly rows?: number;
  /** Summed over the threads. The topmost of fused operators has the time of them all. */
  readonly milliseconds?: number;
  readonly memoryBytes?: number;
  readonly spilledBytes?: number;
}

export interface StageReport {
  readonly stage: number;
  readonly startedAt: number;
  readonly durationMs: number;
  readonly tasks: number;
  readonly tasksDone: number;
  readonly operators: readonly OperatorReport[];
}

export type Plans = Readonly<Record<'parsed' | 'analyzed' | 'optimized' | 'physical', string>>;

/** One query that a statement ran. The first operator is the root. */
export interface RunReport {
  readonly plans: Plans;
  readonly operators: readonly OperatorReport[];
}
