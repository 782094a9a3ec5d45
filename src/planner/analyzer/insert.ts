// The rows of an INSERT, in the shape of its table.

import type { Field } from '../../columnar/types.js';
import type { Dialect } from '../../common/dialect.js';
import { SqlError, SqlState } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { type LogicalPlan, outputOf } from '../plan/logical.js';
import { roundSeconds } from './casts.js';
import { matching } from './matching.js';
import { project } from './plans.js';
import { bindQuery, errorAt, type Scope, type Target } from './scope.js';
import { assignToTarget, defaultOf } from './targets.js';

export interface InsertTable {
  readonly name: string;
  /** A `timestamp(3)` has 3 `secondDigits`, to which its values are rounded. */
  readonly schema: readonly (Field & { readonly secondDigits?: number })[];
  /** By column. A column without one defaults to NULL. */
  readonly defaults?: readonly (Syntax.Expression | undefined)[];
  /** That of the defaults, if not the statement's. */
  readonly dialect?: Dialect;
  /** Another database knows the defaults, so the rows have only the columns that are given values. */
  readonly hasRemoteDefaults?: boolean;
}

export function bindInsert(
  query: Syntax.Query,
  table: InsertTable,
  columnNames: readonly string[] | undefined,
  byName: boolean,
  scope: Scope,
): LogicalPlan {
  const { all, listed } = targetsOf(table, columnNames, scope.dialect);
  const { plan } = bindQuery(query, scope, byName ? undefined : listed);
  const output = outputOf(plan);
  const outputNames = output.map((column) => column.name);
  const targets = byName ? targetsNamed(outputNames, all, table) : listed;
  if (output.length > targets.length) {
    throw errorAt(query, SqlState.syntaxError, 'INSERT has more expressions than target columns');
  }
  if (output.length < targets.length && (columnNames || scope.dialect === 'spark')) {
    throw errorAt(query, SqlState.syntaxError, 'INSERT has more target columns than expressions');
  }
  const filled = table.hasRemoteDefaults ? targets.slice(0, output.length) : all;
  const outputs = filled.map((target) => {
    const value = output[targets.indexOf(target)];
    const expression = value ? assignToTarget(value, target, query, scope) : defaultOf(target, query, scope);
    const { secondDigits } = table.schema[all.indexOf(target)];
    return { name: target.name, expression: roundSeconds(expression, secondDigits, scope) };
  });
  return project(plan, outputs, scope);
}

/** The table's columns, and those among them that the statement lists. */
export function targetsOf(
  table: InsertTable,
  columnNames: readonly string[] | undefined,
  dialect: Dialect,
): { all: Target[]; listed: Target[] } {
  const all = table.schema.map((field, index): Target => {
    const node = table.defaults?.[index];
    if (table.hasRemoteDefaults) return { ...field, default: 'remote' };
    return { ...field, default: node && { node, dialect: table.dialect ?? dialect } };
  });
  return { all, listed: columnNames ? targetsNamed(columnNames, all, table) : all };
}

function targetsNamed(names: readonly string[], all: readonly Target[], table: InsertTable): Target[] {
  const targets: Target[] = [];
  for (const name of names) {
    const [target] = matching(all, { name, text: name });
    if (!target) {
      throw new SqlError(SqlState.undefinedColumn, `column "${name}" of relation "${table.name}" does not exist`);
    }
    if (targets.includes(target))
      throw new SqlError(SqlState.duplicateColumn, `column "${name}" specified more than once`);
    targets.push(target);
  }
  return targets;
}
