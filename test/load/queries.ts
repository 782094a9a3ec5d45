// What the connections ask. Each query takes a random number, and its answer is worked out here without the engine.
import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

const ROWS = 50_000;
const GROUPS = 100;

export interface Question {
  readonly text: string;
  /** Of a statement that is prepared once for each connection. */
  readonly name?: string;
  readonly values?: unknown[];
  /** What the last statement that has columns must give. */
  readonly rows: unknown[][];
}

interface LoadQuery {
  /** How often it is picked, beside the others. */
  readonly weight: number;
  make(n: number): Question;
}

const sumBelow = (count: number): number => (count * (count - 1)) / 2;
const range = (count: number): number[] => [...Array(count).keys()];
/** Of the ids that leave this remainder. */
const sumOfGroup = (group: number): number => GROUPS * sumBelow(ROWS / GROUPS) + (group * ROWS) / GROUPS;

/** Writes the files that the server serves, and gives the SQL that makes the managed table. */
export function prepareData(folder: string): string {
  const items = range(ROWS).map((id) => ({ id, grp: id % GROUPS, label: `item ${id}` }));
  writeFileSync(join(folder, 'items.csv'), `id,grp,label\n${items.map((item) => Object.values(item)).join('\n')}\n`);
  writeFileSync(join(folder, 'events.json'), items.map((item) => JSON.stringify(item)).join('\n'));
  return 'CREATE TABLE stored AS SELECT * FROM items';
}

export const ENDLESS = 'SELECT count(*) FROM range(1000000000000000) WHERE id % 7 = 0';
export const ENDLESS_ROWS = "SELECT id, repeat('x', 100) FROM range(1000000000000000)";

const SORTED_ROWS = 60_000;

export const QUERIES: Record<string, LoadQuery> = {
  parameters: {
    weight: 30,
    make: (n) => ({ text: 'SELECT $1::int + 1, $2::text', values: [n, `é${n}`], rows: [[n + 1, `é${n}`]] }),
  },
  lookup: {
    weight: 30,
    make: (n) => ({ text: 'SELECT label FROM stored WHERE id = $1', values: [n % ROWS], rows: [[`item ${n % ROWS}`]] }),
  },
  prepared: {
    weight: 10,
    make: (n) => ({
      name: 'group',
      text: 'SELECT grp FROM stored WHERE label = $1',
      values: [`item ${n % ROWS}`],
      rows: [[n % GROUPS]],
    }),
  },
  csv: {
    weight: 6,
    make: (n) => ({ text: `SELECT sum(id) FROM items WHERE grp = ${n % GROUPS}`, rows: [[sumOfGroup(n % GROUPS)]] }),
  },
  json: {
    weight: 4,
    make: (n) => ({ text: `SELECT count(*), sum(id) + ${n} FROM events`, rows: [[ROWS, sumBelow(ROWS) + n]] }),
  },
  groups: {
    weight: 8,
    make: (n) => ({
      text: `SELECT grp, sum(id) + ${n} FROM stored GROUP BY grp ORDER BY grp`,
      rows: range(GROUPS).map((group) => [group, sumOfGroup(group) + n]),
    }),
  },
  join: {
    weight: 6,
    make: (n) => ({
      text: `SELECT sum(b.id) FROM stored a JOIN stored b USING (label) WHERE a.grp = ${n % GROUPS}`,
      rows: [[sumOfGroup(n % GROUPS)]],
    }),
  },
  window: {
    weight: 4,
    make: (n) => ({
      text: `SELECT id, row_number() OVER (ORDER BY id DESC) FROM stored WHERE grp = ${n % GROUPS} ORDER BY id`,
      rows: range(ROWS / GROUPS).map((index) => [index * GROUPS + (n % GROUPS), ROWS / GROUPS - index]),
    }),
  },
  'temporary table': {
    weight: 6,
    make: (n) => ({
      text: `CREATE TEMP TABLE mine (n int) ON COMMIT DROP; INSERT INTO mine VALUES (${n}), (1); SELECT sum(n) FROM mine`,
      rows: [[n + 1]],
    }),
  },
  'lasting table': {
    weight: 1,
    make(n) {
      const table = `"${randomUUID()}"`;
      return {
        text: `BEGIN; CREATE TABLE ${table} AS SELECT id + ${n} AS n FROM range(100); COMMIT;
          SELECT sum(n) FROM ${table}; DROP TABLE ${table}`,
        rows: [[sumBelow(100) + 100 * n]],
      };
    },
  },
  'spilling sort': {
    weight: 0.5,
    make: (n) => ({
      text: `SELECT length(s), right(s, 9)::int FROM (
        SELECT repeat('x', 491) || lpad((id + ${n})::text, 9, '0') AS s FROM range(${SORTED_ROWS}) ORDER BY -id OFFSET ${SORTED_ROWS - 1}) t`,
      rows: [[500, n]],
    }),
  },
};
