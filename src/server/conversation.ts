import { setImmediate } from 'node:timers/promises';
import { ByteReader } from '../columnar/wire/byte-reader.js';
import { SqlError, SqlState, toSqlError, unsupported } from '../common/errors.js';
import type { Session } from '../session/session.js';
import { SETTINGS } from '../session/settings/definitions.js';
import { millisecondsOf } from '../session/settings/values.js';
import { ExtendedQuery } from './extended-query.js';
import type { Message, MessageReader } from './message-reader.js';
import type { MessageWriter } from './message-writer.js';
import { ResultSender } from './result-sender.js';

const EXTENDED_STEPS = new Map<string, 'parse' | 'bind' | 'describe' | 'execute' | 'close'>([
  ['P', 'parse'],
  ['B', 'bind'],
  ['D', 'describe'],
  ['E', 'execute'],
  ['C', 'close'],
]);

const REPORTED_SETTINGS = [...SETTINGS.values()].filter((setting) => setting.reported);

const IDLE = { setting: 'idle_session_timeout', code: SqlState.idleSessionTimeout, name: 'idle-session' };
const IDLE_IN_TRANSACTION = {
  setting: 'idle_in_transaction_session_timeout',
  code: SqlState.idleInTransactionSessionTimeout,
  name: 'idle-in-transaction',
};

/** A pipeline that is already buffered would otherwise keep the thread to itself. */
const MAX_TURN_MS = 10;

/** Answers one session's messages, in order. */
export class Conversation {
  private readonly sender: ResultSender;
  private readonly extended: ExtendedQuery;
  private readonly reported = new Map<string, string>();
  private reportedRevision?: object;
  /** After an error in the extended protocol, everything is dropped until Sync. */
  private isSkipping = false;
  /** The client has been told that it may send a request, and has not begun one. */
  private isReady = false;
  private drainReason?: SqlError;
  private idleTimer?: NodeJS.Timeout;

  constructor(
    private readonly session: Session,
    private readonly reader: MessageReader,
    private readonly writer: MessageWriter,
    private readonly onFault: (error: SqlError) => void,
  ) {
    this.sender = new ResultSender(session, reader, writer);
    this.extended = new ExtendedQuery(session, writer, this.sender);
  }

  /** Runs until the client leaves. Throws what the connection cannot survive. */
  async run(secret: number): Promise<void> {
    this.reportSettings();
    this.writer.backendKey(this.session.id, secret);
    this.ready();
    let turnEndsAt = 0;
    for (;;) {
      const message = await this.nextMessage();
      if (!message || message.type === 'X' || this.session.activity.closedBy) return;
      this.isReady = false;
      if (!this.isSkipping || message.type === 'S') await this.answer(message);
      if (this.writer.isBackedUp) await this.writer.drain();
      if (performance.now() > turnEndsAt) {
        await setImmediate();
        turnEndsAt = performance.now() + MAX_TURN_MS;
      }
    }
  }

  /** Ends the session as soon as it is neither in a request nor in a transaction. */
  drain(reason: SqlError): void {
    this.drainReason = reason;
    if (this.isReady && !this.session.transaction.isBlock) this.session.terminate(reason);
  }

  private nextMessage(): Promise<Message | undefined> {
    const message = this.reader.next();
    const timer = this.idleTimer;
    this.idleTimer = undefined;
    return timer ? message.finally(() => clearTimeout(timer)) : message;
  }

  private async answer({ type, body }: Message): Promise<void> {
    const input = new ByteReader(body, SqlState.protocolViolation);
    const step = EXTENDED_STEPS.get(type);
    if (step) {
      this.extended.text = '';
      try {
        await this.session.guard(() => this.extended[step](input));
      } catch (error) {
        this.session.tracker.fail(error, this.extended.text);
        this.fail(error, this.extended.text);
        this.isSkipping = true;
        this.writer.flush();
      }
      return;
    }
    switch (type) {
      case 'Q':
        return this.simpleQuery(input);
      case 'S':
        return this.sync();
      case 'H':
        return this.writer.flush();
      case 'F':
        this.fail(unsupported('the function call message'));
        return this.ready();
      // What is left of a COPY that has failed.
      case 'd':
      case 'c':
      case 'f':
        return;
      default:
        throw new SqlError(SqlState.protocolViolation, `invalid frontend message type ${type.charCodeAt(0)}`);
    }
  }

  private async simpleQuery(input: ByteReader): Promise<void> {
    let text = '';
    let isEmpty = true;
    try {
      text = input.cstring();
      input.expectEnd();
      this.session.prepared.remove('');
      this.session.portals.close('');
      await this.session.runScript(text, async (result, settle) => {
        isEmpty = false;
        await this.sender.send(result, settle);
        if (this.writer.isBackedUp) await this.writer.drain();
      });
      if (isEmpty) this.writer.send('emptyQuery');
    } catch (error) {
      this.fail(error, text);
    }
    this.ready();
  }

  private sync(): void {
    this.isSkipping = false;
    this.session.tracker.forget();
    try {
      this.session.transaction.commitImplicit();
    } catch (error) {
      this.session.tracker.fail(error, 'COMMIT');
      this.fail(error);
    }
    this.ready();
  }

  private fail(thrown: unknown, text?: string): void {
    const error = toSqlError(thrown);
    if (error === this.session.activity.closedBy) throw error;
    if (error.code === SqlState.internalError) this.onFault(error);
    this.session.transaction.fail();
    this.writer.error(error, 'ERROR', text);
  }

  private ready(): void {
    this.reportSettings();
    this.writer.readyForQuery(this.session.transaction.state);
    this.writer.flush();
    this.extended.justParsed = undefined;
    this.limitIdleTime();
    this.isReady = true;
    if (this.drainReason) this.drain(this.drainReason);
  }

  private limitIdleTime(): void {
    const { session } = this;
    const { setting, code, name } = session.transaction.isBlock ? IDLE_IN_TRANSACTION : IDLE;
    const timeout = millisecondsOf(session.settings.get(setting));
    const expire = (): void => session.terminate(new SqlError(code, `terminating connection due to ${name} timeout`));
    if (timeout > 0) this.idleTimer = setTimeout(expire, timeout);
  }

  private reportSettings(): void {
    if (this.reportedRevision === this.session.settings.revision) return;
    this.reportedRevision = this.session.settings.revision;
    for (const { name } of REPORTED_SETTINGS) {
      const value = this.session.settings.get(name);
      if (this.reported.get(name) === value) continue;
      this.reported.set(name, value);
      this.writer.parameterStatus(name, value);
    }
  }
}
