// The messages that the server sends.
import type { Socket } from 'node:net';
import { setImmediate } from 'node:timers/promises';
import type { DataType } from '../columnar/types.js';
import { ByteWriter } from '../columnar/wire/byte-writer.js';
import type { WireFormat } from '../columnar/wire/fields.js';
import { wireTypeOf } from '../columnar/wire/oids.js';
import { SqlError, SqlState } from '../common/errors.js';
import { redactError, redactUrls } from '../common/secrets.js';
import { StaleStatementError } from '../session/prepared.js';
import type { CopyIn, CopyOut, ResultColumn } from '../session/result.js';
import type { Notice } from '../session/session.js';
import type { TransactionState } from '../session/transaction.js';

const FLUSH_BYTES = 64 * 1024;
const MAX_COLUMNS = 32_767;

const BODILESS = {
  parseComplete: '1',
  bindComplete: '2',
  closeComplete: '3',
  noData: 'n',
  emptyQuery: 'I',
  portalSuspended: 's',
  copyDone: 'c',
} as const;

const AUTHENTICATION_CODES = { ok: 0, sasl: 10, saslContinue: 11, saslFinal: 12 } as const;

const STATUS: Readonly<Record<TransactionState, string>> = { none: 'I', implicit: 'I', open: 'T', failed: 'E' };

const formatCode = (format: WireFormat): number => (format === 'binary' ? 1 : 0);

export class MessageWriter {
  readonly out = new ByteWriter();
  /** Where the message that is being written starts. */
  private start?: number;

  constructor(private readonly socket: Socket) {}

  get isFull(): boolean {
    return this.out.length >= FLUSH_BYTES;
  }

  get isBackedUp(): boolean {
    return this.isFull || this.socket.writableNeedDrain;
  }

  /** A message that an error left unfinished is dropped. */
  begin(type: string): void {
    this.out.length = this.start ?? this.out.length;
    this.start = this.out.length;
    this.out.byte(type.charCodeAt(0));
    this.out.skipInt32();
  }

  end(): void {
    const lengthAt = (this.start as number) + 1;
    this.out.setInt32(lengthAt, this.out.length - lengthAt);
    this.start = undefined;
  }

  flush(): void {
    const { out, socket } = this;
    if (out.length === 0) return;
    if (socket.writable) socket.write(out.data.subarray(0, out.length));
    // Most writes are over at once, and then the buffer can be used again.
    out.clear(socket.writableLength > 0);
  }

  /** Flushes, waits while the client is behind, and lets other connections have a turn. */
  async drain(): Promise<void> {
    const { socket } = this;
    this.flush();
    if (socket.writableNeedDrain) {
      await new Promise<void>((resolve) => {
        const resume = (): void => {
          socket.off('drain', resume).off('close', resume);
          resolve();
        };
        socket.on('drain', resume).on('close', resume);
      });
    }
    await setImmediate();
  }

  send(message: keyof typeof BODILESS): void {
    this.begin(BODILESS[message]);
    this.end();
  }

  authentication(step: keyof typeof AUTHENTICATION_CODES, data = ''): void {
    this.message('R', (out) => {
      out.int32(AUTHENTICATION_CODES[step]);
      out.bytes(Buffer.from(data));
    });
  }

  negotiateProtocol(version: number, unknownOptions: readonly string[]): void {
    this.message('v', (out) => {
      out.int32(version);
      out.int32(unknownOptions.length);
      for (const option of unknownOptions) out.cstring(option);
    });
  }

  backendKey(id: number, secret: number): void {
    this.message('K', (out) => {
      out.int32(id);
      out.int32(secret);
    });
  }

  parameterStatus(name: string, value: string): void {
    this.message('S', (out) => {
      out.cstring(name);
      out.cstring(value);
    });
  }

  readyForQuery(state: TransactionState): void {
    this.message('Z', (out) => out.text(STATUS[state]));
  }

  commandComplete(tag: string): void {
    this.message('C', (out) => out.cstring(tag));
  }

  parameterDescription(types: readonly DataType[]): void {
    this.message('t', (out) => {
      out.int16(types.length);
      for (const type of types) out.int32(wireTypeOf(type).oid);
    });
  }

  rowDescription(schema: readonly ResultColumn[], formats: readonly WireFormat[]): void {
    if (schema.length > MAX_COLUMNS) {
      throw new SqlError(SqlState.programLimitExceeded, `a result can have at most ${MAX_COLUMNS} columns`);
    }
    this.message('T', (out) => {
      out.int16(schema.length);
      for (const [index, { name, type, origin }] of schema.entries()) {
        const { oid, size, modifier } = wireTypeOf(type);
        out.cstring(name);
        out.int32(origin?.tableOid ?? 0);
        out.int16(origin?.columnNumber ?? 0);
        out.int32(oid);
        out.int16(size);
        out.int32(modifier);
        out.int16(formatCode(formats[index]));
      }
    });
  }

  copyResponse({ kind, format, columnCount }: CopyIn | CopyOut): void {
    this.message(kind === 'copyIn' ? 'G' : 'H', (out) => {
      out.byte(formatCode(format));
      out.int16(columnCount);
      for (let column = 0; column < columnCount; column++) out.int16(formatCode(format));
    });
  }

  notice({ severity, code, message }: Notice): void {
    this.fields('N', { S: severity, V: severity, C: code, M: redactUrls(message) });
  }

  /** `text` is what the error's position counts into. */
  error(error: SqlError, severity: 'ERROR' | 'FATAL', text = ''): void {
    const { message, details } = redactError(error, text);
    const { detail, hint, position } = details;
    const hasPosition = position !== undefined && text !== '' && position <= text.length;
    this.fields('E', {
      S: severity,
      V: severity,
      C: error.code,
      M: message,
      D: detail,
      H: hint,
      // Clients count characters, from 1.
      P: hasPosition ? String([...text.slice(0, position)].length + 1) : undefined,
      // Drivers prepare the statement again when they see the name of this routine of PostgreSQL's.
      R: error instanceof StaleStatementError ? 'RevalidateCachedQuery' : undefined,
    });
  }

  private fields(type: string, fields: Readonly<Record<string, string | undefined>>): void {
    this.message(type, (out) => {
      for (const [letter, value] of Object.entries(fields)) {
        if (value !== undefined) out.cstring(letter + value);
      }
      out.byte(0);
    });
  }

  private message(type: string, writeBody: (out: ByteWriter) => void): void {
    this.begin(type);
    writeBody(this.out);
    this.end();
  }
}
