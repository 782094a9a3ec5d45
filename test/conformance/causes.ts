// Why each answer that differs from Spark's does. docs/conformance.md explains the causes.
import type { Outcome } from './run-file.js';

/** For each cause, the statements that it explains: their numbers, by file. */
const CAUSES: Readonly<Record<string, Readonly<Record<string, readonly number[]>>>> = {
  'Precision of TIME': {
    cast: [211, 212, 219, 221, 222, 248, 249],
    'csv-functions': [20, 21, 27, 28, 29, 30, 31, 32],
    'json-functions': [75, 76, 87, 88, 89, 90, 91, 92, 94],
    'sql-udf-name-precedence': [11],
    time: [
      7, 8, 50, 51, 52, 53, 54, 55, 87, 90, 91, 108, 109, 110, 111, 112, 123, 124, 125, 126, 127, 128, 129, 130, 131,
      132, 161, 287, 289, 290, 291, 292, 293, 294, 297, 298, 303, 308,
    ],
  },
  'Open in SQL': {
    'cte-recursion': [13],
    'distinct-map-aggregates': [5],
    mode: [2, 3, 5, 6],
    'order-by': [5],
    'subquery/subquery-offset': [9, 13],
  },
  'Seeded random numbers': { 'cte-recursion': [81, 82, 83, 84], random: [26, 61] },
  'Legacy intervals': {
    'postgreSQL/date': [47, 48, 49, 50, 51, 52, 53, 54],
    'postgreSQL/interval': [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 15, 18],
    'postgreSQL/timestamp': [25, 27],
  },
  'Style of binary values': { binary: [5, 6, 7, 8] },
  'NULL IN a subquery': { 'group-analytics': [106, 107, 133], 'subquery/in-subquery/in-group-by': [25] },
  'Sorting totals': { 'group-analytics': [91, 92, 93] },
  'Untyped NULL': {
    date: [73, 74],
    'extract-value-resolution-edge-cases': [7, 8],
    'having-and-order-by-recursive-type-name-resolution': [45],
  },
  'A refused INSERT': { 'cte-recursion': [54], 'postgreSQL/timestamp': [10] },
  "Java's calendar": { 'datetime-formatting': [9, 22] },
  'Inferring TIME': { 'csv-functions': [38, 39] },
  'DESCRIBE FUNCTION': { cast: [38, 39] },
  'Looser input': { timestamp: [89, 128, 129, 134, 135], timezone: [10] },
  'An error that no row needs': { 'postgreSQL/select_having': [21], 'type-coercion-edge-cases': [3] },
};

/** Doubles that agree in their first eight digits. Which of them differ depends on the order of the rows. */
function differsInLastDigits({ golden, output, difference }: Outcome): boolean {
  if (difference !== 'values' || !golden.schema.includes(':double') || golden.schema.includes(':decimal')) return false;
  const rounded = (text: string): string[] =>
    text
      .replace(/\d+\.\d+(E-?\d+)?/g, (number) => Number(number).toPrecision(8))
      .split('\n')
      .sort();
  return rounded(output).join('\n') === rounded(golden.output).join('\n');
}

export function causeOf(outcome: Outcome): string | undefined {
  if (differsInLastDigits(outcome)) return 'Last digits';
  return Object.keys(CAUSES).find((cause) => CAUSES[cause][outcome.file]?.includes(outcome.number));
}
