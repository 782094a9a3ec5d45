import type { Batch } from '../../columnar/column.js';
import { inputsOf, type PhysicalNode } from '../../planner/physical/physical.js';

/**
 * What a query has computed and may need again: join tables and common table expressions. Each round of a recursion
 * has its own, for what depends on the rows of the round before.
 */
export class Round {
  private readonly results = new Map<string, Promise<unknown>>();

  constructor(
    private readonly outer?: Round,
    private readonly workTable?: { readonly cteId: number; readonly batches: readonly Batch[] },
  ) {}

  rowsOf(cteId: number): readonly Batch[] {
    if (this.workTable?.cteId === cteId) return this.workTable.batches;
    if (!this.outer) throw new Error('a recursive reference stands outside its recursion');
    return this.outer.rowsOf(cteId);
  }

  /** Computes what `key` names once for as long as the rows of `input` stay the same. */
  once<T>(key: string, input: PhysicalNode, compute: () => Promise<T>): Promise<T> {
    if (this.outer && this.workTable && !readsWorkTable(input, this.workTable.cteId)) {
      return this.outer.once(key, input, compute);
    }
    if (!this.results.has(key)) this.results.set(key, compute());
    return this.results.get(key) as Promise<T>;
  }
}

function readsWorkTable(node: PhysicalNode, cteId: number): boolean {
  if (node.kind === 'WorkTableScan') return node.cteId === cteId;
  return inputsOf(node).some((input) => readsWorkTable(input, cteId));
}
