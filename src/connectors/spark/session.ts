// One Spark session, which all queries share: its settings, and the views by which their SQL names its inputs.
import { randomUUID } from 'node:crypto';
import type { ClusterQuery } from '../cluster.js';
import type { SparkAddress } from './address.js';
import type { Channel } from './channel.js';
import type { ReadyInput } from './inputs.js';
import { RELEASE_TIMEOUT_MS, runOperation, untilAborted } from './operation.js';
import type { ArrowChunk, Plan, Relation, SessionHandle } from './protocol.js';
import { FileViews, type ViewLoan } from './views.js';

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
  'spark.sql.execution.arrow.compression.codec': 'none',
  'spark.sql.analyzer.maxIterations': '1000',
};

const OPEN_TIMEOUT_MS = 60_000;

export class SparkSession {
  private readonly views = new FileViews((plan, signal) => this.complete(plan, signal));
  private sentCount = 0;

  private constructor(
    private readonly channel: Channel,
    private readonly handle: SessionHandle,
  ) {}

  static async open(channel: Channel, { user, userAgent }: SparkAddress): Promise<SparkSession> {
    const handle = { session: randomUUID(), user: { id: user }, client: userAgent };
    const pairs = Object.entries(SETTINGS).map(([key, value]) => ({ key, value }));
    const request = { ...handle, change: { assign: { pairs } } };
    const { serverSession } = await channel.call('Config', request, 'Configured', OPEN_TIMEOUT_MS);
    return new SparkSession(channel, { ...handle, serverSession });
  }

  async *run(query: ClusterQuery, inputs: readonly ReadyInput[], signal: AbortSignal): AsyncGenerator<ArrowChunk> {
    const loans: ViewLoan[] = [];
    const sent: Relation[] = [];
    const names = inputs.map(({ relation, files }) => {
      const loan = files && this.views.borrow(files.table, files.version, relation);
      // Spark makes a view of what is sent along, and drops it again. Queries at the same time need names of their own.
      const name = loan?.name ?? `sent_${++this.sentCount}`;
      if (loan) loans.push(loan);
      else sent.push({ named: { input: relation, name } });
      return name;
    });
    const giveBack = (): void => {
      for (const loan of loans.splice(0)) loan.giveBack();
    };
    try {
      await untilAborted(Promise.all(loans.map((loan) => loan.created)), signal);
      const sql = { sql: { text: query.sql(names) } };
      const root = sent.length > 0 ? { with: { root: sql, inputs: sent } } : sql;
      for await (const chunk of runOperation(this.channel, this.handle, { root }, signal)) {
        // Spark needs the names no longer, and the reader may pause for good.
        giveBack();
        yield chunk;
      }
    } finally {
      giveBack();
    }
  }

  /** Ends any job that it still has. */
  async release(): Promise<void> {
    await this.channel.call('ReleaseSession', this.handle, 'Empty', RELEASE_TIMEOUT_MS).catch(() => {});
  }

  private async complete(plan: Plan, signal: AbortSignal): Promise<void> {
    for await (const _ of runOperation(this.channel, this.handle, plan, signal));
  }
}
