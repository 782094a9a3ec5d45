import type { Batch } from '../../columnar/column.js';
import type { FunctionContext } from '../../functions/define.js';
import type { Arena } from '../memory.js';
import type { AggregateSinkSpec } from './aggregate-sink.js';
import type { RowsSinkSpec } from './rows-sink.js';

export type SinkSpec = RowsSinkSpec | AggregateSinkSpec;

/** Rows that a sink gave up. */
export interface Output {
  readonly batch: Batch;
  /** If the rows are grouped by partition: where each partition starts, and where the last ends. */
  readonly bounds?: Int32Array;
}

/** The state behind a stage's last operator. Generated code writes into its arrays. */
export interface SinkState {
  /** Makes room for so many more rows. */
  reserve(rows: number): void;
  /** Called between runs of the generated loop. It gives up its rows if it holds enough of them. */
  drain(): Output | undefined;
  /** Gives up whatever it holds. It is not used again. */
  finish(): Output | undefined;
  /** No later row of this task is wanted. */
  readonly isSatisfied: boolean;
}

export interface SinkContext {
  readonly functions: FunctionContext;
  /** Lasts until the query ends. */
  readonly memory: Arena;
  /** For working memory, which the sink releases when it is done with it. */
  createScratch(): Arena;
}

/** Whether a thread keeps one such sink through all its tasks. Otherwise each task has its own, which keeps order. */
export function spansTasks(spec: SinkSpec): boolean {
  return spec.kind === 'aggregate' ? spec.isPartial : spec.top !== undefined;
}
