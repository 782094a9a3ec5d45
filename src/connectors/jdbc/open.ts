import { once } from 'node:events';
import { statSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import type { Schema } from '../../columnar/types.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { onFile } from '../files/errors.js';
import { Options } from '../options.js';
import { RecentCache } from '../recent-cache.js';
import type { Predicate, ScanRequest, SourceOpener, TableSource, TableStatistics } from '../source.js';
import { type DescribeRequest, describeTable, evenSteps, type SqliteTable } from './describe.js';
import type { DescribeReply } from './describe-worker.js';
import { conditionOf } from './pushdown.js';
import type { SqliteSplit } from './read.js';
import { findRelation, type RelationText } from './relation.js';
import { withDatabase } from './sqlite.js';

/** These cannot change the rows that a SQLite database gives, so they are taken and have no effect. */
const HARMLESS_OPTIONS = ['driver', 'user', 'password', 'fetchsize', 'partitionColumn', 'lowerBound', 'upperBound'];
const OPTIONS = ['url', 'dbtable', 'query', 'numPartitions', 'pushDownPredicate', ...HARMLESS_OPTIONS];

const SPLIT_ROWS = 32_768;
const MAX_SPLITS = 1024;
/** A table in a database up to this size is described in milliseconds. */
const SMALL_BYTES = 32 * 1024 * 1024;

const descriptions = new RecentCache<SqliteTable>();

export const openJdbc: SourceOpener = async (definition, context) => {
  const options = new Options(definition, OPTIONS);
  const path = context.resolvePath(sqlitePathOf(options));
  const request = { path, text: relationTextOf(options), schema: definition.schema, timeZone: context.timeZone };
  const stats = onFile(path, () => statSync(path));
  if (!stats.isFile()) throw new SqlError(SqlState.wrongObjectType, `"${path}" is not a regular file`);
  const log = statSync(`${path}-wal`, { throwIfNoEntry: false });
  const version = [stats.size, stats.mtimeMs, ...(log?.size ? [log.size, log.mtimeMs] : [])].join();
  const table = await descriptions.get(JSON.stringify(request), version, async () => {
    const isQuick = stats.size <= SMALL_BYTES && withDatabase(path, (each) => findRelation(each, request.text).isTable);
    return isQuick ? describeTable(request) : describeOnThread(request);
  });
  return new SqliteSource(table, options.boolean('pushDownPredicate') ?? true, options.integer('numPartitions', 1));
};

function sqlitePathOf(options: Options): string {
  // The URL is not shown in errors, since it may hold a password.
  const [, database, path] = /^jdbc:(\w+):(.+)$/is.exec(options.required('url')) ?? [];
  if (database?.toLowerCase() === 'sqlite') return path.replace(/^file:(?!\/)/, '');
  const hint = 'Only URLs of the form jdbc:sqlite:PATH can be read.';
  if (database !== undefined) throw unsupported(`the database "${database}"`, { hint });
  throw new SqlError(SqlState.invalidParameterValue, 'the jdbc option "url" is not a JDBC URL', { hint });
}

function relationTextOf(options: Options): RelationText {
  const [table, query] = [options.text('dbtable'), options.text('query')];
  if (table && query === undefined) return { table };
  if (query && table === undefined) return { query };
  throw new SqlError(SqlState.invalidParameterValue, 'a jdbc source needs one of the options "dbtable" and "query"');
}

async function describeOnThread(request: DescribeRequest): Promise<SqliteTable> {
  const worker = new Worker(new URL('./describe-worker.js', import.meta.url), { workerData: request, execArgv: [] });
  const [reply] = (await once(worker, 'message')) as [DescribeReply];
  if ('table' in reply) return reply.table;
  throw new SqlError(reply.code, reply.message, reply.details);
}

class SqliteSource implements TableSource {
  readonly format = 'jdbc';
  readonly isFiles = false;
  readonly appliesRowFilter = false;
  readonly location: string;
  readonly schema: Schema;
  readonly statistics: TableStatistics;

  constructor(
    private readonly table: SqliteTable,
    private readonly pushesFilters: boolean,
    private readonly splitCount: number | undefined,
  ) {
    this.location = `jdbc:sqlite:${table.path} ${table.from.replace(/\s*\n\s*/g, ' ')}`;
    this.schema = table.columns.map(({ name, type }) => ({ name, type }));
    this.statistics = table.statistics;
  }

  pushdown(filter: Predicate): 'exact' | 'inexact' | 'none' {
    const condition = this.pushesFilters ? conditionOf(filter, this.table) : undefined;
    if (!condition) return 'none';
    return condition.isExact ? 'exact' : 'inexact';
  }

  async splits({ limit }: ScanRequest): Promise<SqliteSplit[]> {
    const { table } = this;
    const rows = Math.min(table.statistics.rows, limit ?? Infinity);
    const count = Math.min(this.splitCount ?? Math.ceil(rows / SPLIT_ROWS), MAX_SPLITS);
    // However few rows a query gives, it may take long, and must not run on the socket thread.
    if (!table.rowids || count <= 1) return [{ table, rows: table.isTable ? rows : Math.max(rows, 1e6) }];
    const starts = evenSteps(table.rowids, count);
    return starts.map((start, index) => ({
      table,
      rows: rows / count,
      from: index === 0 ? undefined : start,
      below: starts.at(index + 1),
    }));
  }
}
