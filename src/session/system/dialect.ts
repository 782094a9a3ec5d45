// Tools write their catalog queries for PostgreSQL, whatever dialect the connection is in.
import { findSystemRelation } from '../../catalog/system/relations.js';
import type { Dialect } from '../../common/dialect.js';
import { SqlError } from '../../common/errors.js';
import { namedIn } from '../../planner/analyzer/prefetch.js';
import { parseNext } from '../../sql/parse.js';
import type * as Syntax from '../../sql/syntax/index.js';

/** The dialect of the statement at `offset`: the connection's, unless the statement reads a system relation. */
export function dialectAt(text: string, offset: number, dialect: Dialect): Dialect {
  if (dialect === 'postgres' || !/pg_|information_schema/i.test(text)) return dialect;
  try {
    return namedIn(parseNext(text, offset, 'postgres')?.statement).some(isSystemRelation) ? 'postgres' : dialect;
  } catch (error) {
    if (error instanceof SqlError) return dialect;
    throw error;
  }
}

function isSystemRelation(node: Syntax.Table | Syntax.File | Syntax.Call): boolean {
  const parts = node.kind === 'Table' ? node.name.map((part) => part.name) : undefined;
  return parts !== undefined && findSystemRelation(parts, []) !== undefined;
}
