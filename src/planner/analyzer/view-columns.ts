// Holds a view to the columns that it was made with, although the tables and files under it may have changed.
import { type DataType, sameType, typeName } from '../../columnar/types.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { commonType } from '../../functions/coercion.js';
import { type LogicalPlan, outputOf } from '../plan/logical.js';
import type { CatalogView } from './catalog.js';
import { castTo } from './coerce.js';
import { matching } from './matching.js';
import { project } from './plans.js';
import type { Scope } from './scope.js';

const HINT = 'CREATE OR REPLACE VIEW gives it the columns that its query has now.';

/** Columns are found by name, so one that was added or moved under a `*` takes no other's place. */
export function withViewColumns(plan: LogicalPlan, view: CatalogView, scope: Scope): LogicalPlan {
  if (!view.columns) return plan;
  const unused = new Set(outputOf(plan));
  const outputs = view.columns.map(({ name, queryName, type }) => {
    const [column] = matching([...unused], { name: queryName, text: queryName });
    if (!column) {
      const message = `the query of view "${view.name}" no longer has a column "${queryName}"`;
      throw new SqlError(SqlState.undefinedColumn, message, { hint: HINT });
    }
    unused.delete(column);
    if (sameType(column.type, type)) return { name, expression: column };
    if (widensTo(column.type, type, scope)) return { name, expression: castTo(column, type, scope) };
    const message = `column "${name}" of view "${view.name}" is ${typeName(type)}, but its query now gives ${typeName(column.type)}`;
    throw new SqlError(SqlState.datatypeMismatch, message, { hint: HINT });
  });
  return project(plan, outputs, scope);
}

function widensTo(from: DataType, to: DataType, scope: Scope): boolean {
  const common = commonType([from, to], scope.dialect);
  return common !== undefined && sameType(common, to);
}
