import type { Dialect } from '../../dist/common/dialect.js';
import { SqlError } from '../../dist/common/errors.js';
import { ParsedExpressionPrinter } from '../../dist/planner/explain/parsed-expression.js';
import { parseExpression, parseScript } from '../../dist/sql/parse.js';

/** An expression with its grouping made plain. */
export function shown(sql: string, dialect: Dialect = 'postgres'): string {
  return new ParsedExpressionPrinter().show(parseExpression(sql, dialect));
}

export function errorOf(sql: string, dialect: Dialect = 'postgres'): SqlError {
  try {
    parseScript(sql, dialect);
  } catch (error) {
    if (error instanceof SqlError) return error;
    throw error;
  }
  throw new Error(`no error from: ${sql}`);
}
