// Reads every row of a large table from a real server, beside a plain loop over the same driver's rows.
// Usage: npx tsx bench/databases.ts postgresql|mariadb [ROWS]
import { deepStrictEqual } from 'node:assert';
import { once } from 'node:events';
import mysql from 'mysql2';
import pg from 'pg';
import { Session } from '../dist/index.js';
import { mariadb, postgresql } from '../test/integration/databases/servers.js';

const [kind = 'postgresql', rows = '5000000'] = process.argv.slice(2);
const isPostgresql = kind === 'postgresql';
const database = await (isPostgresql ? postgresql : mariadb)();
const numbers = isPostgresql ? `generate_series(1, ${rows}) AS s(seq)` : `seq_1_to_${rows}`;
await database.run('CREATE TABLE sales (id BIGINT, quantity INT, price DECIMAL(9, 2), day DATE, note VARCHAR(40))');
await database.run(`INSERT INTO sales
  SELECT seq, seq % 50, seq % 1000 / 4.0, DATE '2020-01-01', md5(concat(seq)) FROM ${numbers}`);

async function measure(name: string, work: () => Promise<number>): Promise<number> {
  const [started, cpu] = [performance.now(), process.cpuUsage()];
  const answer = await work();
  const { user, system } = process.cpuUsage(cpu);
  const figures = [
    `${Math.round(performance.now() - started)} ms`,
    `${Math.round((user + system) / 1000)} ms of our CPU`,
    `${Math.round(process.resourceUsage().maxRSS / 1024)} MB at most so far`,
  ];
  console.log(`${name}: ${figures.join(', ')}`);
  return answer;
}

async function withFiresteel(pushes: boolean): Promise<number> {
  const session = await Session.create();
  const { url, user, password } = database;
  await session.execute(`CREATE TEMP VIEW sales USING jdbc
    OPTIONS (url '${url}', user '${user}', password '${password}', dbtable 'sales', pushDownAggregate ${pushes})`);
  const [{ total }] = await session.execute(
    'SELECT sum(quantity) AS total, max(id) a, max(price) b, max(day) c, max(note) d FROM sales',
  );
  await session.close();
  return Number(total);
}

async function withDriver(): Promise<number> {
  const { hostname: host, port, pathname } = new URL(database.url.replace('jdbc:', ''));
  const config = {
    host,
    port: Number(port),
    database: pathname.slice(1),
    user: database.user,
    password: database.password,
  };
  const sql = 'SELECT * FROM sales';
  let total = 0;
  const add = (row: object): void => {
    total += (row as { quantity: number }).quantity;
  };
  if (isPostgresql) {
    const client = new pg.Client({ ...config, options: '-c DateStyle=ISO' });
    await client.connect();
    await once(client.query(new pg.Query(sql)).on('row', add), 'end');
    await client.end();
  } else {
    const client = mysql.createConnection(config);
    await once(client.query(sql).on('result', add), 'end');
    client.end();
  }
  return total;
}

const local = await measure('Firesteel, reading every row', () => withFiresteel(false));
const pushed = await measure('Firesteel, pushing the aggregate', () => withFiresteel(true));
deepStrictEqual([pushed, await measure('The driver alone', withDriver)], [local, local]);
await database.stop();
process.exit();
