// The sources that pass rows on before they have seen all of their input.
import type { Limit, RecursiveUnion } from '../../planner/physical/physical.js';
import { typesOf } from '../codegen/sinks.js';
import { loadPiece, narrowPiece, type Piece, pieceOf } from '../memory/piece.js';
import { DistinctRows } from '../operators/distinct-rows.js';
import { Round } from './round.js';
import type { Runner } from './runner.js';

export async function* runLimit(runner: Runner, node: Limit, round: Round): AsyncGenerator<Piece> {
  if (node.count === 0) return;
  let seen = 0;
  for await (const piece of runner.feed(node, round, { isStreamed: true })) {
    const kept = withinLimit(piece, node, seen);
    if (kept) yield kept;
    else runner.threads.release([piece]);
    seen += piece.to - piece.from;
    if (seen >= endOf(node)) return;
  }
}

const endOf = ({ offset, count = Infinity }: Limit): number => offset + count;

/** What the limit lets pass of a piece that follows `seen` rows. */
export function withinLimit(piece: Piece, limit: Limit, seen: number): Piece | undefined {
  const from = Math.max(limit.offset - seen, 0);
  const to = Math.min(endOf(limit) - seen, piece.to - piece.from);
  return from < to ? narrowPiece(piece, from, to) : undefined;
}

export async function* runRecursion(runner: Runner, node: RecursiveUnion, outer: Round): AsyncGenerator<Piece> {
  const types = typesOf(node.output);
  const distinct = node.distinct ? new DistinctRows(types) : undefined;
  for (let given = runner.feed(node, outer); ; ) {
    const pieces: Piece[] = [];
    for await (const piece of given) {
      await runner.threads.pause();
      const fresh = distinct ? { ...pieceOf(distinct.keepNew(loadPiece(piece, types))), lease: piece.lease } : piece;
      if (fresh.from < fresh.to) pieces.push(fresh);
    }
    if (pieces.length === 0) return;
    yield* pieces;
    given = runner.feed(node, new Round(outer, new Map([[node.cteId, pieces]])), { index: 1 });
  }
}
