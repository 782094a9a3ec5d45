// Times two engines on the same queries, and checks that they agree.
import { differenceBetween } from './answers.js';
import type { Engine } from './engines.js';
import type { Query } from './suite.js';

export const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];
const geometricMean = (values: readonly number[]): number =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
const cell = (text: string): string => text.padStart(11);

export async function timed<T>(work: () => Promise<T>): Promise<{ result: T; ms: number }> {
  const started = performance.now();
  const result = await work();
  return { result, ms: performance.now() - started };
}

/** The engines take turns, so that a busy moment on the machine falls on both. */
export async function race(sql: string, first: Engine, second: Engine, runs: number): Promise<[number[], number[]]> {
  const times: [number[], number[]] = [[], []];
  for (let run = 0; run < runs; run++) {
    const results = [await timed(() => first.rows(sql)), await timed(() => second.rows(sql))];
    const difference = differenceBetween(results[0].result, results[1].result);
    if (difference) throw new Error(`wrong answer: ${difference}`);
    for (const [index, { ms }] of results.entries()) times[index].push(ms);
  }
  return times;
}

/** Prints a line for each query, and a summary. */
export async function compare(
  title: string,
  queries: readonly Query[],
  firesteel: Engine,
  peer: Engine & { readonly name: string },
  runs: number,
): Promise<void> {
  const width = Math.max(...queries.map(({ name }) => name.length)) + 2;
  console.log(
    `\n${title}\n${''.padEnd(width)}${['first ms', 'median ms', `${peer.name} ms`, 'ratio'].map(cell).join('')}`,
  );
  const done: { ours: number; ratio: number; firstRatio: number }[] = [];
  for (const { name, sql } of queries) {
    try {
      const [ours, theirs] = await race(sql, firesteel, peer, runs);
      const ratio = median(ours) / median(theirs);
      done.push({ ours: median(ours), ratio, firstRatio: ours[0] / theirs[0] });
      const times = [ours[0], median(ours), median(theirs)].map((ms) => ms.toFixed(0));
      console.log(name.padEnd(width) + [...times, ratio.toFixed(2)].map(cell).join(''));
    } catch (error) {
      console.log(`${name.padEnd(width)}FAILED: ${(error as Error).message}`);
      process.exitCode = 1;
    }
  }
  const ratios = done.map(({ ratio }) => ratio);
  console.log(
    `${title}: ${done.length} of ${queries.length} right, in ${(done.reduce((sum, { ours }) => sum + ours, 0) / 1000).toFixed(1)} s;`,
    `geometric mean ${geometricMean(ratios).toFixed(3)} of ${peer.name}'s time, worst ${Math.max(...ratios).toFixed(2)},`,
    `first runs ${geometricMean(done.map(({ firstRatio }) => firstRatio)).toFixed(3)}`,
  );
}
