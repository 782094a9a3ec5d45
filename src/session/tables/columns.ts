import { SqlError, SqlState } from '../../common/errors.js';
import { matching } from '../../planner/analyzer/matching.js';
import type * as Syntax from '../../sql/syntax/index.js';

/** Where the column that a command names is among its relation's. */
export function columnIndexOf(columns: readonly { readonly name: string }[], wanted: Syntax.Identifier): number {
  const { name, position } = wanted;
  const [column, other] = matching(columns, wanted);
  if (!column) throw new SqlError(SqlState.undefinedColumn, `column "${name}" does not exist`, { position });
  if (other) throw new SqlError(SqlState.ambiguousColumn, `column reference "${name}" is ambiguous`, { position });
  return columns.indexOf(column);
}
