// Work that TPC-H has little of. Each query ends in a digest, so that the time is the engine's and not the client's.
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { startDuckDb } from './engines.js';
import type { Suite } from './suite.js';

const ROWS = 5_000_000;

/** A whole number below `bound` that looks random, and is the same in every run. */
const draw = (seed: number, bound: number): string => `CAST(hash(id, ${seed}) % ${bound} AS bigint)`;
const url = (page: string): string => `'https://shop.example/catalog/' || md5(CAST(${page} AS varchar))`;

const tablesOf = (rows: number): Record<string, string> => ({
  events: `SELECT id, ${draw(1, rows / 2)} AS visitor, ${url(draw(2, 200_000))} AS url,
    CASE WHEN ${draw(3, 10)} < 8 THEN 7 ELSE ${draw(4, 200_000)} END AS skewed,
    CASE WHEN ${draw(5, 10)} < 7 THEN NULL ELSE ${draw(6, 1000)} END AS sparse,
    CASE WHEN ${draw(7, 10)} < 7 THEN NULL ELSE ${draw(8, 100_000)} END AS rebate,
    ${draw(9, 1000)} AS shop, ${draw(10, 1_000_000)} AS amount FROM range(${rows}) AS r(id)`,
  pages: `SELECT id AS page, ${url('id')} AS url, ${draw(11, 50)} AS section FROM range(200000) AS r(id)`,
});

const QUERIES: Record<string, string> = {
  'group-strings': 'SELECT count(*), max(total) FROM (SELECT sum(amount) AS total FROM events GROUP BY url) AS g',
  'join-strings': 'SELECT section, sum(amount) FROM events JOIN pages USING (url) GROUP BY section',
  'many-groups': 'SELECT count(*), max(total) FROM (SELECT sum(amount) AS total FROM events GROUP BY visitor) AS g',
  'count-distinct': 'SELECT shop, count(DISTINCT visitor) FROM events GROUP BY shop',
  windows: `SELECT sum(place), max(running) FROM (SELECT rank() OVER w AS place, sum(amount) OVER w AS running
    FROM events WINDOW w AS (PARTITION BY shop ORDER BY amount, id)) AS ranked`,
  'sort-numbers': 'SELECT sum(id) FROM (SELECT id FROM events ORDER BY amount, id OFFSET 10) AS sorted',
  'sort-strings': 'SELECT sum(id) FROM (SELECT id FROM events ORDER BY url, id OFFSET 10) AS sorted',
  'string-functions': `SELECT sum(length(replace(upper(url), 'AB', ''))), sum(strpos(url, 'ff')),
    count(*) FILTER (WHERE substring(url, 30, 2) || 'x' = 'abx') FROM events`,
  'skewed-keys': 'SELECT section, count(*), sum(amount) FROM events JOIN pages ON skewed = page GROUP BY section',
  'many-nulls': 'SELECT sparse, count(rebate), sum(coalesce(rebate, 1)), min(rebate) FROM events GROUP BY sparse',
};

export async function prepareVaried(scale: number): Promise<Suite> {
  const folder = fileURLToPath(new URL(`data/varied-${scale}`, import.meta.url));
  const tables = tablesOf(ROWS * scale);
  if (!fs.existsSync(folder)) {
    fs.mkdirSync(`${folder}.part`, { recursive: true });
    const duckdb = await startDuckDb(2);
    for (const [name, query] of Object.entries(tables))
      await duckdb.rows(`COPY (${query}) TO '${folder}.part/${name}.parquet'`);
    await duckdb.close();
    fs.renameSync(`${folder}.part`, folder);
  }
  return {
    folder,
    tables: Object.keys(tables),
    queries: Object.entries(QUERIES).map(([name, sql]) => ({ name, sql })),
  };
}
