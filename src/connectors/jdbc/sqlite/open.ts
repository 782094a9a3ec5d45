import { once } from 'node:events';
import { statSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import type { Schema } from '../../../columnar/types.js';
import { SqlError, SqlState } from '../../../common/errors.js';
import { onFile } from '../../files/errors.js';
import { RecentCache } from '../../recent-cache.js';
import type { RemoteTable, RemoteWork } from '../../remote.js';
import type { Predicate, ScanRequest, SourceContext, TableSource, TableStatistics } from '../../source.js';
import type { JdbcOptions } from '../options.js';
import { evenSteps } from '../sql.js';
import { quoteName, withDatabase } from './database.js';
import { type DescribeRequest, describeTable, type SqliteTable } from './describe.js';
import type { DescribeReply } from './describe-worker.js';
import { conditionOf } from './pushdown.js';
import { type SqliteScan, type SqliteSplit, statementOf } from './read.js';
import { findRelation } from './relation.js';

const SPLIT_ROWS = 32_768;
const MAX_SPLITS = 1024;
/** A table in a database up to this size is described in milliseconds. */
const SMALL_BYTES = 4 * 1024 * 1024;

const descriptions = new RecentCache<SqliteTable>();

export async function openSqliteTable(
  options: JdbcOptions,
  schema: Schema | undefined,
  context: SourceContext,
): Promise<TableSource> {
  const path = context.resolvePath(options.sqlitePath);
  const request = { path, text: options.relation, schema, timeZone: context.timeZone };
  const stats = onFile(path, () => statSync(path));
  if (!stats.isFile()) throw new SqlError(SqlState.wrongObjectType, `"${path}" is not a regular file`);
  const log = statSync(`${path}-wal`, { throwIfNoEntry: false });
  const version = [stats.size, stats.mtimeMs, ...(log?.size ? [log.size, log.mtimeMs] : [])].join();
  const table = await descriptions.get(JSON.stringify(request), version, async () => {
    const isQuick = stats.size <= SMALL_BYTES && withDatabase(path, (each) => findRelation(each, request.text).isTable);
    return isQuick ? describeTable(request) : describeOnThread(request);
  });
  const { allows } = options;
  const scan = { table, conditions: [], takesLimit: allows.limits };
  return new SqliteSource(scan, allows, options.integer('numPartitions', 1));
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
  readonly remote: RemoteTable;

  constructor(
    private readonly scan: SqliteScan,
    allows: RemoteWork,
    private readonly splitCount: number | undefined,
  ) {
    const { table, conditions } = scan;
    this.location = `jdbc:sqlite:${table.path}`;
    this.schema = table.columns.map(({ name, type }) => ({ name, type }));
    this.statistics = table.statistics;
    this.remote = {
      dialect: 'sqlite',
      database: table.path,
      from: table.from,
      columns: table.columns.map(({ remoteName, isOpaque, isSmall }) => ({
        sql: (alias) => `${alias}.${quoteName(remoteName)}`,
        isOpaque,
        isSmall,
      })),
      // A statement's values are all read as inferred ones are.
      allows: table.isInferred ? allows : { ...allows, aggregates: false, joins: false, limits: false },
      where: (condition) => new SqliteSource({ ...scan, conditions: [...conditions, condition] }, allows, splitCount),
      query: (sql, schema, statistics) =>
        new SqliteSource(statementScan(table, sql, schema, statistics), { ...allows, filters: false }, 1),
    };
  }

  remoteSql(request: ScanRequest): string {
    return statementOf(this.scan, request).sql;
  }

  pushdown(filter: Predicate): 'exact' | 'inexact' | 'none' {
    const condition = this.remote.allows.filters ? conditionOf(filter, this.scan.table) : undefined;
    if (!condition) return 'none';
    return condition.isExact ? 'exact' : 'inexact';
  }

  async splits({ limit }: ScanRequest): Promise<SqliteSplit[]> {
    const { scan } = this;
    const { table } = scan;
    const rows = Math.min(table.statistics.rows, limit ?? Infinity);
    const count = Math.min(this.splitCount ?? Math.ceil(rows / SPLIT_ROWS), MAX_SPLITS);
    // However few rows a query gives, it may take long, and must not run on the socket thread.
    if (!table.rowids || count <= 1) return [{ ...scan, rows: table.isTable ? rows : Math.max(rows, 1e6) }];
    const starts = evenSteps(table.rowids, count);
    return starts.map((start, index) => ({
      ...scan,
      rows: rows / count,
      from: index === 0 ? undefined : start,
      below: starts.at(index + 1),
    }));
  }
}

function statementScan(over: SqliteTable, statement: string, schema: Schema, statistics: TableStatistics): SqliteScan {
  const { path, timeZone, isUtf8 } = over;
  const columns = schema.map((field) => ({ ...field, remoteName: field.name, hasTextAffinity: false, isOpaque: true }));
  const table = {
    path,
    timeZone,
    isUtf8,
    columns,
    statistics,
    from: `(${statement})`,
    isTable: false,
    isInferred: true,
  };
  return { table, statement, conditions: [], takesLimit: false };
}
