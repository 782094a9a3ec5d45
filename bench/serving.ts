// What a client feels, beside PostgreSQL: a large result, and a tiny query asked over and over.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { promisify } from 'node:util';
import type pg from 'pg';
import { startPostgres } from '../test/support/postgres.js';
import type { Firesteel } from './engines.js';
import { median, timed } from './race.js';

const TABLES = [
  `CREATE TABLE mixed AS SELECT id::int AS id, id * 1000003::bigint AS big, 'customer ' || id % 50000 AS name,
    (id % 100000 / 100.0)::numeric(12, 2) AS price, (id % 1000)::float8 / 8 AS weight,
    date '2020-01-01' + (id % 2000)::int AS day, timestamp '2020-01-01' + id * interval '1 minute' AS seen,
    id % 3 = 0 AS flag FROM generate_series(1, 1000000) AS g(id)`,
  "CREATE TABLE small AS SELECT id::int AS id, 'item ' || id AS name FROM generate_series(1, 100) AS g(id)",
];
const LOOKUPS = 5000;

interface Server {
  readonly config: pg.ClientConfig;
  readonly client: pg.Client;
}

export async function compareWithPostgres(firesteel: Firesteel, runs: number): Promise<void> {
  const postgres = await startPostgres();
  const servers = [firesteel, { config: postgres.config, client: await postgres.connect() }];
  try {
    for (const { client } of servers) {
      for (const statement of TABLES) await client.query(statement);
    }
    await firesteel.rows('CACHE TABLE mixed; CACHE TABLE small');
    await servers[1].client.query('VACUUM ANALYZE');
    await report('A million mixed rows to psql', 'ms', servers, runs, readWithPsql);
    await report('A prepared one-row query', 'µs', servers, runs, lookUp);
  } finally {
    await servers[1].client.end();
    await postgres.stop();
  }
}

interface Trial {
  readonly time: number;
  readonly answer: string;
}

async function report(
  title: string,
  unit: string,
  servers: readonly Server[],
  runs: number,
  trial: (server: Server) => Promise<Trial>,
): Promise<void> {
  const times: number[][] = [[], []];
  for (let run = 0; run < runs; run++) {
    const trials = [await trial(servers[0]), await trial(servers[1])];
    if (trials[0].answer !== trials[1].answer) throw new Error(`${title}: the answers differ`);
    for (const [index, { time }] of trials.entries()) times[index].push(time);
  }
  const [ours, theirs] = times.map(median);
  console.log(
    `${title}: ${ours.toFixed(0)} ${unit}, PostgreSQL ${theirs.toFixed(0)} ${unit}, ratio ${(ours / theirs).toFixed(2)}`,
  );
}

async function readWithPsql({ config: { port, user, database, password } }: Server): Promise<Trial> {
  const args = [
    '-XAtw',
    '-h',
    '127.0.0.1',
    '-p',
    `${port}`,
    '-U',
    `${user}`,
    `${database}`,
    '-c',
    'SELECT * FROM mixed',
  ];
  const env = { ...process.env, PGPASSWORD: password as string | undefined };
  const { result, ms } = await timed(() =>
    promisify(execFile)('psql', args, { env, maxBuffer: 1 << 28, encoding: 'buffer' }),
  );
  return { time: ms, answer: createHash('md5').update(result.stdout).digest('hex') };
}

async function lookUp({ client }: Server): Promise<Trial> {
  const times: number[] = [];
  let answer = '';
  for (let index = 0; index < LOOKUPS; index++) {
    const query = { name: 'look-up', text: 'SELECT name FROM small WHERE id = $1', values: [1 + (index % 100)] };
    const { result, ms } = await timed(() => client.query(query));
    times.push(1000 * ms);
    answer += result.rows[0].name;
  }
  return { time: median(times), answer };
}
