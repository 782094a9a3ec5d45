import type { Schema } from '../columnar/types.js';
import { ByteReader } from '../columnar/wire/byte-reader.js';
import { fieldWriterOf, type WireFormat, writeFields } from '../columnar/wire/fields.js';
import { SqlError, SqlState } from '../common/errors.js';
import type { CopyIn, CopyOut, Result } from '../session/result.js';
import { type RowRange, RowReader } from '../session/row-reader.js';
import type { Session } from '../session/session.js';
import type { MessageReader } from './message-reader.js';
import type { MessageWriter } from './message-writer.js';

/** Streams results to a client, no faster than it reads them. */
export class ResultSender {
  constructor(
    private readonly session: Session,
    private readonly reader: MessageReader,
    private readonly writer: MessageWriter,
  ) {}

  /** A whole result, as the simple protocol sends it. `settle` may still fail it before it is acknowledged. */
  async send(result: Result, settle?: () => void): Promise<void> {
    const tag = await this.sendBody(result);
    settle?.();
    this.writer.commandComplete(tag);
    this.session.tracker.finish(tag);
  }

  /** Gives the number of rows. */
  async sendRows(ranges: AsyncIterable<RowRange>, schema: Schema, formats: readonly WireFormat[]): Promise<number> {
    const { writer } = this;
    const { timeZone } = this.session.settings;
    const fields = schema.map(({ type }, index) => fieldWriterOf(type, formats[index], timeZone));
    return this.stream(ranges, (batch, row) => {
      writer.begin('D');
      writeFields(batch, row, fields, writer.out);
      writer.end();
    });
  }

  /** Gives the command tag. */
  private async sendBody(result: Result): Promise<string> {
    if (result.kind === 'done') return result.tag;
    if (result.kind === 'copyIn') return `COPY ${await this.receiveCopy(result)}`;
    const rows = new RowReader((result.kind === 'rows' && result.borrow?.()) || result.batches);
    try {
      if (result.kind === 'copyOut') return `COPY ${await this.sendCopy(result, rows.read(Infinity))}`;
      const formats = result.schema.map(() => result.format ?? 'text');
      this.writer.rowDescription(result.schema, formats);
      return result.tag(await this.sendRows(rows.read(Infinity), result.schema, formats));
    } finally {
      rows.close();
    }
  }

  private async stream(
    ranges: AsyncIterable<RowRange>,
    writeRow: (batch: RowRange['batch'], row: number) => void,
  ): Promise<number> {
    const { writer } = this;
    // Writing runs of rows in a plain function keeps the hot loop out of this asynchronous one.
    const writeUntilFull = ({ batch, end }: RowRange, from: number): number => {
      let row = from;
      while (row < end && !writer.isFull) writeRow(batch, row++);
      return row;
    };
    let count = 0;
    for await (const range of ranges) {
      for (let row = range.start; row < range.end; row = writeUntilFull(range, row)) {
        if (writer.isFull) await writer.drain();
        this.session.activity.throwIfStopped();
      }
      count += range.end - range.start;
    }
    return count;
  }

  /** Each row is one message. Readers of binary COPY expect the header in the same message as what follows it. */
  private async sendCopy(copy: CopyOut, ranges: AsyncIterable<RowRange>): Promise<number> {
    const { writer } = this;
    const { header, row: writeRow, trailer } = copy.encoder;
    let pendingHeader = copy.format === 'binary' ? header : undefined;
    const begin = (): void => {
      writer.begin('d');
      pendingHeader?.(writer.out);
      pendingHeader = undefined;
    };
    writer.copyResponse(copy);
    if (header && !pendingHeader) {
      begin();
      header(writer.out);
      writer.end();
    }
    const count = await this.stream(ranges, (batch, row) => {
      begin();
      writeRow(batch, row, writer.out);
      writer.end();
    });
    if (trailer) {
      begin();
      trailer(writer.out);
      writer.end();
    }
    writer.send('copyDone');
    return count;
  }

  private receiveCopy(copy: CopyIn): Promise<number> {
    this.writer.copyResponse(copy);
    this.writer.flush();
    return copy.load(this.copyData());
  }

  private async *copyData(): AsyncGenerator<Buffer> {
    for (;;) {
      const { pacer } = this.session.activity;
      if (pacer.isDue) await pacer.pause();
      const message = await this.reader.next();
      this.session.activity.signal.throwIfAborted();
      switch (message?.type) {
        case 'd':
          yield message.body;
          break;
        case 'c':
          return;
        case 'f': {
          const reason = new ByteReader(message.body, SqlState.protocolViolation).cstring();
          throw new SqlError(SqlState.queryCanceled, `COPY from stdin failed: ${reason}`);
        }
        // A client sends Flush and Sync after Execute without knowing that the statement was a COPY.
        case 'H':
        case 'S':
          break;
        default:
          throw new SqlError(SqlState.protocolViolation, 'COPY from stdin was cut short by another message');
      }
    }
  }
}
