// A table with each row's position as one more column, by which UPDATE and DELETE name the rows that they change.
import { BIGINT, type Schema } from '../../columnar/types.js';
import type { Predicate, ScanRequest, Split, TableSource } from '../source.js';

/** The name of the added column: one that none of the table's own has. */
export function positionColumnOf(schema: Schema): string {
  let name = '$position';
  while (schema.some((field) => field.name.toLowerCase() === name)) name = `$${name}`;
  return name;
}

export interface NumberedSplit extends Split {
  readonly format: string;
  readonly split: Split;
  readonly request: ScanRequest;
  readonly firstRow: number;
  /** Where the positions go among the columns that are read, or -1. */
  readonly positionAt: number;
}

/** The parts follow one another. Their statistics and their unfiltered splits must count rows exactly. */
export function numberedSource(location: string, schema: Schema, parts: readonly TableSource[]): TableSource {
  const position = schema.length;
  const usesPosition = (filter: Predicate): boolean =>
    'operands' in filter ? filter.operands.some(usesPosition) : filter.column === position;
  const canPrune = (filter: Predicate): boolean =>
    !usesPosition(filter) && parts.every((part) => part.pushdown(filter) !== 'none');
  return {
    format: 'numbered',
    location,
    isFiles: false,
    schema: [...schema, { name: positionColumnOf(schema), type: BIGINT }],
    statistics: {
      rows: parts.reduce((rows, part) => rows + part.statistics.rows, 0),
      columns: Array.from({ length: position + 1 }, () => ({})),
    },
    appliesRowFilter: false,
    pushdown: (filter) => (canPrune(filter) ? 'inexact' : 'none'),
    async splits({ columns, filters }) {
      const request = { columns: columns.filter((column) => column !== position), filters: [] };
      const positionAt = columns.indexOf(position);
      const splits: NumberedSplit[] = [];
      let firstRow = 0;
      for (const part of parts) {
        // A filter would upset the count within a part, so it only decides whether the part is read at all.
        const mayPass = (await part.splits({ ...request, filters: filters.filter(canPrune) })).length > 0;
        for (const split of await part.splits(request)) {
          const { rows, bytes } = split;
          if (mayPass) splits.push({ rows, bytes, format: part.format, split, request, firstRow, positionAt });
          firstRow += rows;
        }
      }
      return splits;
    },
  };
}
