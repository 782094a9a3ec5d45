// Writes filters as SQLite conditions, where SQLite's answer is sure to be the engine's.
import type { Value } from '../../../columnar/values.js';
import type { Predicate } from '../../source.js';
import { quoteName, type Stored } from './database.js';
import type { SqliteColumn, SqliteTable } from './describe.js';

export interface Condition {
  readonly sql: string;
  readonly parameters: readonly Stored[];
  /** Otherwise it may pass rows that the filter does not. */
  readonly isExact: boolean;
}

/** Far below SQLite's limits on parameters and on the depth of an expression. */
const MAX_VALUES = 200;

export function conditionOf(filter: Predicate, table: SqliteTable): Condition | undefined {
  switch (filter.kind) {
    case 'isNull':
    case 'isNotNull': {
      const test = filter.kind === 'isNull' ? 'IS NULL' : 'IS NOT NULL';
      return { sql: `${quoteName(table.columns[filter.column].remoteName)} ${test}`, parameters: [], isExact: true };
    }
    case 'compare':
      return comparisonOf(table.columns[filter.column], `${filter.operator} ?`, [filter.value], table);
    case 'in':
      return comparisonOf(table.columns[filter.column], `IN (${filter.values.map(() => '?')})`, filter.values, table);
    default: {
      const operands = filter.operands.flatMap((operand) => conditionOf(operand, table) ?? []);
      const parameters = operands.flatMap((operand) => operand.parameters);
      if (operands.length < filter.operands.length || operands.length + parameters.length > MAX_VALUES) {
        return undefined;
      }
      const sql = `(${operands.map((operand) => operand.sql).join(filter.kind === 'and' ? ' AND ' : ' OR ')})`;
      return { sql, parameters, isExact: operands.every((operand) => operand.isExact) };
    }
  }
}

function comparisonOf(
  column: SqliteColumn,
  test: string,
  values: readonly Value[],
  table: SqliteTable,
): Condition | undefined {
  // A user's type may read the text '5' as a number, which SQLite would not.
  if (!table.isInferred || values.length > MAX_VALUES) return undefined;
  const name = quoteName(column.remoteName);
  // A view's or a query's column may hold values that go against its affinity. A plus takes the affinity away.
  const operand = table.isTable ? name : `+${name}`;
  switch (column.type.kind) {
    case 'boolean':
    case 'bigint':
      return { sql: `${operand} ${test}`, parameters: values.map((value) => BigInt(value as number)), isExact: true };
    case 'double':
      // SQLite binds NaN as NULL.
      if (values.some(Number.isNaN)) return undefined;
      return { sql: `${operand} ${test}`, parameters: values as number[], isExact: true };
    case 'string': {
      // BINARY compares the stored bytes, and only UTF-8's are in the order of code points.
      if (!table.isUtf8) return undefined;
      const isExact = table.isTable && column.hasTextAffinity;
      const sql = isExact
        ? `${name} COLLATE BINARY ${test}`
        : `(typeof(${name}) <> 'text' OR +${name} COLLATE BINARY ${test})`;
      return { sql, parameters: values as string[], isExact };
    }
    default:
      // Dates have several spellings, and decimals are stored as doubles.
      return undefined;
  }
}
