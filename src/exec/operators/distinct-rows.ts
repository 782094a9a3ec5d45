import type { Batch } from '../../columnar/column.js';
import { identityOf } from '../../columnar/compare.js';
import { rowsOf } from '../../columnar/read.js';
import { takeBatch } from '../../columnar/take.js';
import { type DataType, structType } from '../../columnar/types.js';

/** Remembers every row that a recursive UNION has given. */
export class DistinctRows {
  private readonly seen = new Set<string>();
  private readonly rowType: DataType;

  constructor(private readonly types: readonly DataType[]) {
    this.rowType = structType(types.map((type) => ({ name: '', type })));
  }

  keepNew(batch: Batch): Batch {
    const fresh: number[] = [];
    for (const [index, row] of rowsOf(batch, this.types).entries()) {
      const before = this.seen.size;
      if (this.seen.add(identityOf(row, this.rowType)).size > before) fresh.push(index);
    }
    return takeBatch(batch, this.types, Int32Array.from(fresh));
  }
}
