// Runs one statement, and compares what it gives with a golden answer.
import { rowsOf } from '../../dist/columnar/read.js';
import { type LogicalPlan, outputOf } from '../../dist/planner/plan/logical.js';
import type { Session } from '../../dist/session/session.js';
import { StatementContext } from '../../dist/session/statement-context.js';
import { parseQuery } from '../../dist/sql/parse.js';
import type { GoldenCase } from './golden-file.js';
import { hiveText, hiveTypeName } from './hive-text.js';

export interface Answer {
  readonly types: readonly string[];
  /** A line for each row, with tabs between the values. */
  readonly rows: readonly string[];
}

const contextOf = (session: Session): StatementContext =>
  new StatementContext(session, 'spark', { types: [], values: [] });

export async function runStatement(session: Session, sql: string, binaryAsHex = false): Promise<Answer> {
  let answer: Answer = { types: [], rows: [] };
  await session.runScript(sql, async (result) => {
    if (result.kind !== 'rows') return;
    const style = { context: contextOf(session).functionContext, binaryAsHex };
    const types = result.schema.map((field) => field.type);
    const rows: string[] = [];
    for await (const batch of result.batches) {
      for (const row of rowsOf(batch, types)) {
        rows.push(row.map((value, at) => hiveText(value, types[at], style)).join('\t'));
      }
    }
    // The golden files mask whatever looks like the id of a column.
    answer = { types: types.map(hiveTypeName), rows: rows.map((row) => row.replace(/#\d+/g, '#x')) };
  });
  return answer;
}

/** Values, their types, and the order that ORDER BY asks for must agree. The names of columns need not. */
export async function differenceFrom(
  golden: GoldenCase,
  { types, rows }: Answer,
  session: Session,
): Promise<'values' | 'types' | 'order' | undefined> {
  const isInOrder = rows.join('\n').trimEnd() === golden.output;
  if (!isInOrder && !sameLines(rows.join('\n'), golden.output)) return 'values';
  const columns = types.map((type) => `.*:${type.replace(/[^\w ]/g, '\\$&')}`);
  if (!new RegExp(`^struct<${columns.join(',')}>$`, 's').test(golden.schema)) return 'types';
  if (isInOrder) return undefined;
  const keys = await sortColumnsOf(golden.sql, session);
  const keysOf = (lines: readonly string[]): string =>
    lines
      .map((line) => keys.map((key) => (line.split('\t')[key] ?? '').trimEnd()).join('\t'))
      .join('\n')
      .trimEnd();
  return keysOf(rows) === keysOf(golden.output.split('\n')) ? undefined : 'order';
}

/** A golden file drops the white space that ends an answer, whichever row came last. */
function sameLines(ours: string, theirs: string): boolean {
  const [left, right] = [ours.split('\n'), theirs.split('\n')];
  const last = right.pop();
  const unmatched = new Map<string, number>();
  for (const line of left) unmatched.set(line, (unmatched.get(line) ?? 0) + 1);
  for (const line of right) {
    if (!unmatched.get(line)) return false;
    unmatched.set(line, (unmatched.get(line) as number) - 1);
  }
  const rest = [...unmatched].flatMap(([line, count]) => Array<string>(count).fill(line));
  return rest.sort().reverse().join('\n').trimEnd() === last;
}

/** The positions of the columns that must come in Spark's order. Rows that tie may come in any. */
async function sortColumnsOf(sql: string, session: Session): Promise<number[]> {
  const query = parseQuery(sql, 'spark');
  if (!query.orderBy) return [];
  const { analyzed } = await contextOf(session).analyze(query);
  let plan: LogicalPlan = analyzed;
  let ids = outputOf(plan).map((column) => column.id);
  const everyColumn = ids.map((_, at) => at);
  for (; plan.kind !== 'Sort'; plan = plan.child) {
    if (!('child' in plan)) return everyColumn;
    if (plan.kind !== 'Project') continue;
    const sources = new Map(plan.items.map(({ column, expression }) => [column.id, expression]));
    ids = ids.map((id) => (sources.get(id) as { id?: number } | undefined)?.id ?? -1);
  }
  const keys = plan.keys.map(({ expression }) => (expression.kind === 'Column' ? ids.indexOf(expression.id) : -1));
  // A key that the answer does not show cannot tell us which rows tie.
  return keys.includes(-1) ? everyColumn : keys;
}
