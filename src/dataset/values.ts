// The JavaScript types of rows and values, as users see them.

/** A row whose columns the compiler does not know. */
export type Row = Record<string, unknown>;

/** An exact decimal, written out: '12.30'. */
export type Decimal = `${number}`;

/** What can stand where a Column is expected. */
export type Literal = null | boolean | number | bigint | string | Date | Uint8Array;

export interface ActionOptions {
  /** Aborting it stops the query, and the action fails with the signal's reason. */
  readonly signal?: AbortSignal;
}

/** Options of a source or a writer, by the names that SQL's OPTIONS takes. */
export type Options = Readonly<Record<string, string | number | boolean>>;
