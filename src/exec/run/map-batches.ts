// Streams rows through a function of the program that embeds the engine. Only the main thread has that function.
import type { Batch } from '../../columnar/column.js';
import type { MapBatches } from '../../planner/physical/physical.js';
import { batchUnder, type Piece, pieceOf } from '../memory/piece.js';
import type { Round } from './round.js';
import type { Runner } from './runner.js';

export async function* runMapBatches(runner: Runner, node: MapBatches, round: Round): AsyncGenerator<Piece> {
  async function* inputs(): AsyncGenerator<Batch> {
    for await (const piece of runner.feed(node, round, { isStreamed: true })) {
      await runner.threads.pause();
      yield batchUnder(piece);
    }
  }
  for await (const batch of node.transform(inputs())) {
    await runner.threads.pause();
    if (batch.length > 0) yield pieceOf(batch);
  }
}
