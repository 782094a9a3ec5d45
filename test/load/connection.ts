// One client that asks, cancels and hangs up at random, and checks every answer.
import { deepStrictEqual, rejects } from 'node:assert';
import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type pg from 'pg';
import { serialize } from 'pg-protocol';
import { errorOf, RawClient } from '../support/server.js';
import { ENDLESS, ENDLESS_ROWS, QUERIES, type Question } from './queries.js';

const LONGEST_PAUSE_MS = 1000;

type Action = { name: string; weight: number; run(client: pg.Client, n: number): Promise<unknown> };

const ACTIONS: Action[] = [
  ...Object.entries(QUERIES).map(([name, { weight, make }]) => ({
    name,
    weight,
    run: (client: pg.Client, n: number) => ask(client, make(n)),
  })),
  {
    name: 'error',
    weight: 2,
    run: (client, n) => rejects(client.query(`SELECT 1 / (id - ${n % 1000}) FROM stored`), { code: '22012' }),
  },
  { name: 'cancel', weight: 1.5, run: (client, n) => cancel(client.port, n) },
  { name: 'disconnect', weight: 1.5, run: (client, n) => disconnect(client.port, n) },
];
/** Each action twice for every unit of its weight. */
const DECK = ACTIONS.flatMap((action) => Array<Action>(2 * action.weight).fill(action));

async function ask(client: pg.Client, { rows, ...query }: Question): Promise<void> {
  const results = [await client.query({ ...query, rowMode: 'array' })].flat();
  const last = results.findLast(({ fields }) => fields.length > 0);
  const asText = (all: unknown[][] = []) => all.map((row) => row.map(String));
  deepStrictEqual(asText(last?.rows), asText(rows), `a wrong answer to ${query.text}`);
}

async function cancel(port: number, n: number): Promise<void> {
  const client = await RawClient.open(port);
  const key = client.hello.find(({ name }) => name === 'backendKeyData');
  const replies = client.query(ENDLESS);
  // A request that overtakes the query is ignored, so it is sent until the query has ended.
  while (!(await Promise.race([replies, sleep(20 + (n % 100))]))) {
    const socket = connect(port, '127.0.0.1').resume();
    await once(socket.end(serialize.cancel(key?.processID, key?.secretKey)), 'close');
  }
  deepStrictEqual(errorOf(await replies)?.code, '57014');
  client.socket.end(serialize.end());
}

/** While the server computes, while it waits for the client to read, or with a cursor open. */
async function disconnect(port: number, n: number): Promise<void> {
  const client = await RawClient.open(port);
  client.socket.pause();
  client.socket.write(
    serialize.query([ENDLESS, ENDLESS_ROWS, `BEGIN; DECLARE c CURSOR FOR ${ENDLESS_ROWS}; FETCH 1 FROM c`][n % 3]),
  );
  await sleep(n % 200);
  if (n % 2 === 0) client.socket.destroy();
  else client.socket.resetAndDestroy();
}

/** Marsaglia's xorshift, from 0 up to 1. */
function randomFrom(seed: number): () => number {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

export interface Tally {
  /** How many of each action went as they should. */
  readonly done: Record<string, number>;
  readonly faults: string[];
}

export class BusyConnection {
  private readonly random: () => number;

  constructor(
    readonly client: pg.Client,
    seed: number,
    private readonly tally: Tally,
  ) {
    this.random = randomFrom(seed);
  }

  /** `end` is a time of `performance.now()`. */
  async runUntil(end: number): Promise<void> {
    const { client, random, tally } = this;
    for (;;) {
      await sleep(random() * LONGEST_PAUSE_MS);
      if (performance.now() > end) return;
      const { name, run } = DECK[Math.floor(random() * DECK.length)];
      try {
        await run(client, Math.floor(random() * 1e6));
        tally.done[name] = (tally.done[name] ?? 0) + 1;
      } catch (error) {
        tally.faults.push(`${name}: ${error}`);
      }
    }
  }
}
