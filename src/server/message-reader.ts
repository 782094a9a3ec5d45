import type { Socket } from 'node:net';
import { SqlError, SqlState } from '../common/errors.js';

export interface Message {
  /** One letter. */
  readonly type: string;
  readonly body: Buffer;
}

const MAX_STARTUP_BYTES = 10_000;
const MAX_MESSAGE_BYTES = 256 * 1024 * 1024;
/** Reading goes on while a query runs, so that a disconnect is seen, but only this far ahead. */
const READ_AHEAD_BYTES = 1024 * 1024;

const NO_BYTES = Buffer.alloc(0);

/** Cuts a socket's bytes into messages. Each read gives undefined once the client has gone. */
export class MessageReader {
  private chunks: Buffer[] = [];
  private buffered = 0;
  private needed = 0;
  private isClosed = false;
  private wake?: () => void;

  constructor(private readonly socket: Socket) {
    socket.on('data', this.receive);
    socket.on('close', () => {
      this.isClosed = true;
      this.wake?.();
    });
  }

  get isEmpty(): boolean {
    return this.buffered === 0;
  }

  /** Leaves the socket's bytes to TLS. */
  detach(): void {
    this.socket.off('data', this.receive);
  }

  /** The first messages of a connection have no type. */
  async startup(): Promise<Buffer | undefined> {
    const head = await this.take(4);
    return head && this.take(bodyLength(head.readInt32BE(0), MAX_STARTUP_BYTES));
  }

  async next(maxBytes = MAX_MESSAGE_BYTES): Promise<Message | undefined> {
    const head = this.takeBuffered(5) ?? (await this.take(5));
    if (!head) return undefined;
    const length = bodyLength(head.readInt32BE(1), maxBytes);
    const body = this.takeBuffered(length) ?? (await this.take(length));
    return body && { type: String.fromCharCode(head[0]), body };
  }

  private readonly receive = (chunk: Buffer): void => {
    this.chunks.push(chunk);
    this.buffered += chunk.length;
    if (this.buffered >= this.needed + READ_AHEAD_BYTES) this.socket.pause();
    if (this.buffered >= this.needed) this.wake?.();
  };

  private async take(length: number): Promise<Buffer | undefined> {
    if (this.buffered < length && !this.isClosed) {
      this.needed = length;
      this.socket.resume();
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
      this.needed = 0;
    }
    return this.takeBuffered(length);
  }

  private takeBuffered(length: number): Buffer | undefined {
    if (this.isClosed || this.buffered < length) return undefined;
    if (length === 0) return NO_BYTES;
    if (this.chunks[0].length < length) this.chunks = [Buffer.concat(this.chunks)];
    const [first] = this.chunks;
    if (first.length === length) this.chunks.shift();
    else this.chunks[0] = first.subarray(length);
    this.buffered -= length;
    return first.subarray(0, length);
  }
}

/** A message's length counts its own four bytes. */
function bodyLength(length: number, max: number): number {
  if (length >= 4 && length <= max) return length - 4;
  throw new SqlError(SqlState.protocolViolation, `invalid message length ${length}: the limit is ${max} bytes`);
}
