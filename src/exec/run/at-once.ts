// Runs a query that only filters, computes and limits a few rows in memory, in one synchronous call. Tasks, streams
// and a way to cancel them would take many times as long as such a query does.
import { batchOf } from '../../columnar/builder.js';
import { countRows, sizeOfBatch } from '../../columnar/column.js';
import { MemorySource } from '../../connectors/memory/source.js';
import type { Limit, PhysicalNode, PhysicalPlan, Scan } from '../../planner/physical/physical.js';
import { memoize } from '../../planner/plan/memoize.js';
import { typesOf } from '../codegen/sinks.js';
import type { Stage } from '../codegen/stage.js';
import { type Piece, pieceOf } from '../memory/piece.js';
import type { RowsSinkSpec } from '../operators/rows-sink.js';
import type { QueryRunner } from '../threads/query-runner.js';
import type { Metrics } from './metrics.js';
import type { PlanStages } from './plan-stages.js';
import { BYTES_AS_A_ROW, IN_PLACE_ROWS } from './stage-run.js';
import { withinLimit } from './streams.js';

export function canRunAtOnce(stages: PlanStages): boolean {
  const isQuick = ([{ source, traits }]: Iterable<Stage>): boolean =>
    !traits.isUnbounded && (source.kind !== 'Limit' || isQuick(stages.feeding(source, 0)));
  return isSmallAndStraight(stages.plan) && isQuick(stages.result);
}

function isSmallAndStraight(plan: PhysicalPlan): boolean {
  switch (plan.kind) {
    case 'Project':
    case 'Filter':
      return isSmallAndStraight(plan.child);
    case 'Limit':
      return plan.count !== 0 && isSmallAndStraight(plan.child);
    case 'LocalTableScan':
      return plan.rows.length <= IN_PLACE_ROWS;
    case 'Scan': {
      const { source } = plan;
      return source instanceof MemorySource && isReadWhole(plan) && isSmall(source);
    }
    default:
      return false;
  }
}

const isSmall = memoize(
  ({ batches }: MemorySource): boolean =>
    countRows(batches) <= IN_PLACE_ROWS &&
    batches.reduce((bytes, batch) => bytes + sizeOfBatch(batch), 0) <= IN_PLACE_ROWS * BYTES_AS_A_ROW,
);

/** No condition is left to the source's reader. */
function isReadWhole({ source, request }: Scan): boolean {
  return !source.appliesRowFilter && request.filters.every((filter) => source.pushdown(filter) !== 'exact');
}

/** Each piece is a whole batch, and is the caller's. */
export function runAtOnce(stages: PlanStages, runner: QueryRunner, metrics?: Metrics): readonly Piece[] {
  const run = ([stage]: Iterable<Stage>): readonly Piece[] => {
    const source = stage.source as PhysicalNode;
    const input = source.kind === 'Limit' ? limited(source, run(stages.feeding(source, 0))) : piecesOf(source);
    metrics?.planTasks(source, 1);
    const report = runner.runAtOnce({ program: unspilled(stage), tables: [], keySets: [] }, input);
    metrics?.recordTask(stage, report);
    return report.pieces;
  };
  return run(stages.result);
}

/** A client's rows are never put on disk, so no file has to be looked for afterwards. */
function unspilled({ program }: Stage): Stage['program'] {
  const sink = program.sink as RowsSinkSpec;
  return sink.destination === 'client' ? program : { ...program, sink: { ...sink, destination: 'client' } };
}

function piecesOf(node: PhysicalNode): Piece[] {
  if (node.kind === 'LocalTableScan') return [pieceOf(batchOf(typesOf(node.output), node.rows))];
  const { source, request } = node as Scan;
  return (source as MemorySource).batches.map(({ length, columns }) =>
    pieceOf({ length, columns: request.columns.map((index) => columns[index]) }),
  );
}

function limited(limit: Limit, pieces: readonly Piece[]): Piece[] {
  let seen = 0;
  return pieces.flatMap((piece) => {
    const kept = withinLimit(piece, limit, seen);
    seen += piece.to - piece.from;
    return kept ?? [];
  });
}
