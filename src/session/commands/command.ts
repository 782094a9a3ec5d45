import type { Schema } from '../../columnar/types.js';
import type { Result } from '../result.js';
import type { StatementContext } from '../statement-context.js';

/** How one kind of statement runs. */
export interface Command<Statement> {
  /** Its columns, if it gives rows. It changes nothing, and analyzes whatever may hold parameters. */
  describe?(statement: Statement, context: StatementContext): Promise<Schema | undefined> | Schema | undefined;
  run(statement: Statement, context: StatementContext): Promise<Result> | Result;
  /** It may run in a failed transaction. */
  readonly endsFailure?: boolean;
}
