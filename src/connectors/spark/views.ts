// Making a view of files has Spark look at each of them, so a view is kept for as long as they stay the same.
import type { Plan, Relation } from './protocol.js';

/** Each view holds a list of files in the driver's memory. */
const MAX_VIEWS = 200;

export interface ViewLoan {
  readonly name: string;
  readonly created: Promise<void>;
  /** To be called once. Until then the view is not dropped. */
  giveBack(): void;
}

interface View {
  readonly name: string;
  readonly table: string;
  readonly version: string;
  readonly created: Promise<void>;
  readonly creation: AbortController;
  exists: boolean;
  loans: number;
}

export class FileViews {
  /** The newest view of each table, from the least recently used on. */
  private readonly current = new Map<string, View>();
  private count = 0;

  constructor(private readonly execute: (plan: Plan, signal: AbortSignal) => Promise<void>) {}

  borrow(table: string, version: string, files: Relation): ViewLoan {
    const known = this.current.get(table);
    const view = known?.version === version ? known : this.create(table, version, files);
    view.loans++;
    // If that is the same view, this only moves it to the end.
    if (known) this.retire(known);
    this.current.set(table, view);
    const [oldest] = this.current.values();
    if (this.current.size > MAX_VIEWS) this.retire(oldest);
    return { name: view.name, created: view.created, giveBack: () => this.giveBack(view) };
  }

  private create(table: string, version: string, input: Relation): View {
    const name = `files_${++this.count}`;
    const creation = new AbortController();
    const created = this.execute({ command: { createView: { input, name } } }, creation.signal);
    const view = { name, table, version, created, creation, exists: false, loans: 0 };
    created.then(
      () => {
        view.exists = true;
      },
      () => this.forget(view),
    );
    return view;
  }

  /** Listing many files is a job, which stops with the last query that waits for it. */
  private giveBack(view: View): void {
    view.loans--;
    const isWanted = view.exists && this.current.get(view.table) === view;
    if (view.loans === 0 && !isWanted) this.retire(view);
  }

  /** No later query gets the view. It is dropped now, or when its last loan ends. */
  private retire(view: View): void {
    this.forget(view);
    if (view.loans > 0) return;
    view.creation.abort();
    const drop = { root: { sql: { text: `DROP VIEW IF EXISTS ${view.name}` } } };
    // One that stays goes with the session.
    if (view.exists) this.execute(drop, new AbortController().signal).catch(() => {});
  }

  private forget(view: View): void {
    if (this.current.get(view.table) === view) this.current.delete(view.table);
  }
}
