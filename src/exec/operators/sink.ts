import type { Piece } from '../memory/piece.js';
import type { AggregateSinkSpec } from './aggregate-sink.js';
import type { RowsSinkSpec } from './rows-sink.js';

export type SinkSpec = RowsSinkSpec | AggregateSinkSpec;

/** The state behind a stage's last operator. Generated code writes into its arrays. */
export interface SinkState {
  /** Makes room for so many more rows. */
  reserve(rows: number): void;
  /** Says, before any row comes, about how many a task will bring. */
  expect?(rows: number): void;
  /** Called between runs of the generated loop. It gives up its rows if it holds enough of them. */
  drain(): Piece[];
  /** Gives up whatever it holds. It is not used again. */
  finish(): Piece[];
  /** No later row of this task is wanted. */
  readonly isSatisfied: boolean;
}

/** Whether a thread keeps one such sink through all its tasks. Otherwise each task has its own, which keeps order. */
export function spansTasks(spec: SinkSpec): boolean {
  return spec.kind === 'aggregate' ? spec.partitionLevel === 0 : spec.top !== undefined || spec.isUnordered === true;
}
