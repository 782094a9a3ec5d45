// Statements that are ready to run or partly read. The protocol's portals and SQL's cursors share one set of names.
import type { Schema } from '../columnar/types.js';
import type { WireFormat } from '../columnar/wire/fields.js';
import { SqlError, SqlState } from '../common/errors.js';
import type { Result } from './result.js';
import { RowReader } from './row-reader.js';

export interface PortalDefinition {
  /** Absent if it gives no rows. */
  readonly columns?: Schema;
  /** One for each column. */
  readonly formats: readonly WireFormat[];
  /** It outlives its transaction, if that commits. */
  readonly hold?: boolean;
  readonly scroll?: boolean;
  /** It may run in a failed transaction, as ROLLBACK does. */
  readonly endsFailure?: boolean;
  /** What the positions of its errors count into. */
  readonly text: string;
  /** Gives undefined for a text that holds no statement. */
  start(): Promise<Result | undefined>;
}

class Portal {
  /** Lets go of what its query still had to read. */
  onClose?: () => void;
  private state: 'new' | 'started' | 'unusable' = 'new';
  private result?: Result;
  private reader?: RowReader;

  /** Only Execute can read one without a name, and it keeps no rows. */
  constructor(
    readonly definition: PortalDefinition,
    private readonly isUnnamed: boolean,
  ) {}

  /** Runs the statement the first time. A later call goes on with its rows. */
  async open(): Promise<{ result?: Result; reader?: RowReader }> {
    if (this.state === 'unusable')
      throw new SqlError(SqlState.objectNotInPrerequisiteState, 'the portal cannot be run again');
    if (this.state === 'new') {
      // It stays unusable if it fails, and while it starts, since its statement may be a FETCH from itself.
      this.state = 'unusable';
      this.result = await this.definition.start();
      if (this.result?.kind === 'rows') {
        const batches = (this.isUnnamed && this.result.borrow?.()) || this.result.batches;
        this.reader = new RowReader(batches, this.definition.scroll);
      }
      if (this.reader || !this.result) this.state = 'started';
    }
    return { result: this.result, reader: this.reader };
  }

  close(): void {
    this.reader?.close();
    this.onClose?.();
  }
}

export class Portals {
  private readonly portals = new Map<string, Portal>();

  /** The unnamed portal replaces the one before it. */
  add(name: string, definition: PortalDefinition): Portal {
    if (name === '') this.close(name);
    if (this.portals.has(name)) throw new SqlError(SqlState.duplicateCursor, `cursor "${name}" already exists`);
    const portal = new Portal(definition, name === '');
    this.portals.set(name, portal);
    return portal;
  }

  named(): [string, PortalDefinition][] {
    return [...this.portals].filter(([name]) => name !== '').map(([name, portal]) => [name, portal.definition]);
  }

  find(name: string): Portal | undefined {
    return this.portals.get(name);
  }

  get(name: string, noun: 'cursor' | 'portal', position?: number): Portal {
    const portal = this.portals.get(name);
    if (portal) return portal;
    throw new SqlError(SqlState.invalidCursorName, `${noun} "${name}" does not exist`, { position });
  }

  close(name: string): void {
    this.portals.get(name)?.close();
    this.portals.delete(name);
  }

  closeAll(): void {
    this.keepOnly(() => false);
  }

  checkpoint(): () => void {
    const existing = this.portals.size === 0 ? undefined : new Set(this.portals.values());
    return () => this.keepOnly((portal) => existing?.has(portal) === true);
  }

  commit(): void {
    this.keepOnly((portal) => portal.definition.hold === true);
  }

  private keepOnly(keep: (portal: Portal) => boolean): void {
    for (const [name, portal] of this.portals) {
      if (!keep(portal)) this.close(name);
    }
  }
}
