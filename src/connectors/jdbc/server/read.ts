// Streams a statement's rows into batches.
import { type ColumnBuilder, createBuilder } from '../../../columnar/builder.js';
import type { Batch } from '../../../columnar/column.js';
import { parserOf } from '../../../columnar/text/parse.js';
import type { DataType, Schema } from '../../../columnar/types.js';
import type { Value } from '../../../columnar/values.js';
import { SqlError } from '../../../common/errors.js';
import type { ReadContext, Split } from '../../source.js';
import { type Address, showAddress } from './address.js';
import type { Cell, Connection, RowListener } from './connection.js';
import { borrow } from './pool.js';

export interface ServerSplit extends Split {
  readonly address: Address;
  readonly sql: string;
  /** Of the statement. */
  readonly columns: Schema;
  readonly fetchRows?: number;
}

type Converter = (cell: NonNullable<Cell>) => Value;

/** A batch of wide rows ends early. */
const MAX_BATCH_BYTES = 4 * 1024 * 1024;

export async function* readServer(split: ServerSplit, { batchRows, signal }: ReadContext): AsyncGenerator<Batch> {
  const { connection, release } = await borrow(split.address, 'read', signal);
  try {
    const queue = new BatchQueue(split, Math.min(batchRows, split.fetchRows || batchRows), connection);
    connection.stream(split.sql, queue);
    for (let batch = await queue.take(); batch; batch = await queue.take()) yield batch;
  } finally {
    await release();
  }
}

/** Converts each row as it arrives, so that its cells die young. The socket is paused while a batch waits. */
class BatchQueue implements RowListener {
  private readonly converters: Converter[];
  private readonly ready: Batch[] = [];
  private builders: ColumnBuilder[] = [];
  private length = 0;
  private bytes = 0;
  private outcome?: 'complete' | { readonly error: unknown };
  private wake?: () => void;

  constructor(
    private readonly split: ServerSplit,
    private readonly capacity: number,
    private readonly connection: Connection,
  ) {
    this.converters = split.columns.map(({ type }) => converterOf(type, split.address));
  }

  /** Undefined after the last batch. */
  async take(): Promise<Batch | undefined> {
    if (this.ready.length === 0 && !this.outcome) {
      await new Promise<void>((resolve) => {
        this.wake = resolve;
        this.connection.resume();
      });
    }
    if (typeof this.outcome === 'object') throw this.outcome.error;
    return this.ready.shift();
  }

  row(cells: Cell[]): void {
    if (this.outcome) return;
    if (this.length === 0) this.builders = this.split.columns.map(({ type }) => createBuilder(type, this.capacity));
    const { builders, converters, length } = this;
    let index = 0;
    try {
      for (; index < builders.length; index++) {
        const cell = cells[index];
        if (cell !== null && typeof cell !== 'number') this.bytes += cell.length;
        builders[index].set(length, cell === null ? null : converters[index](cell));
      }
    } catch (error) {
      this.fail(this.inColumn(index, error));
      return;
    }
    if (++this.length < this.capacity && this.bytes < MAX_BATCH_BYTES) return;
    this.finishBatch();
    this.connection.pause();
  }

  end(): void {
    if (this.length > 0) this.finishBatch();
    this.outcome ??= 'complete';
    this.wake?.();
  }

  fail(error: unknown): void {
    this.outcome ??= { error };
    this.wake?.();
  }

  private finishBatch(): void {
    this.ready.push({ length: this.length, columns: this.builders.map((builder) => builder.finish()) });
    this.length = 0;
    this.bytes = 0;
    this.wake?.();
  }

  private inColumn(index: number, error: unknown): unknown {
    if (!(error instanceof SqlError)) return error;
    const place = `${showAddress(this.split.address)}: in column "${this.split.columns[index].name}"`;
    return new SqlError(error.code, `cannot read ${place}, ${error.message}`, {
      hint: 'Give a schema in which this column is a string.',
    });
  }
}

function converterOf(type: DataType, { dialect }: Address): Converter {
  const parse = parserOf(type, 'UTC');
  const fromText: Converter = (cell) => parse(typeof cell === 'string' ? cell : cell.toString());
  if (dialect === 'postgresql') return fromText;
  switch (type.kind) {
    case 'binary':
      return (cell) => (typeof cell === 'object' ? cell : Buffer.from(String(cell)));
    case 'double':
      return (cell) => (typeof cell === 'number' ? cell : fromText(cell));
    case 'int':
      return (cell) => (typeof cell === 'number' && (cell | 0) === cell ? cell | 0 : fromText(cell));
    case 'bigint':
      return (cell) => (Number.isSafeInteger(cell) ? (cell as number) + 0 : fromText(cell));
    default:
      return fromText;
  }
}
