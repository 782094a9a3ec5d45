import type { Address, ExternalRelation, MemoryTable } from '../../catalog/objects.js';
import { countRows } from '../../columnar/column.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { MemorySource } from '../../connectors/memory/source.js';
import { analyzeInsert } from '../../planner/analyzer/analyze.js';
import { parseQuery } from '../../sql/parse.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { done } from '../result.js';
import type { StatementContext } from '../statement-context.js';
import type { Command } from './command.js';
import { createRelation, renamedColumns, schemaOf } from './create.js';
import { defineExternal } from './create-view.js';
import { insertTargetOf } from './insert.js';

export const createTable: Command<Syntax.CreateTable> = {
  async describe({ query }, context) {
    if (query) await context.analyze(query);
    return undefined;
  },
  async run(statement, context) {
    const table = await createRelation(statement, 'table', context, (address) => define(address, statement, context));
    if (!statement.query) return done('CREATE TABLE');
    if (table?.kind !== 'memory' || statement.withNoData) return done('CREATE TABLE AS');
    return done(`SELECT ${countRows(table.source.batches)}`);
  },
};

function define(
  address: Address,
  statement: Syntax.CreateTable,
  context: StatementContext,
): Promise<MemoryTable | ExternalRelation> {
  const { constraints, format, options, columns, query, comment, onCommit, position } = statement;
  if (constraints.length > 0) {
    const [{ type, position }] = constraints;
    throw unsupported(`a ${type.toUpperCase()} constraint`, { position, hint: 'Only NOT NULL is enforced.' });
  }
  if (format !== undefined) {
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
  { columnNames, withNoData, comment, onCommit }: Syntax.CreateTable,
  query: Syntax.Query,
  context: StatementContext,
): Promise<MemoryTable> {
  const execution = await context.analyze(query);
  const names = columnNames?.map(({ name }) => name);
  const schema = renamedColumns(execution.schema, names);
  const source = new MemorySource(address.name, schema, withNoData ? [] : await execution.store());
  const rules = schema.map(() => ({ notNull: false }));
  return { kind: 'memory', address, source, rules, dialect: context.dialect, comment, onCommit };
}

async function defineByColumns(
  address: Address,
  { columns = [], comment, onCommit }: Syntax.CreateTable,
  context: StatementContext,
): Promise<MemoryTable> {
  const { dialect } = context;
  const table: MemoryTable = {
    kind: 'memory',
    address,
    source: new MemorySource(address.name, schemaOf(columns, dialect), []),
    rules: columns.map((column) => ({ notNull: column.notNull === true, default: column.default?.expression })),
    dialect,
    comment,
    columnComments: columns.map((column) => column.comment),
    onCommit,
  };
  // Analyzing a row of defaults checks their types.
  if (columns.some((column) => column.default)) {
    await analyzeInsert(parseQuery('SELECT', 'postgres'), insertTargetOf(table), [], context.analyzerContext);
  }
  return table;
}
