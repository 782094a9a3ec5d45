import type { WritableTable } from '../../catalog/objects.js';
import type { Batch } from '../../columnar/column.js';
import type { Schema } from '../../columnar/types.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { inFileOf } from '../../connectors/files/errors.js';
import { hasName } from '../../connectors/files/partition-columns.js';
import { MemorySource } from '../../connectors/memory/source.js';
import type { TableSource } from '../../connectors/source.js';
import { analyzeInsert } from '../../planner/analyzer/analyze.js';
import type { InsertTable } from '../../planner/analyzer/insert.js';
import { namedIn } from '../../planner/analyzer/named.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { decodeCopy } from '../copy/decode.js';
import { copyEncoderOf } from '../copy/encode.js';
import { type CopyOptions, copyOptionsOf } from '../copy/options.js';
import type { CopyFile } from '../files/copy-from.js';
import type { QueryExecution } from '../query-execution.js';
import { type CopyIn, type CopyOut, done } from '../result.js';
import { type StatementContext, selectAllQuery } from '../statement-context.js';
import { insertTargetOf, writableTable, writeRows } from '../tables/write.js';
import type { Command } from './command.js';

export const copy: Command<Syntax.Copy> = {
  async run(statement, context) {
    const { direction, path, table, position } = statement;
    if (direction === 'to') {
      const rows = await analyzeCopied(statement, context);
      if (path === undefined) return copyOut(statement, rows, context);
      const { copyToFiles } = await import('../files/copy-to.js');
      const picked = rows.picking(indexesOf(statement.columns, rows.schema));
      return done(`COPY ${await copyToFiles(path, statement, picked, context)}`);
    }
    if (!table) throw new SqlError(SqlState.syntaxError, 'COPY FROM needs a table', { position });
    const loader = new Loader(writableTable(table, 'COPY FROM', context), statement, context);
    return path === undefined ? loader.fromClient() : done(`COPY ${await loader.fromFiles(path)}`);
  },
};

async function analyzeCopied({ query, table = [] }: Syntax.Copy, context: StatementContext): Promise<QueryExecution> {
  return query
    ? context.analyzeForClient(query)
    : context.selectAll(await context.lookup.resolve(context.relation(table)));
}

function copyOut(statement: Syntax.Copy, execution: QueryExecution, context: StatementContext): CopyOut {
  const indexes = indexesOf(statement.columns, execution.schema);
  const { printedSchema } = execution;
  const schema = indexes.map((index) => printedSchema[index]);
  const options = optionsOf(statement, execution.schema, indexes);
  const encoder = copyEncoderOf(schema, options, context.timeZone);
  const batches = pickColumns(execution.stream(), indexes);
  return { kind: 'copyOut', format: wireFormatOf(options), columnCount: schema.length, batches, encoder };
}

/** One COPY FROM. */
class Loader {
  private readonly target: InsertTable;
  private readonly indexes: readonly number[];
  /** The columns that are copied. */
  private readonly schema: Schema;
  private readonly query: Syntax.Query;

  constructor(
    private readonly table: WritableTable,
    private readonly statement: Syntax.Copy,
    private readonly context: StatementContext,
  ) {
    this.target = insertTargetOf(table);
    this.indexes = indexesOf(statement.columns, this.target.schema);
    this.schema = this.indexes.map((index) => this.target.schema[index]);
    this.query = incomingQuery(statement);
  }

  fromClient(): CopyIn {
    const options = optionsOf(this.statement, this.target.schema, this.indexes);
    const load = (chunks: AsyncIterable<Buffer>): Promise<number> => this.write(this.decoded(chunks, options));
    return { kind: 'copyIn', format: wireFormatOf(options), columnCount: this.schema.length, load };
  }

  async fromFiles(path: string): Promise<number> {
    const { openCopyInput } = await import('../files/copy-from.js');
    const input = await openCopyInput(path, this.statement, this.schema, this.context);
    if ('source' in input) return this.write(this.inserted(input.source));
    const options = optionsOf({ ...this.statement, options: input.options }, this.target.schema, this.indexes);
    return this.write(this.decodedFiles(input.files, options));
  }

  private write(rows: AsyncIterable<Batch>): Promise<number> {
    return writeRows(this.table, rows, 'append', this.context);
  }

  private async *decodedFiles(files: readonly CopyFile[], options: CopyOptions): AsyncGenerator<Batch> {
    for (const { path, chunks } of files) {
      try {
        yield* this.decoded(chunks, options);
      } catch (error) {
        throw this.context.session.activity.signal.aborted ? error : inFileOf(options.format, path, error);
      }
    }
  }

  private async *decoded(chunks: AsyncIterable<Buffer>, options: CopyOptions): AsyncGenerator<Batch> {
    for await (const batches of decodeCopy(chunks, this.schema, options, this.context.timeZone)) {
      yield* this.inserted(new MemorySource('stdin', this.schema, batches));
    }
  }

  /** The rows go in as an INSERT's would, which casts them and fills in defaults. Columns are matched by name. */
  private async *inserted(source: TableSource): AsyncGenerator<Batch> {
    const { context, query, schema } = this;
    const names = source.schema.map((field) => field.name);
    const absent = schema.find((field) => !names.some((name) => hasName(field, name)));
    const extra = names.find((name) => !schema.some((field) => hasName(field, name)));
    if (absent || extra !== undefined) {
      const problem = absent ? `lacks the column "${absent.name}"` : `has the extra column "${extra}"`;
      throw new SqlError(SqlState.badFileFormat, `"${source.location}" ${problem}`, {
        hint: 'List the columns after the table, or use INSERT with a query.',
      });
    }
    const over = context.contextOver({ kind: 'table', name: 'stdin', source });
    yield* context.executionOf(query, await analyzeInsert(query, this.target, names, over)).stream();
  }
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
