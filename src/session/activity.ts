import { SqlError, SqlState } from '../common/errors.js';
import { redact, redactMalformed } from '../common/secrets.js';
import { Pacer } from '../common/steps.js';

/** How much of a statement others are shown. */
const MAX_SHOWN_LENGTH = 16_384;
const IDLE = new AbortController().signal;

/** What others see of a statement: its start, without its credentials. */
export function shownStatement(text: string, isParsed: boolean): string {
  // Half of a URL would not be known for one, so the cut is made between words.
  const start = text.length > MAX_SHOWN_LENGTH ? text.slice(0, text.lastIndexOf(' ', MAX_SHOWN_LENGTH) + 1) : text;
  return isParsed ? redact(start) : redactMalformed(start);
}

/** What a session is doing now, so that a cancel request, a timeout or a disconnect can stop it. */
export class Activity {
  private controller?: AbortController;
  private stoppedBy?: SqlError;
  private text = '';
  readonly pacer = new Pacer(() => this.throwIfStopped());
  /** Until the text has been parsed, nobody knows where in it a credential may stand. */
  isParsed = true;
  closedBy?: SqlError;
  /** When the last statement began, in milliseconds since 1970. */
  queryStartedAt?: number;

  /** The statement that is running, or else the last one, without its credentials. */
  get query(): string {
    return shownStatement(this.text, this.isParsed);
  }

  get isRunning(): boolean {
    return this.controller !== undefined;
  }

  get signal(): AbortSignal {
    return this.controller?.signal ?? IDLE;
  }

  /** The same as asking `signal`, which takes microseconds to make. */
  throwIfStopped(): void {
    if (this.stoppedBy) throw this.stoppedBy;
  }

  begin(text: string, isParsed = true): void {
    this.isParsed = isParsed;
    this.text = text;
    this.queryStartedAt = Date.now();
  }

  /** Runs one statement, or one fetch from a portal. A `timeout` of 0 milliseconds is none. */
  async run<T>(timeout: number, work: () => T | Promise<T>): Promise<T> {
    if (this.closedBy) throw this.closedBy;
    this.controller = new AbortController();
    const timer = timeout > 0 ? setTimeout(() => this.cancel('statement timeout'), timeout) : undefined;
    try {
      return await work();
    } finally {
      clearTimeout(timer);
      this.controller = undefined;
      this.stoppedBy = undefined;
    }
  }

  /** Does nothing while the session is idle. */
  cancel(cause = 'user request'): void {
    this.stop(new SqlError(SqlState.queryCanceled, `canceling statement due to ${cause}`));
  }

  /** Stops the present work and refuses any more. */
  close(reason: SqlError): void {
    this.closedBy ??= reason;
    this.stop(reason);
  }

  private stop(reason: SqlError): void {
    if (!this.controller) return;
    this.stoppedBy ??= reason;
    this.controller.abort(reason);
  }

  /** A cursor's query outlives the statement that began it, so each step obeys whichever statement asks for it. */
  async *follow<T>(start: (signal: AbortSignal) => AsyncIterable<T>): AsyncGenerator<T> {
    const query = new AbortController();
    const iterator = start(query.signal)[Symbol.asyncIterator]();
    try {
      for (;;) {
        const { signal } = this;
        const stop = (): void => query.abort(signal.reason);
        signal.throwIfAborted();
        signal.addEventListener('abort', stop);
        const next = await iterator.next().finally(() => signal.removeEventListener('abort', stop));
        signal.throwIfAborted();
        if (next.done) return;
        yield next.value;
      }
    } finally {
      await iterator.return?.();
    }
  }
}
