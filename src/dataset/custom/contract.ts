// The public contract of a custom source. docs/custom-sources.md explains it. Later versions may only add to it.
import type { Encoder } from '../encoders/encoder.js';

/** A format that `USING` can name. */
export interface CustomSource {
  readonly name: string;
  /** The options that it takes. Any other is an error. */
  readonly options?: readonly string[];
  /** Called for each statement that names the table, so it should be quick. Options are spelt as in `options`. */
  open(
    options: Readonly<Record<string, string | undefined>>,
    context: CustomContext,
  ): CustomTable | Promise<CustomTable>;
}

export interface CustomContext {
  /** The real, absolute path of a file that an option names. It throws if SQL may not read that file. */
  resolvePath(path: string): string;
}

export interface CustomTable {
  /** The columns, in Spark's syntax (`id BIGINT, tags ARRAY<STRING>`) or as an encoder. */
  readonly schema: string | Encoder<object>;
  /** Helps to order joins. No answer depends on it. */
  readonly estimatedRows?: number;
  /** Gives objects with a property for each column. It may be called again, and its iterator closed early. */
  read(request: CustomRequest): Iterable<object> | AsyncIterable<object>;
}

/** What the query needs. A source may use these to do less work, and is just as right if it ignores them. */
export interface CustomRequest {
  /** No others are looked at. */
  readonly columns: readonly string[];
  /** A row for which any of these does not hold may be left out. Ignore an operator that you do not know. */
  readonly filters: readonly CustomFilter[];
  /** No more rows than this will be read. */
  readonly limit?: number;
  /** Aborted if the query stops while this read is open. */
  readonly signal: AbortSignal;
}

export type CustomFilter =
  | { readonly column: string; readonly operator: '=' | '<>' | '<' | '<=' | '>' | '>='; readonly value: FilterValue }
  | { readonly column: string; readonly operator: 'in'; readonly values: readonly FilterValue[] };

/** In the form that rows have it. It is never NULL or NaN. */
export type FilterValue = boolean | number | bigint | string | Date;
