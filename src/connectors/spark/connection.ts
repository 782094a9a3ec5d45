// Keeps a session open on the server, and sends a query again if it did not get there.
import { setTimeout as sleep } from 'node:timers/promises';
import type { ClusterQuery } from '../cluster.js';
import type { SparkAddress } from './address.js';
import { Channel } from './channel.js';
import { isBrokenConnection, isLostSession, sqlErrorOf } from './errors.js';
import type { HdfsAddresses } from './files.js';
import { prepareInputs } from './inputs.js';
import { untilAborted } from './operation.js';
import type { ArrowChunk } from './protocol.js';
import { SparkSession } from './session.js';

const RESEND_PAUSES_MS = [0, 200, 600];
/** Listing the columns of an attached schema takes a query for each table, and each need not wait anew. */
const KNOWN_DOWN_MS = 1000;

export class SparkConnection {
  private readonly channel: Channel;
  private session?: Promise<SparkSession>;
  private foundDownAt = -Infinity;

  constructor(
    private readonly address: SparkAddress,
    private readonly hdfs: HdfsAddresses,
  ) {
    this.channel = new Channel(address);
  }

  async *execute(query: ClusterQuery, signal: AbortSignal): AsyncGenerator<ArrowChunk> {
    const inputs = await prepareInputs(query.inputs, this.hdfs, signal);
    for (let attempt = 0; ; attempt++) {
      signal.throwIfAborted();
      const opening = this.openSession();
      try {
        const session = await untilAborted(opening, signal);
        return yield* session.run(query, inputs, signal);
      } catch (error) {
        signal.throwIfAborted();
        if (isLostSession(error) && this.session === opening) this.session = undefined;
        const isDown = isBrokenConnection(error);
        const isPassing = isDown ? performance.now() - this.foundDownAt > KNOWN_DOWN_MS : isLostSession(error);
        if (!isPassing || attempt === RESEND_PAUSES_MS.length) {
          if (isDown) this.foundDownAt = performance.now();
          throw sqlErrorOf(error, this.address.endpoint);
        }
        await untilAborted(sleep(RESEND_PAUSES_MS[attempt]), signal);
      }
    }
  }

  async close(): Promise<void> {
    // A session that is still being opened has no jobs, and is not worth waiting for.
    const session = await Promise.race([this.session, undefined]).catch(() => undefined);
    await session?.release();
    this.channel.close();
  }

  private openSession(): Promise<SparkSession> {
    if (this.session) return this.session;
    this.session = SparkSession.open(this.channel, this.address);
    this.session.catch(() => {
      this.session = undefined;
    });
    return this.session;
  }
}
