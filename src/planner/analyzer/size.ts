// How much one statement may bind. It is bound in one step, and compiled in others, while other connections wait.
import { SqlError, SqlState } from '../../common/errors.js';

const LIMITS = { expressions: 250_000, columns: 4_000_000 };

export class StatementSize {
  private readonly counts = { expressions: 0, columns: 0 };

  /** Rows of VALUES that are bound in steps have no limit. */
  constructor(private readonly isLimited = true) {}

  add(what: keyof typeof LIMITS, count: number): void {
    this.counts[what] += count;
    if (this.counts[what] <= LIMITS[what] || !this.isLimited) return;
    throw new SqlError(SqlState.statementTooComplex, `the statement has more than ${LIMITS[what]} ${what}`, {
      hint: 'Those of a table, view or function count for each use of it.',
    });
  }
}
