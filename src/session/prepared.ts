// Prepared statements. They keep their syntax, so that they can be planned again and follow the catalog.
import type { DataType, Schema } from '../columnar/types.js';
import { wireTypeOf } from '../columnar/wire/oids.js';
import type { Dialect } from '../common/dialect.js';
import { SqlError, SqlState } from '../common/errors.js';
import type * as Syntax from '../sql/syntax/index.js';
import type { PlanKeeper } from './reuse/plan-keeper.js';

/** A statement keeps the dialect that it was read in. */
export interface ParsedStatement {
  readonly syntax: Syntax.Statement;
  readonly dialect: Dialect;
}

export interface PreparedStatement {
  /** Absent for a text that holds no statement. */
  readonly statement?: ParsedStatement;
  /** What the positions of its errors count into. */
  readonly text: string;
  readonly declaredTypes: readonly (DataType | undefined)[];
  /** The declared types, and the inferred ones where none was declared. */
  readonly parameterTypes: readonly DataType[];
  /** Absent if it gives no rows. */
  readonly columns?: Schema;
  /** Only for a query. */
  readonly plans?: PlanKeeper;
}

/** A client that was told of other columns would misread the rows. */
export class StaleStatementError extends SqlError {
  constructor() {
    super(SqlState.featureNotSupported, 'cached plan must not change result type');
  }
}

export function checkSameColumns(described: Schema | undefined, actual: Schema): void {
  const isSame = (field: Schema[number], index: number): boolean =>
    field.name === actual[index].name && wireTypeOf(field.type).oid === wireTypeOf(actual[index].type).oid;
  if (described?.length !== actual.length || !described.every(isSame)) throw new StaleStatementError();
}

export class PreparedStatements {
  private readonly statements = new Map<string, PreparedStatement>();

  /** The unnamed statement replaces the one before it. */
  add(name: string, statement: PreparedStatement): void {
    if (name !== '' && this.statements.has(name)) {
      throw new SqlError(SqlState.duplicatePreparedStatement, `prepared statement "${name}" already exists`);
    }
    this.statements.set(name, statement);
  }

  get(name: string): PreparedStatement {
    const statement = this.statements.get(name);
    if (statement) return statement;
    const what = name === '' ? 'unnamed prepared statement' : `prepared statement "${name}"`;
    throw new SqlError(SqlState.invalidSqlStatementName, `${what} does not exist`);
  }

  named(): [string, PreparedStatement][] {
    return [...this.statements].filter(([name]) => name !== '');
  }

  remove(name: string): void {
    this.statements.delete(name);
  }

  removeNamed(): void {
    for (const name of this.statements.keys()) {
      if (name !== '') this.remove(name);
    }
  }
}
