// UPDATE and DELETE. One query finds the rows to change, so its conditions and subqueries are evaluated just once.
// Then only the files that hold those rows are written again.
import {
  columnsOfTable,
  type ManagedTable,
  type MemoryTable,
  rowsOfTable,
  type TableFile,
  type WritableTable,
} from '../../catalog/objects.js';
import { emptied } from '../../catalog/session-catalog.js';
import { replaceFiles } from '../../catalog/tables/edits.js';
import type { Batch } from '../../columnar/column.js';
import { BIGINT } from '../../columnar/types.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { numberedSource, positionColumnOf } from '../../connectors/numbered/source.js';
import { analyzeInsert } from '../../planner/analyzer/analyze.js';
import type { AnalyzerContext } from '../../planner/analyzer/context.js';
import type * as Syntax from '../../sql/syntax/index.js';
import type { QueryExecution } from '../query-execution.js';
import { done } from '../result.js';
import type { StatementContext } from '../statement-context.js';
import { ChangedRows } from '../tables/changed-rows.js';
import { columnIndexOf } from '../tables/columns.js';
import { insertTargetOf, keepInMemory, rowsOfSource, writableTable, writeFiles } from '../tables/write.js';
import type { Command } from './command.js';

type Rewrite = Syntax.Update | Syntax.Delete;

/** Stands for the table that is changed. Its own name, in a subquery or a join, is the table without positions. */
const TARGET = '\0target';

export const rewrite: Command<Rewrite> = {
  async describe(statement, context) {
    await analyzeRewrite(statement, context);
    return undefined;
  },
  async run(statement, context) {
    const tag = statement.kind.toUpperCase();
    const table = writableTable(statement.table, tag, context);
    context.session.catalog.noteRead(table);
    if (table.kind === 'managed' && statement.kind === 'Delete' && !statement.where && statement.using.length === 0) {
      context.session.catalog.edit(table, replaceFiles(table, new Map(table.files.map(({ name }) => [name, []]))));
      return done(`DELETE ${rowsOfTable(table)}`);
    }
    const types = columnsOfTable(table).map((field) => field.type);
    const assigned = statement.kind === 'Update' ? assignedColumns(statement, table) : undefined;
    const changes = new ChangedRows((await analyzeRewrite(statement, context)).stream(), types, assigned);
    try {
      await (table.kind === 'managed' ? rewriteFiles(table, changes, context) : rewriteMemory(table, changes, context));
    } finally {
      await changes.close();
    }
    return done(`${tag} ${changes.count}`);
  },
};

/** The query that gives, in order, the position of each row to change and the values that it is assigned. */
export async function analyzeRewrite(statement: Rewrite, context: StatementContext): Promise<QueryExecution> {
  const table = writableTable(statement.table, statement.kind.toUpperCase(), context);
  const whole = insertTargetOf(table);
  const assignments = statement.kind === 'Update' ? statement.assignments : [];
  const assigned = statement.kind === 'Update' ? assignedColumns(statement, table) : [];
  const positionColumn = positionColumnOf(whole.schema);
  // The values are converted as an INSERT's would be, and one that is left out becomes its column's default.
  const target = {
    ...whole,
    schema: [{ name: positionColumn, type: BIGINT }, ...assigned.map((column) => whole.schema[column])],
    defaults: [undefined, ...assigned.map((column) => whole.defaults?.[column])],
  };
  const given = assignments
    .map(({ value }, index) => ({ value, name: target.schema[index + 1].name }))
    .filter(({ value }) => value.kind !== 'Default');
  const query = queryOf(
    statement,
    positionColumn,
    given.map(({ value }) => value),
  );
  const names = [positionColumn, ...given.map(({ name }) => name)];
  return context.executionOf(query, await analyzeInsert(query, target, names, await withTarget(table, context)));
}

function assignedColumns({ assignments }: Syntax.Update, table: WritableTable): number[] {
  const columns = assignments.map(({ column }) => columnIndexOf(columnsOfTable(table), column));
  const repeated = assignments.find((_, index) => columns.indexOf(columns[index]) < index)?.column;
  if (!repeated) return columns;
  throw new SqlError(SqlState.syntaxError, `multiple assignments to same column "${repeated.name}"`, {
    position: repeated.position,
  });
}

function queryOf(statement: Rewrite, positionColumn: string, values: readonly Syntax.Expression[]): Syntax.Query {
  const { table, alias = table[table.length - 1], where, position } = statement;
  const identifier = (name: string): Syntax.Identifier => ({ name, text: name, quoted: true, position });
  const rowPosition: Syntax.Expression = { kind: 'Name', parts: [alias, identifier(positionColumn)], position };
  const target: Syntax.FromItem = { kind: 'Table', name: [identifier(TARGET)], alias: { name: alias }, position };
  const from = [target, ...(statement.kind === 'Update' ? statement.from : statement.using)];
  const items = [rowPosition, ...values].map((expression) => ({ expression }));
  const body: Syntax.Select = { kind: 'Select', items, from, where, position };
  return { kind: 'Query', body, orderBy: [{ expression: rowPosition, descending: false }], position };
}

async function withTarget(table: WritableTable, context: StatementContext): Promise<AnalyzerContext> {
  const { name } = table.address;
  const parts =
    table.kind === 'memory'
      ? [table.source]
      : await Promise.all(table.files.map((file) => context.openManaged({ ...table, files: [file] })));
  const source = numberedSource(name, columnsOfTable(table), parts);
  const target = { kind: 'table', name, source, hiddenColumns: [positionColumnOf(columnsOfTable(table))] } as const;
  const { analyzerContext } = context;
  const { catalog } = analyzerContext;
  return {
    ...analyzerContext,
    catalog: { ...catalog, relation: async (name) => (name[0] === TARGET ? target : catalog.relation(name)) },
  };
}

async function rewriteFiles(table: ManagedTable, changes: ChangedRows, context: StatementContext): Promise<void> {
  const replacements = new Map<string, TableFile[]>();
  let start = 0;
  for (const file of table.files) {
    if (await changes.hasChangeBefore(start + file.rows)) {
      const rows = await rowsOfSource(await context.openManaged({ ...table, files: [file] }), context);
      replacements.set(file.name, await writeFiles(table, changes.applyTo(rows, start), context));
    }
    start += file.rows;
  }
  if (replacements.size > 0) context.session.catalog.edit(table, replaceFiles(table, replacements));
}

async function rewriteMemory(table: MemoryTable, changes: ChangedRows, context: StatementContext): Promise<void> {
  const batches: Batch[] = [];
  let start = 0;
  for (const batch of table.source.batches) {
    const isTouched = await changes.hasChangeBefore(start + batch.length);
    batches.push(...(isTouched ? await keepInMemory(table, changes.applyTo([batch], start)) : [batch]));
    start += batch.length;
  }
  context.session.catalog.change(table.address, table, { ...table, source: emptied(table).source.append(batches) });
}
