// Small pieces of Spark SQL that functions, casts and aggregates share.
import { type DataType, isIntegral } from '../../../columnar/types.js';
import { sparkTypeOf } from '../../../connectors/spark/sql.js';
import type { Term } from '../target.js';

export const castTo = (sql: string, type: DataType): string => `CAST(${sql} AS ${sparkTypeOf(type)})`;

export const callOf = (name: string, args: readonly Term[]): string =>
  `${name}(${args.map((arg) => arg.sql).join(', ')})`;

/** Whether the term is a constant integer in this range. */
export function isBetween(term: Term | undefined, least: number, most: number): boolean {
  return typeof term?.constant === 'number' && term.constant >= least && term.constant <= most;
}

export const isExact = (type: DataType): boolean => isIntegral(type) || type.kind === 'decimal';

/** A char(n) has padding, which some functions see and others do not. */
export const isPlainText = ({ type }: Term): boolean => type.kind === 'string' && type.flavor !== 'char';
