// What the page and the server say to each other, as JSON. It is not a public interface.
import type { ErrorReport } from '../../session/monitor/reports.js';

export type { StatementDetails } from '../../session/monitor/history.js';
export type * from '../../session/monitor/reports.js';

export interface About {
  readonly version: string;
  readonly user: string;
  readonly isAdministrator: boolean;
  readonly dialect: string;
}

export interface RelationSummary {
  readonly schema: string;
  readonly name: string;
  /** As the server's dialect writes it. */
  readonly sqlName: string;
  /** "table", "view", or the format of an external one. */
  readonly kind: string;
  readonly isCached: boolean;
}

export interface ColumnSummary {
  readonly name: string;
  readonly type: string;
  readonly isNumber: boolean;
}

export interface CachedRelation {
  readonly name: string;
  /** Absent until a query has computed them. */
  readonly rows?: number;
  readonly bytes: number;
}

export interface Resources {
  readonly limitBytes: number;
  readonly usedBytes: number;
  readonly pooledBytes: number;
  readonly residentBytes: number;
  readonly threads: number;
  readonly connections: number;
  readonly uptimeMs: number;
  readonly cached: readonly CachedRelation[];
}

export interface Grid {
  readonly columns: readonly ColumnSummary[];
  readonly rows: readonly (readonly (string | null)[])[];
  /** The query had more rows, and was stopped. */
  readonly isCut: boolean;
}

export interface ScriptAnswer {
  /** Of the last statement. */
  readonly tag: string;
  readonly grid?: Grid;
  readonly statementId?: number;
  readonly notices: readonly string[];
  readonly durationMs: number;
}

export interface Refusal {
  /** `position` counts UTF-16 units from the start of the SQL. */
  readonly error: ErrorReport & { readonly position?: number };
}
