// The rows that `Column.over` looks at.
import { SqlError, SqlState } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { type ColumnOrName, columnNode, type SortOrder, sortItem, type TermOf } from './column.js';
import { literalOf, position } from './syntax.js';
import type { Fixed } from './terms.js';

export class WindowSpec<Keys = unknown> {
  /** Only for the compiler. */
  declare readonly '~window': { readonly keys: Keys };

  /** @internal */
  constructor(/** @internal */ readonly spec: Syntax.WindowSpec) {}

  partitionBy<const C extends readonly ColumnOrName[]>(...columns: C): WindowSpec<Keys | TermOf<C[number]>> {
    return new WindowSpec({ ...this.spec, partitionBy: columns.map(columnNode) });
  }

  orderBy<const C extends readonly (ColumnOrName | SortOrder)[]>(...keys: C): WindowSpec<Keys | TermOf<C[number]>> {
    return new WindowSpec({ ...this.spec, orderBy: keys.map(sortItem) });
  }

  /** 0 is the current row, -1 the one before it, and an infinity the partition's end. */
  rowsBetween(start: number, end: number): WindowSpec<Keys> {
    return new WindowSpec({ ...this.spec, frame: frameOf('rows', start, end) });
  }

  /** The same, by the distance between values of the one sort key. */
  rangeBetween(start: number, end: number): WindowSpec<Keys> {
    return new WindowSpec({ ...this.spec, frame: frameOf('range', start, end) });
  }
}

/** All rows as one partition. Its methods narrow that. */
export const Window: WindowSpec<Fixed<never>> = new WindowSpec({ partitionBy: [], orderBy: [], position });

function frameOf(unit: 'rows' | 'range', start: number, end: number): Syntax.WindowFrame {
  if (!(start <= end) || start === Infinity || end === -Infinity) {
    throw new SqlError(SqlState.invalidPrecedingOrFollowingSize, `a frame cannot run from ${start} to ${end}`);
  }
  return { unit, start: boundOf(start), end: boundOf(end) };
}

function boundOf(offset: number): Syntax.FrameBound {
  if (!Number.isFinite(offset)) return { kind: 'unbounded' };
  if (offset === 0) return { kind: 'current' };
  return { kind: offset < 0 ? 'preceding' : 'following', offset: literalOf(Math.abs(offset)) };
}
