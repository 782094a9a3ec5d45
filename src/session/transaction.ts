import type { Wide } from '../columnar/wide.js';
import { SqlError, SqlState } from '../common/errors.js';

/** A part of a session's state that follows its transactions. */
export interface Transactional {
  begin?(): void;
  /** Gives a function that restores the present state. It may be called more than once. */
  checkpoint(): () => void;
  commit(): void;
  /** Called after all parts have committed or been restored. */
  end?(): void;
}

/** `implicit` is the transaction around statements outside BEGIN and COMMIT. */
export type TransactionState = 'none' | 'implicit' | 'open' | 'failed';

interface Savepoint {
  readonly name: string;
  readonly restore: () => void;
}

/** PostgreSQL keeps the first three for itself. */
let lastId = 2;

/** The transactions of one session, one after another. */
export class Transaction {
  state: TransactionState = 'none';
  /** In microseconds since 1970. */
  startedAt: Wide = 0;
  /** It grows with each transaction of the process. */
  id = 0;
  private restoreStart = (): void => {};
  private savepoints: Savepoint[] = [];

  /** Parts commit in order, and only the first may refuse to. */
  constructor(
    private readonly parts: readonly Transactional[],
    private readonly onStart: () => void,
  ) {}

  get isBlock(): boolean {
    return this.state === 'open' || this.state === 'failed';
  }

  ensureStarted(): void {
    if (this.state !== 'none') return;
    this.state = 'implicit';
    this.id = ++lastId;
    this.startedAt = Date.now() * 1000;
    for (const part of this.parts) part.begin?.();
    this.restoreStart = this.checkpoint();
    this.onStart();
  }

  /** Statements of the implicit transaction so far become part of the block. */
  begin(): void {
    this.ensureStarted();
    this.state = 'open';
  }

  commit(): void {
    try {
      for (const part of this.parts) part.commit();
    } catch (error) {
      this.rollback();
      throw error;
    }
    this.end();
  }

  rollback(): void {
    this.restoreStart();
    this.end();
  }

  /** Call when the client's request is over: a block stays open, and anything else commits. */
  commitImplicit(): void {
    if (this.state === 'implicit') this.commit();
  }

  /** Call after any error. */
  fail(): void {
    if (this.state === 'implicit') this.rollback();
    else if (this.state === 'open') this.state = 'failed';
  }

  requireBlock(command: string): void {
    if (this.isBlock) return;
    throw new SqlError(SqlState.noActiveSqlTransaction, `${command} can only be used in transaction blocks`);
  }

  savepoint(name: string): void {
    this.savepoints.push({ name, restore: this.checkpoint() });
  }

  release(name: string): void {
    this.savepoints.length = this.indexOf(name);
  }

  rollbackTo(name: string): void {
    const index = this.indexOf(name);
    this.savepoints.length = index + 1;
    this.savepoints[index].restore();
    this.state = 'open';
  }

  private indexOf(name: string): number {
    const index = this.savepoints.findLastIndex((savepoint) => savepoint.name === name);
    if (index < 0) throw new SqlError(SqlState.invalidSavepoint, `savepoint "${name}" does not exist`);
    return index;
  }

  private checkpoint(): () => void {
    const restores = this.parts.map((part) => part.checkpoint());
    return () => {
      for (const restore of restores) restore();
    };
  }

  private end(): void {
    this.state = 'none';
    this.savepoints = [];
    this.restoreStart = () => {};
    for (const part of this.parts) part.end?.();
  }
}
