// One Spark session, which all queries share, and the life of a query in it.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { SparkAddress } from './address.js';
import { Channel } from './channel.js';
import { brokenResult, isBrokenConnection, isLostSession, sqlErrorOf } from './errors.js';
import type { Relation, Replies, Requests, SessionHandle } from './protocol.js';

/** In Spark 4.3 these fail on valid plans, such as an EXISTS over a union. Neither saves much after our own pruning. */
const FAULTY_RULES = ['RemoveRedundantAliases', 'PushProjectionThroughUnion'];

/** What the SQL that is sent relies on, whatever the cluster's defaults are. */
const SETTINGS: Readonly<Record<string, string>> = {
  'spark.sql.ansi.enabled': 'true',
  'spark.sql.session.timeZone': 'UTC',
  'spark.sql.caseSensitive': 'false',
  'spark.sql.decimalOperations.allowPrecisionLoss': 'true',
  'spark.sql.parser.escapedStringLiterals': 'false',
  'spark.sql.variable.substitute': 'false',
  // Otherwise the name of a table could be any path on the cluster.
  'spark.sql.runSQLOnFiles': 'false',
  'spark.sql.optimizer.excludedRules': FAULTY_RULES.map(
    (rule) => `org.apache.spark.sql.catalyst.optimizer.${rule}`,
  ).join(),
  'spark.sql.analyzer.maxIterations': '1000',
};

const OPEN_TIMEOUT_MS = 60_000;
const RELEASE_TIMEOUT_MS = 5000;
/** The pauses between attempts to get a broken stream back, which come to about half a minute. */
const REATTACH_PAUSES_MS = [0, 100, 200, 400, 800, 1500, 3000, 5000, 5000, 5000, 5000, 5000];
/** The same for a query that the server has not answered yet, and which can simply be sent again. */
const RESEND_PAUSES_MS = [0, 200, 600];

type Operation = Omit<Requests['ReattachExecute'], 'after'>;
export type ArrowChunk = NonNullable<Replies['Progress']['batch']>;

export class SparkConnection {
  private readonly channel: Channel;
  private session?: Promise<SessionHandle>;

  constructor(private readonly address: SparkAddress) {
    this.channel = new Channel(address);
  }

  /** Each chunk of the result exactly once, in order. Aborting, or leaving the loop, stops the Spark job. */
  async *execute(root: Relation, signal: AbortSignal): AsyncGenerator<ArrowChunk> {
    let hasAnswered = false;
    for (let attempt = 0; ; attempt++) {
      const opening = this.openSession();
      try {
        const operation = { ...(await untilAborted(opening, signal)), operation: randomUUID() };
        for await (const { batch } of this.follow(operation, root, signal)) {
          hasAnswered = true;
          if (batch) yield batch;
        }
        return;
      } catch (error) {
        signal.throwIfAborted();
        if (isLostSession(error) && this.session === opening) this.session = undefined;
        const isPassing = isLostSession(error) || isBrokenConnection(error);
        if (isPassing && hasAnswered) throw brokenResult(this.address.endpoint, (error as Error).message);
        if (!isPassing || attempt === RESEND_PAUSES_MS.length) throw sqlErrorOf(error, this.address.endpoint);
        await untilAborted(sleep(RESEND_PAUSES_MS[attempt]), signal);
      }
    }
  }

  /** Ends the Spark session, and with it any job that it still has. */
  async close(): Promise<void> {
    // One that is still being opened has no jobs, and is not worth waiting for.
    const handle = await Promise.race([this.session, undefined]).catch(() => undefined);
    if (handle) await this.channel.call('ReleaseSession', handle, 'Empty', RELEASE_TIMEOUT_MS).catch(() => {});
    this.channel.close();
  }

  private openSession(): Promise<SessionHandle> {
    if (this.session) return this.session;
    const handle = { session: randomUUID(), user: { id: this.address.user } };
    const pairs = Object.entries(SETTINGS).map(([key, value]) => ({ key, value }));
    const opening = this.channel
      .call('Config', { ...handle, change: { assign: { pairs } } }, 'Configured', OPEN_TIMEOUT_MS)
      .then(({ serverSession }) => ({ ...handle, serverSession }));
    opening.catch(() => {
      this.session = undefined;
    });
    this.session = opening;
    return opening;
  }

  /** The server ends a stream every two minutes, so reattaching is routine. It keeps what it has not been told to release. */
  private async *follow(
    operation: Operation,
    root: Relation,
    signal: AbortSignal,
  ): AsyncGenerator<Replies['Progress']> {
    const request = { ...operation, plan: { root }, options: [{ reattach: { isAllowed: true as const } }] };
    let stream = this.channel.stream('ExecutePlan', request, signal);
    let after: string | undefined;
    let [rows, failures] = [0, 0];
    // A reader that is paused never comes back to the `finally` by itself.
    const stop = (): void => void this.stop(operation);
    signal.addEventListener('abort', stop);
    try {
      for (;;) {
        try {
          for await (const progress of stream) {
            const { id, batch, complete } = progress;
            if (complete) return;
            if (batch && (batch.firstRow ?? rows) !== rows) {
              throw brokenResult(this.address.endpoint, `Row ${batch.firstRow} came in place of row ${rows}.`);
            }
            rows += batch?.rows ?? 0;
            [after, failures] = [id, 0];
            if (batch) this.releaseUntil(operation, id);
            yield progress;
          }
        } catch (error) {
          signal.throwIfAborted();
          if (after === undefined || !isBrokenConnection(error) || failures === REATTACH_PAUSES_MS.length) throw error;
          await untilAborted(sleep(REATTACH_PAUSES_MS[failures++]), signal);
        }
        stream = this.channel.stream('ReattachExecute', { ...operation, after }, signal);
      }
    } finally {
      signal.removeEventListener('abort', stop);
      if (!signal.aborted) stop();
    }
  }

  /** Only frees the server's memory sooner, so a failure does not matter. */
  private releaseUntil(operation: Operation, response: string): void {
    const request = { ...operation, until: { response } };
    this.channel.call('ReleaseExecute', request, 'Empty', RELEASE_TIMEOUT_MS).catch(() => {});
  }

  /** Releasing an operation interrupts it. If the server cannot be told, it gives the operation up after five minutes. */
  private async stop(operation: Operation): Promise<void> {
    for (const pause of RESEND_PAUSES_MS) {
      await sleep(pause, undefined, { ref: false });
      try {
        await this.channel.call('ReleaseExecute', { ...operation, all: {} }, 'Empty', RELEASE_TIMEOUT_MS);
        return;
      } catch (error) {
        if (!isBrokenConnection(error)) return;
      }
    }
  }
}

function untilAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
