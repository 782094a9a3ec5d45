// Learns a relation's columns and statistics from its declarations and a sample of its rows.
import type { DataType, Field, Schema } from '../../../columnar/types.js';
import { ColumnSummary, canSummarize } from '../../column-summary.js';
import type { RemoteTraits } from '../../remote.js';
import type { ColumnStatistics, TableStatistics } from '../../source.js';
import type { RelationText } from '../options.js';
import { evenSteps, indexOfColumn } from '../sql.js';
import { type Database, type Stored, withDatabase } from './database.js';
import { findRelation, type Relation } from './relation.js';
import { checkColumns } from './strictness.js';
import { columnTypeOf, converterOf, hasTextAffinity } from './types.js';

export interface DescribeRequest {
  readonly path: string;
  readonly text: RelationText;
  readonly schema?: Schema;
  readonly timeZone: string;
}

export interface SqliteColumn extends Field, RemoteTraits {
  readonly remoteName: string;
  readonly hasTextAffinity: boolean;
}

/** Plain data, which goes to workers in a split. */
export interface SqliteTable extends Relation {
  readonly path: string;
  readonly timeZone: string;
  readonly columns: readonly SqliteColumn[];
  readonly isInferred: boolean;
  readonly isUtf8: boolean;
  readonly rowids?: readonly [bigint, bigint];
  readonly statistics: TableStatistics;
}

type Run = readonly (readonly Stored[])[];

const SAMPLE_PLACES = 20;
const ROWS_EACH = 250;
const SAMPLE_ROWS = SAMPLE_PLACES * ROWS_EACH;
/** A guess for a query with more rows than the sample, since counting them would run it once more. */
const MANY_ROWS = 100_000;
/** Checking reads the whole table, once for each change to the file. */
const MAX_CHECKED_ROWS = 1_000_000;

export function describeTable({ path, text, schema, timeZone }: DescribeRequest): SqliteTable {
  return withDatabase(path, (database) => {
    const relation = findRelation(database, text);
    const one = (sql: string): Stored => database.prepare(sql).pluck().get() as Stored;
    const counted = relation.isTable ? Number(one(`SELECT count(*) FROM ${relation.from}`)) : undefined;
    const rowidBy = (extreme: string): bigint =>
      one(`SELECT ${extreme}(${relation.rowid}) FROM ${relation.from}`) as bigint;
    const rowids = relation.rowid && counted ? ([rowidBy('min'), rowidBy('max')] as const) : undefined;
    const runs = sampleRuns(database, relation, (counted ?? 0) > SAMPLE_ROWS ? rowids : undefined);
    const rows = counted ?? (runs[0].length < SAMPLE_ROWS ? runs[0].length : MANY_ROWS);
    const remote = database.prepare(`SELECT * FROM ${relation.from}`).columns();
    const indexes = schema?.map(({ name }) => indexOfColumn(remote, name)) ?? [...remote.keys()];
    const columns = indexes.map((index, position): SqliteColumn => {
      const remoteName = remote[index].name;
      const declared = remote[index].type ?? '';
      const sample = runs.flatMap((run) => run.map((row) => row[index])).filter((stored) => stored !== null);
      const { name, type } = schema?.[position] ?? { name: remoteName, type: columnTypeOf(declared, sample, timeZone) };
      return { name, type, remoteName, hasTextAffinity: hasTextAffinity(declared), isOpaque: true };
    });
    const summarize = (index: number, position: number): ColumnStatistics =>
      schema ? {} : summarizeColumn(runs, index, columns[position].type, rows, timeZone);
    const statistics = { rows, columns: indexes.map(summarize) };
    const isUtf8 = one('PRAGMA encoding') === 'UTF-8';
    const isCheckable = counted !== undefined && counted <= MAX_CHECKED_ROWS && !schema;
    const checked = isCheckable ? checkColumns(database, relation.from, columns, isUtf8) : columns;
    return { ...relation, path, timeZone, columns: checked, rowids, statistics, isUtf8, isInferred: !schema };
  });
}

function sampleRuns(database: Database, { from, rowid }: Relation, rowids?: readonly [bigint, bigint]): Run[] {
  if (!rowids) return [database.prepare(`SELECT * FROM ${from} LIMIT ${SAMPLE_ROWS}`).raw().all() as Run];
  const ascending = `SELECT * FROM ${from} WHERE ${rowid} >= ? ORDER BY ${rowid} LIMIT ${ROWS_EACH}`;
  const last = `SELECT * FROM ${from} ORDER BY ${rowid} DESC LIMIT ${ROWS_EACH}`;
  const statement = database.prepare(ascending).raw();
  const runs = evenSteps(rowids, SAMPLE_PLACES - 1).map((start) => statement.all(start) as Run);
  return [...runs, database.prepare(last).raw().all() as Run];
}

function summarizeColumn(
  runs: readonly Run[],
  index: number,
  type: DataType,
  rows: number,
  timeZone: string,
): ColumnStatistics {
  if (!canSummarize(type)) return {};
  const summary = new ColumnSummary(type);
  const convert = converterOf(type, timeZone, true);
  let sampled = 0;
  for (const [place, run] of runs.entries()) {
    for (const { [index]: stored } of run) summary.add(stored === null ? null : convert(stored), place);
    sampled += run.length;
  }
  return summary.finish(sampled, rows);
}
