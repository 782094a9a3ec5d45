// Streams rows through a function of the program that embeds the engine. Only the main thread has that function.
import type { Batch } from '../../columnar/column.js';
import { sliceBatch } from '../../columnar/take.js';
import type { MemorySplit } from '../../connectors/memory/source.js';
import type { MapBatches, Scan } from '../../planner/physical/physical.js';
import { typesOf } from '../codegen/sinks.js';
import { batchUnder, type Piece, pieceOf } from '../memory/piece.js';
import type { Round } from './round.js';
import type { Runner } from './runner.js';

const BATCH_ROWS = 8 * 1024;

export async function* runMapBatches(runner: Runner, node: MapBatches, round: Round): AsyncGenerator<Piece> {
  async function* inputs(): AsyncGenerator<Batch> {
    const { child } = node;
    const isStored = child.kind === 'Scan' && child.source.format === 'memory';
    for await (const piece of isStored ? storedPieces(child) : runner.feed(node, round, { isStreamed: true })) {
      await runner.threads.pause();
      yield batchUnder(piece);
    }
  }
  for await (const batch of node.transform(inputs())) {
    await runner.threads.pause();
    if (batch.length > 0) yield pieceOf(batch);
  }
}

/** A stage would only copy these rows, and lose their dictionaries. */
async function* storedPieces({ source, request, output }: Scan): AsyncGenerator<Piece> {
  const splits = (await source.splits(request)) as readonly MemorySplit[];
  for (const batch of splits.flatMap((split) => split.batches)) {
    for (let start = 0; start < batch.length; start += BATCH_ROWS) {
      yield pieceOf(sliceBatch(batch, typesOf(output), start, Math.min(start + BATCH_ROWS, batch.length)));
    }
  }
}
