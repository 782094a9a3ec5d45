import { randomUUID } from 'node:crypto';
import { renamedColumns, schemaOf } from '../../catalog/columns.js';
import {
  type Address,
  type ColumnRules,
  type ExternalRelation,
  rowsOfTable,
  type WritableTable,
} from '../../catalog/objects.js';
import { storedSchemaOf } from '../../catalog/tables/source.js';
import type { Schema } from '../../columnar/types.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { MemorySource } from '../../connectors/memory/source.js';
import { fileSchemaOf } from '../../connectors/parquet/write/schema.js';
import { analyzeInsert } from '../../planner/analyzer/analyze.js';
import { secondDigitsOf } from '../../planner/analyzer/type-names.js';
import { parseQuery } from '../../sql/parse.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { done } from '../result.js';
import type { StatementContext } from '../statement-context.js';
import { insertTargetOf, writeFiles } from '../tables/write.js';
import type { Command } from './command.js';
import { createRelation } from './create.js';
import { defineExternal } from './create-view.js';

export const createTable: Command<Syntax.CreateTable> = {
  async describe({ query }, context) {
    if (query) await context.analyze(query);
    return undefined;
  },
  async run(statement, context) {
    const table = await createRelation(statement, 'table', context, (address) => define(address, statement, context));
    if (!statement.query) return done('CREATE TABLE');
    if (!table || table.kind === 'external' || statement.withNoData) return done('CREATE TABLE AS');
    return done(`SELECT ${rowsOfTable(table)}`);
  },
};

function define(
  address: Address,
  statement: Syntax.CreateTable,
  context: StatementContext,
): Promise<WritableTable | ExternalRelation> {
  const { constraints, format, options, columns, query, comment, onCommit, position } = statement;
  if (constraints.length > 0) {
    const [{ type, position }] = constraints;
    throw unsupported(`a ${type.toUpperCase()} constraint`, { position, hint: 'Only NOT NULL is enforced.' });
  }
  if (onCommit && context.isStored(address)) {
    throw new SqlError(SqlState.invalidTableDefinition, 'ON COMMIT can only be used on temporary tables');
  }
  // To Spark, a format without a path makes a managed table.
  const isManaged = context.isStored(address) && format === 'parquet' && options.length === 0 && (columns || query);
  if (format !== undefined && !isManaged) {
    if (query || onCommit || columns?.some((column) => column.default)) {
      throw unsupported('a table with USING that is written to', { position, hint: 'Leave out USING.' });
    }
    return defineExternal(address, 'table', { schema: columns, format, options, comment }, context);
  }
  if (options.length > 0) throw unsupported(`the table option "${options[0].key}"`, { position: options[0].position });
  if (query && columns) {
    throw new SqlError(SqlState.syntaxError, 'a table made by a query takes its column types from it', { position });
  }
  return query ? defineByQuery(address, statement, query, context) : defineByColumns(address, statement, context);
}

async function defineByQuery(
  address: Address,
  statement: Syntax.CreateTable,
  query: Syntax.Query,
  context: StatementContext,
): Promise<WritableTable> {
  const execution = await context.analyze(query);
  const names = statement.columnNames?.map(({ name }) => name);
  const schema = renamedColumns(execution.schema, names);
  const rules = schema.map(() => ({ notNull: false }));
  const table = emptyTable(address, statement, schema, rules, context);
  if (statement.withNoData) return table;
  if (table.kind === 'managed') return { ...table, files: await writeFiles(table, execution.stream(), context) };
  return { ...table, source: new MemorySource(address.name, schema, await execution.store()) };
}

async function defineByColumns(
  address: Address,
  statement: Syntax.CreateTable,
  context: StatementContext,
): Promise<WritableTable> {
  const { columns = [], position } = statement;
  const rules = columns.map((column) => ({
    notNull: column.notNull === true,
    defaultText: column.default?.text,
    secondDigits: secondDigitsOf(column.type),
  }));
  const table = emptyTable(address, statement, schemaOf(columns, context.dialect), rules, context);
  if (!columns.some((column) => column.default)) return table;
  // Analyzing a row of defaults checks their types.
  const used = new Map<string, Address>();
  await analyzeInsert(
    parseQuery('SELECT', 'postgres'),
    insertTargetOf(table),
    [],
    context.definitionContext(address, used),
  );
  if (table.kind === 'managed' && used.size > 0) {
    throw unsupported("a default of a lasting table that uses a user's function or a table", { position });
  }
  return table;
}

function emptyTable(
  address: Address,
  { columns, comment, onCommit }: Syntax.CreateTable,
  schema: Schema,
  rules: readonly ColumnRules[],
  context: StatementContext,
): WritableTable {
  const { dialect } = context;
  const head = { address, rules, dialect, comment, columnComments: columns?.map((column) => column.comment) };
  if (!context.isStored(address)) {
    return { kind: 'memory', ...head, source: new MemorySource(address.name, schema, []), onCommit };
  }
  const stored = schema.map((field) => ({ ...field, storedAs: field.name }));
  // What cannot be written is refused now, rather than at the first INSERT.
  fileSchemaOf(storedSchemaOf({ schema: stored }));
  return { kind: 'managed', ...head, id: randomUUID(), schema: stored, files: [] };
}
