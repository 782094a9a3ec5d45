import type { Batch } from '../../columnar/column.js';
import type { Schema } from '../../columnar/types.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { MemorySource } from '../../connectors/memory/source.js';
import { analyzeInsert } from '../../planner/analyzer/analyze.js';
import { namedIn } from '../../planner/analyzer/prefetch.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { decodeCopy } from '../copy/decode.js';
import { copyEncoderOf } from '../copy/encode.js';
import { type CopyOptions, copyOptionsOf } from '../copy/options.js';
import type { QueryExecution } from '../query-execution.js';
import { type CopyIn, type CopyOut, done } from '../result.js';
import { type StatementContext, selectAllQuery } from '../statement-context.js';
import { insertTargetOf, writableTable, writeRows } from '../tables/write.js';
import type { Command } from './command.js';

export const copy: Command<Syntax.Copy> = {
  async run(statement, context) {
    const { direction, path, table, position } = statement;
    if (direction === 'to' && path === undefined) return copyOut(statement, context);
    if (direction === 'to' && path !== undefined) {
      const { copyToFiles } = await import('../files/copy-to.js');
      return done(`COPY ${await copyToFiles(path, statement, await analyzeCopied(statement, context), context)}`);
    }
    if (path !== undefined) throw unsupported('COPY FROM a file', { position });
    if (!table) throw new SqlError(SqlState.syntaxError, 'COPY FROM needs a table', { position });
    return copyIn(table, statement, context);
  },
};

/** The rows of COPY ... TO, with just the listed columns. */
async function analyzeCopied(statement: Syntax.Copy, context: StatementContext): Promise<QueryExecution> {
  const { query, table = [], columns } = statement;
  if (query) return context.analyze(query);
  const whole = await context.selectAll(await context.lookup.resolve(context.relation(table)));
  return whole.picking(indexesOf(columns, whole.schema));
}

async function copyOut(statement: Syntax.Copy, context: StatementContext): Promise<CopyOut> {
  const { query, table = [], columns } = statement;
  const execution = await (query
    ? context.analyze(query)
    : context.selectAll(await context.lookup.resolve(context.relation(table))));
  const indexes = indexesOf(columns, execution.schema);
  const schema = indexes.map((index) => execution.printedSchema[index]);
  const options = optionsOf(statement, execution.schema, indexes);
  const encoder = copyEncoderOf(schema, options, context.timeZone);
  const batches = pickColumns(execution.stream(), indexes);
  return { kind: 'copyOut', format: wireFormatOf(options), columnCount: schema.length, batches, encoder };
}

function copyIn(name: Syntax.QualifiedName, statement: Syntax.Copy, context: StatementContext): CopyIn {
  const table = writableTable(name, 'COPY FROM', context);
  const target = insertTargetOf(table);
  const indexes = indexesOf(statement.columns, target.schema);
  const schema = indexes.map((index) => target.schema[index]);
  const options = optionsOf(statement, target.schema, indexes);
  const names = schema.map((field) => field.name);
  const query = incomingQuery(statement);
  async function* rowsOf(chunks: AsyncIterable<Buffer>): AsyncGenerator<Batch> {
    for await (const batches of decodeCopy(chunks, schema, options, context.timeZone)) {
      // The rows go in as an INSERT's would, which fills in defaults.
      const over = context.contextOver({
        kind: 'table',
        name: 'stdin',
        source: new MemorySource('stdin', schema, batches),
      });
      yield* context.executionOf(query, await analyzeInsert(query, target, names, over)).stream();
    }
  }
  const load = (chunks: AsyncIterable<Buffer>): Promise<number> => writeRows(table, rowsOf(chunks), 'append', context);
  return { kind: 'copyIn', format: wireFormatOf(options), columnCount: schema.length, load };
}

/** Reads the incoming rows under the table's name. In it every table name stands for them, so it can hold no other. */
function incomingQuery({ table = [], where, position }: Syntax.Copy): Syntax.Query {
  const other = namedIn(where).find((node) => node.kind !== 'Call');
  if (other) throw unsupported('a subquery in the WHERE of COPY', { position: other.position });
  const query = selectAllQuery();
  const from: Syntax.Table = { kind: 'Table', name: table.slice(-1), position };
  return { ...query, body: { ...(query.body as Syntax.Select), from: [from], where } };
}

const wireFormatOf = ({ format }: CopyOptions): CopyOut['format'] => (format === 'binary' ? 'binary' : 'text');

/** `copied` holds the indexes in `schema` of the columns that are copied. */
function optionsOf(statement: Syntax.Copy, schema: Schema, copied: readonly number[]): CopyOptions {
  const amongCopied = (index: number): number => {
    if (copied.includes(index)) return copied.indexOf(index);
    throw new SqlError(SqlState.invalidColumnReference, `column "${schema[index].name}" not referenced by COPY`);
  };
  return copyOptionsOf(statement, (columns) => (columns ? indexesOf(columns, schema) : copied).map(amongCopied));
}

function indexesOf(columns: Syntax.Copy['columns'], schema: Schema): number[] {
  if (!columns) return [...schema.keys()];
  const indexes: number[] = [];
  for (const { name, position } of columns) {
    let index = schema.findIndex((field) => field.name === name);
    if (index < 0) index = schema.findIndex((field) => field.name.toLowerCase() === name.toLowerCase());
    if (index < 0) throw new SqlError(SqlState.undefinedColumn, `column "${name}" does not exist`, { position });
    if (indexes.includes(index)) {
      throw new SqlError(SqlState.duplicateColumn, `column "${name}" specified more than once`, { position });
    }
    indexes.push(index);
  }
  return indexes;
}

async function* pickColumns(batches: AsyncIterable<Batch>, indexes: readonly number[]): AsyncGenerator<Batch> {
  for await (const { length, columns } of batches) yield { length, columns: indexes.map((index) => columns[index]) };
}
