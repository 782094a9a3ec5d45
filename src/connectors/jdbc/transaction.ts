// What writing needs of a database. sqlite/ and server/ each provide it.
import type { DataType } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';

export type Parameter = null | bigint | number | string | Uint8Array;

export interface WriteTransaction {
  /** The table's name in SQL. */
  readonly table: string;
  /** Undefined if the table does not exist. */
  readonly columns?: readonly { readonly name: string }[];
  /** In one statement. */
  readonly maxParameters: number;
  placeholder(index: number): string;
  /** Undefined for a type that the database cannot hold. */
  typeName(type: DataType): string | undefined;
  /** For values that are not NULL. It throws rather than lose a part of one. */
  encoderOf(type: DataType): (value: Value) => Parameter;
  /** Another table whose rows a foreign key would delete or change along with this one's. */
  cascade(): Promise<string | undefined>;
  /** `definition` is the list of columns. The table is gone again unless the transaction commits. */
  createTable(definition: string): Promise<void>;
  run(sql: string, parameters?: readonly Parameter[]): Promise<void>;
  commit(): Promise<void>;
  /** Rolls back what was not committed. */
  close(): Promise<void>;
}
