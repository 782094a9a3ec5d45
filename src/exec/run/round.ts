import { inputsOf, type PhysicalNode } from '../../planner/physical/physical.js';
import type { Piece } from '../memory/piece.js';

/**
 * What a query has computed and may need again: join tables and common table expressions. Each round of a recursion
 * has its own, for what depends on its work table: the rows of the round before.
 */
export class Round {
  private readonly results = new Map<string, Promise<unknown>>();

  constructor(
    private readonly outer?: Round,
    private readonly workTables: ReadonlyMap<number, readonly Piece[]> = new Map(),
  ) {}

  rowsOf(cteId: number): readonly Piece[] {
    const rows = this.workTables.get(cteId) ?? this.outer?.rowsOf(cteId);
    if (!rows) throw new Error('a recursive reference stands outside its recursion');
    return rows;
  }

  /** Computes what `key` names once for as long as the rows of `input` stay the same. */
  once<T>(key: string, input: PhysicalNode, compute: () => Promise<T>): Promise<T> {
    if (this.outer && !this.isReadBy(input)) return this.outer.once(key, input, compute);
    if (!this.results.has(key)) this.results.set(key, compute());
    return this.results.get(key) as Promise<T>;
  }

  /** Gives up a result of this very round. One that later rounds will need is kept. */
  forget<T>(key: string): Promise<T> | undefined {
    const result = this.results.get(key) as Promise<T> | undefined;
    this.results.delete(key);
    return result;
  }

  private isReadBy(node: PhysicalNode): boolean {
    if (node.kind === 'WorkTableScan') return this.workTables.has(node.cteId);
    return inputsOf(node).some((input) => this.isReadBy(input));
  }
}
