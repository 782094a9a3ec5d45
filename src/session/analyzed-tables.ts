import type { Relation } from '../catalog/objects.js';
import { type Field, typeName } from '../columnar/types.js';
import type { ColumnStatistics, TableSource, TableStatistics } from '../connectors/source.js';

interface Findings {
  readonly rows: number;
  /** What the source itself guessed then. If it guesses otherwise now, its files have changed. */
  readonly guessedRows: number;
  readonly columns: ReadonlyMap<string, ColumnStatistics>;
}

const keyOf = ({ name, type }: Field): string => `${typeName(type)} ${name}`;

/** What ANALYZE found. A write or a redefinition makes a new catalog object, which starts without findings. */
export class AnalyzedTables {
  private readonly findings = new WeakMap<Relation, Findings>();

  /** Columns that are not given keep what was found before. */
  record(relation: Relation, source: TableSource, rows: number, described: ReadonlyMap<Field, ColumnStatistics>): void {
    const columns = new Map(this.findings.get(relation)?.columns);
    for (const [field, statistics] of described) columns.set(keyOf(field), statistics);
    this.findings.set(relation, { rows, guessedRows: source.statistics.rows, columns });
  }

  statisticsOf(relation: Relation, source: TableSource): TableStatistics | undefined {
    const found = this.findings.get(relation);
    if (!found) return undefined;
    const own = source.statistics;
    return {
      ...own,
      rows: found.guessedRows > 0 ? found.rows * (own.rows / found.guessedRows) : Math.max(found.rows, own.rows),
      columns: source.schema.map((field, index) => found.columns.get(keyOf(field)) ?? own.columns[index] ?? {}),
    };
  }
}
