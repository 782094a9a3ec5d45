import type { CreateHead, Expression, Query } from '../syntax/index.js';
import type { Cursor } from './cursor.js';

/** What a grammar rule is given. The rules that everything recurses into are reached here, so files form no cycle. */
export interface Parser extends Cursor {
  /** Stops at an operator that binds no tighter than `above`. */
  expression(above?: number): Expression;
  query(): Query;
  /** A parser of the same dialect over other text. */
  over(text: string, offset: number): Parser;
  /** Set while a statement may be SELECT ... INTO: where its SELECT would start, and the table once that is read. */
  into?: { readonly position: number; table?: CreateHead };
  /** Set inside a lambda, which is read twice: the operands already parsed, by the index of their first token. */
  operands?: Map<number, { readonly operand: Expression; readonly next: number }>;
  /** In a long statement, the rows of each VALUES that were read ahead, by the index of their first token. */
  rows?: ReadonlyMap<number, { readonly rows: Expression[][]; readonly next: number }>;
}
