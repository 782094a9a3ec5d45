// What the Dataset API costs: Columns beside their SQL, and opaque closures beside a plain loop. See docs/datasets.md.
import assert from 'node:assert/strict';
import { program } from 'commander';
import { col, count, type Infer, Session, sum, t } from 'firesteel';

const { rows: ROWS, runs: RUNS } = program
  .name('npm run bench:datasets --')
  .option('--rows <count>', 'of the table', Number, 5_000_000)
  .option('--runs <count>', 'of each side, of which the median counts', Number, 7)
  .parse()
  .opts<{ rows: number; runs: number }>();

const PLACES = ['Chile', 'China', 'Kenya', 'Nepal', 'Norway', 'Peru', 'Portugal', 'Vietnam'];
const Flight = t.struct({ dest: t.string, origin: t.string, count: t.bigint });
type Flight = Infer<typeof Flight>;

// The loop's table: columns of numbers, with every string made already.
const dests = Uint8Array.from({ length: ROWS }, (_, row) => Math.imul(row, 0x9e3779b1) >>> 29);
const origins = Uint8Array.from({ length: ROWS }, (_, row) => Math.imul(row, 0x85ebca6b) >>> 29);
const counts = Int32Array.from({ length: ROWS }, (_, row) => row % 1000);

const flightAt = (row: number): Flight => ({
  dest: PLACES[dests[row]],
  origin: PLACES[origins[row]],
  count: BigInt(counts[row]),
});

function* allFlights(): Generator<Flight> {
  for (let row = 0; row < ROWS; row++) yield flightAt(row);
}

const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The time is that of all threads together. The sides take turns, so that a busy moment falls on both. */
async function compare(title: string, sides: Record<string, () => unknown>): Promise<void> {
  const works = Object.values(sides);
  assert.deepEqual(await works[0](), await works[1]());
  const times = works.map((): number[] => []);
  for (let run = 0; run < RUNS; run++) {
    for (const [index, work] of works.entries()) {
      const before = process.cpuUsage();
      await work();
      const { user, system } = process.cpuUsage(before);
      times[index].push((user + system) / 1000);
    }
  }
  const medians = times.map(median);
  const shown = Object.keys(sides).map((name, index) => `${name} ${medians[index].toFixed(0)} ms`);
  console.log(`${title}: ${shown.join(', ')} of CPU time, ratio ${(medians[0] / medians[1]).toFixed(2)}`);
}

const session = await Session.create();
const flights = session.createDataset(allFlights(), Flight);
await flights.createOrReplaceTempView('flights');

await compare('Filter and aggregate', {
  Columns: () =>
    flights
      .filter(
        col('count')
          .gt(100)
          .and(col('dest').notEqual(col('origin'))),
      )
      .groupBy('dest')
      .agg(count().as('n'), sum(col('count').multiply(2)).cast(t.bigint).as('total'))
      .orderBy('dest')
      .collect(),
  SQL: () =>
    session
      .sql(`SELECT dest, count(*) AS n, sum(count * 2)::bigint AS total FROM flights
        WHERE count > 100 AND dest <> origin GROUP BY dest ORDER BY dest`)
      .collect(),
});

// They read every field, and do what the optimizer cannot follow.
const isWanted = (flight: Flight): boolean => flight.dest.length !== flight.origin.length && flight.count % 2n === 0n;
const scoreOf = (flight: Flight): number => Number(flight.count) + flight.dest.charCodeAt(1);
const scores = flights.filter(isWanted).map(scoreOf, t.int);
assert.match(await scores.explainString(), /TypedFilter -> MapElements/);

function loop(): number[] {
  const results: number[] = [];
  for (let row = 0; row < ROWS; row++) {
    const flight = flightAt(row);
    if (isWanted(flight)) results.push(scoreOf(flight));
  }
  return results;
}

await compare('Opaque filter and map', { Dataset: () => scores.collect(), loop });

// Rows that a worker has computed must be copied to this thread, and each of their strings made.
const computed = flights.filter(col('count').geq(0)).filter(isWanted).map(scoreOf, t.int);
await compare('The same over the rows of a stage', { Dataset: () => computed.collect(), loop });

await session.close();
