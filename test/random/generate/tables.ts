// The tables that queries read. All have the same columns, and `id` is unique in each.
import type { Random } from './random.js';
import { type Type, VALUES, WIDE_DECIMALS } from './values.js';

interface StoredColumn {
  name: string;
  type: Type;
  declared?: string;
  values?: readonly string[];
  /** The nth of many values, so that a large table has many groups. */
  spread?: (n: number) => string;
}

export const COLUMNS: readonly StoredColumn[] = [
  { name: 'i', type: 'integer' },
  { name: 'j', type: 'integer', spread: String },
  { name: 'b', type: 'bigint', spread: (n) => String(9007199254740000n + BigInt(n)) },
  { name: 'd', type: 'numeric', declared: 'numeric(9,2)', spread: (n) => String(n / 4) },
  { name: 'w', type: 'numeric', declared: 'numeric(24,4)', values: [...VALUES.numeric, ...WIDE_DECIMALS] },
  { name: 'f', type: 'float8', spread: (n) => String(n / 2) },
  { name: 's', type: 'text' },
  { name: 'u', type: 'text', spread: (n) => `${'aéb'[n % 3]}${n}` },
  { name: 'p', type: 'boolean' },
  { name: 'dt', type: 'date' },
  { name: 'ts', type: 'timestamp' },
];

export interface Table {
  name: string;
  rows: number;
  weight: number;
}

export const TABLES: readonly Table[] = [
  { name: 'nothing_yet', rows: 0, weight: 0.35 },
  { name: 'one', rows: 1, weight: 0.5 },
  { name: 'few', rows: 5, weight: 4 },
  { name: 'several', rows: 9, weight: 6 },
  { name: 'dozen', rows: 12, weight: 6 },
  { name: 'many', rows: 70, weight: 2 },
  // Past the size at which stages move to the worker threads.
  { name: 'large', rows: 4500, weight: 1.5 },
];

const ROWS_IN_AN_INSERT = 1700;

/** Statements that drop, create and fill every table. */
export function tableStatements(random: Random): string[] {
  const definitions = COLUMNS.map(({ name, type, declared }) => `${name} ${declared ?? type}`).join(', ');
  return TABLES.flatMap(({ name, rows: count }) => {
    const makers = COLUMNS.map((column) => valueMaker(random, column, count));
    const rows = Array.from({ length: count }, (_, id) => `(${id}, ${makers.map((make) => make()).join(', ')})`);
    const statements = [`DROP TABLE IF EXISTS ${name}`, `CREATE TEMPORARY TABLE ${name} (id integer, ${definitions})`];
    while (rows.length > 0)
      statements.push(`INSERT INTO ${name} VALUES ${rows.splice(0, ROWS_IN_AN_INSERT).join(', ')}`);
    return statements;
  });
}

/** Columns without NULLs, or with only a few values, are stored and planned differently, so each has its own mix. */
function valueMaker(random: Random, { type, values = VALUES[type], spread }: StoredColumn, rows: number): () => string {
  const nullShare = random.pick([0, 0, 0.1, 0.1, 0.2, 0.35]);
  const chosen = random.chance(0.3) ? random.sample(values, 4) : values;
  return () => {
    if (random.chance(nullShare)) return 'NULL';
    // One value is common in every table, so that most joins find partners.
    if (random.chance(rows > 100 ? 0.05 : 0.25)) return `'${values[1]}'`;
    return `'${spread && rows > 100 && random.chance(0.8) ? spread(random.between(0, 2000)) : random.pick(chosen)}'`;
  };
}
