// Writing to tables. A write makes a new table object, so readers and savepoints keep the rows that they had.
import { open } from 'node:fs/promises';
import { basename } from 'node:path';
import {
  columnsOfTable,
  countFileRows,
  type ManagedTable,
  objectTypeOf,
  type TableFile,
  type WritableTable,
} from '../../catalog/objects.js';
import { emptied } from '../../catalog/session-catalog.js';
import { storageError } from '../../catalog/store/errors.js';
import { appendFiles, filesToMerge, mergeFiles } from '../../catalog/tables/edits.js';
import { storedSchemaOf } from '../../catalog/tables/source.js';
import { sharedAllocator } from '../../columnar/allocator.js';
import { type Batch, countRows, isNullAt } from '../../columnar/column.js';
import { concatBatches } from '../../columnar/take.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import type { TableSource } from '../../connectors/source.js';
import type { InsertTable } from '../../planner/analyzer/insert.js';
import { parseExpression } from '../../sql/parse.js';
import type * as Syntax from '../../sql/syntax/index.js';
import type { StatementContext } from '../statement-context.js';

/** UPDATE and DELETE rewrite whole files, so these are kept modest. */
const FILE_BYTES = 16 * 2 ** 20;

/** As in PostgreSQL, a read-only transaction may write to a temporary table. */
export function writableTable(name: Syntax.QualifiedName, command: string, context: StatementContext): WritableTable {
  const relation = context.relation(name);
  if (relation.kind !== 'memory' && relation.kind !== 'managed') {
    throw unsupported(`writing to the ${objectTypeOf(relation)} "${relation.address.name}"`, {
      position: name[0].position,
      hint: 'An external table takes only INSERT. A view, and a table of the command line, take no writes.',
    });
  }
  if (context.isStored(relation.address)) context.requireWritable(command);
  return relation;
}

export function insertTargetOf(table: WritableTable): InsertTable {
  const { address, rules, dialect } = table;
  const defaults = rules.map(({ defaultText }) =>
    defaultText === undefined ? undefined : parseExpression(defaultText, dialect),
  );
  const schema = columnsOfTable(table).map((field, index) => ({ ...field, secondDigits: rules[index].secondDigits }));
  return { name: address.name, schema, defaults, dialect };
}

/** The batches have the table's own columns and types. Gives the number of rows written. */
export async function writeRows(
  table: WritableTable,
  batches: AsyncIterable<Batch>,
  mode: 'append' | 'overwrite',
  context: StatementContext,
): Promise<number> {
  const { catalog } = context.session;
  if (table.kind === 'memory') {
    const kept = await keepInMemory(table, batches);
    const { source } = mode === 'overwrite' ? emptied(table) : table;
    catalog.change(table.address, table, { ...table, source: source.append(kept) });
    return countRows(kept);
  }
  const files = await writeFiles(table, batches, context);
  if (mode === 'overwrite') catalog.change(table.address, table, { ...table, files });
  else if (files.length > 0)
    await mergeSmallFiles(catalog.edit(table, appendFiles(table, files)) as ManagedTable, context);
  return countFileRows(files);
}

/** Copies the rows to memory that every thread can read. */
export async function keepInMemory(table: WritableTable, batches: AsyncIterable<Batch>): Promise<Batch[]> {
  const types = columnsOfTable(table).map((field) => field.type);
  const kept: Batch[] = [];
  for await (const batch of checked(table, batches)) {
    if (batch.length > 0) kept.push(concatBatches([batch], types, sharedAllocator));
  }
  return kept;
}

/** The files are on the disk when this returns, but are no part of the table until a commit lists them. */
export async function writeFiles(
  table: ManagedTable,
  batches: AsyncIterable<Batch>,
  context: StatementContext,
): Promise<TableFile[]> {
  const { catalog, instance, activity } = context.session;
  const { files } = instance.catalog.requireDataFolder();
  const { lease } = catalog;
  const { signal } = activity;
  signal.throwIfAborted();
  if (!lease) throw new Error('files were written outside a transaction');
  // The session may be closed, and its transaction ended, while a file is being written.
  const release = lease.extend();
  try {
    const { writeParquet } = await import('../../connectors/parquet/write/files.js');
    const options = { nextPath: () => files.pathOf(lease.newFile()), fileBytes: FILE_BYTES };
    const written = await writeParquet(storedSchemaOf(table), checked(table, batches), options);
    if (written.length > 0) await syncFolder(files.folder);
    signal.throwIfAborted();
    return written.map(({ path, rows, bytes }) => ({ name: basename(path), rows, bytes }));
  } catch (error) {
    throw storageError(error, `write to table "${table.address.name}"`);
  } finally {
    release();
  }
}

export async function rowsOfSource(source: TableSource, context: StatementContext): Promise<AsyncIterable<Batch>> {
  return (await context.selectAll({ kind: 'table', name: source.location, source })).stream();
}

async function mergeSmallFiles(table: ManagedTable, context: StatementContext): Promise<void> {
  const parts = filesToMerge(table);
  if (parts.length === 0) return;
  const rows = await rowsOfSource(await context.openManaged({ ...table, files: parts }), context);
  context.session.catalog.edit(table, mergeFiles(table, parts, await writeFiles(table, rows, context)));
}

async function syncFolder(path: string): Promise<void> {
  const folder = await open(path, 'r');
  await folder.sync().finally(() => folder.close());
}

async function* checked(table: WritableTable, batches: AsyncIterable<Batch>): AsyncGenerator<Batch> {
  for await (const batch of batches) {
    for (const [index, column] of batch.columns.entries()) {
      if (!table.rules[index].notNull || column.validity === null) continue;
      for (let row = 0; row < batch.length; row++) {
        if (!isNullAt(column, row)) continue;
        const where = `column "${columnsOfTable(table)[index].name}" of relation "${table.address.name}"`;
        throw new SqlError(SqlState.notNullViolation, `null value in ${where} violates not-null constraint`);
      }
    }
    yield batch;
  }
}
