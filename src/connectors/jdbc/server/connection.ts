// What the connector needs of a database server. postgresql/ and mysql/ each provide it.
import type { Socket } from 'node:net';
import type { Field } from '../../../columnar/types.js';
import { SqlError, SqlState } from '../../../common/errors.js';
import type { RemoteColumn } from '../../remote.js';
import type { ColumnStatistics } from '../../source.js';
import { type Address, showAddress } from './address.js';

/** A value as the server prints it, or as a number or bytes if that is what it is. */
export type Cell = string | number | Buffer | null;

export interface RowListener {
  row(cells: Cell[]): void;
  /** Called only if the server said that there are no more rows. */
  end(): void;
  fail(error: SqlError): void;
}

export interface ServerColumn extends Field, RemoteColumn {
  readonly statistics: ColumnStatistics;
}

export interface Description {
  readonly columns: readonly ServerColumn[];
  /** The server's estimate. */
  readonly rows: number;
  /** A change to it stays even if its transaction fails. */
  readonly lacksRollback?: boolean;
}

export interface TableName {
  readonly schema: string;
  readonly name: string;
  /** The schema that was asked for, or else the connection's own. */
  readonly isInMainSchema: boolean;
}

/** What a server knows of its tables. */
export interface ServerCatalog {
  describe(from: string): Promise<Description>;
  listTables(schema?: string): Promise<TableName[]>;
  /** Another table whose rows a foreign key would delete or change along with this one's. */
  cascadeOf(table: string): Promise<string | undefined>;
}

export type Access = 'read' | 'write';

export interface Connection {
  readonly socket: Socket;
  readonly catalog: ServerCatalog;
  /** Whether a statement is under way. */
  readonly isBusy: boolean;
  /** Starts a transaction, in UTC. */
  begin(access: Access): Promise<void>;
  /** Runs one statement. */
  run(sql: string, parameters?: readonly Cell[]): Promise<Cell[][]>;
  /** Runs one query, whose rows are not kept. */
  stream(sql: string, listener: RowListener): void;
  /** Stops reading the socket, which in turn holds the server back. */
  pause(): void;
  resume(): void;
  /** Has the server stop any statement that is under way, which then fails. It may be called again, and never throws. */
  close(): Promise<void>;
}

/** How long a server gets to take a cancel request or a goodbye. */
export const CANCEL_TIMEOUT_MS = 1000;

/** Our own client would take these to be about its connection to us. */
const CONNECTION_STATES = /^(08|28|57P|3D)/;

/** `state` is the server's own SQLSTATE, if the error came from it. */
export function remoteError(address: Address, error: Error, state: string | undefined, detail?: string): SqlError {
  const isLost = state === undefined || CONNECTION_STATES.test(state);
  const subject = `${isLost ? 'lost the connection to ' : ''}${showAddress(address)}`;
  return new SqlError(isLost ? SqlState.connectionFailure : state, `${subject}: ${error.message}`, { detail });
}

export function connectError(address: Address, error: unknown): SqlError {
  // With several addresses to try, Node gives only a code.
  const { message, code } = error as NodeJS.ErrnoException;
  return new SqlError(SqlState.unableToConnect, `could not connect to ${showAddress(address)}: ${message || code}`);
}
