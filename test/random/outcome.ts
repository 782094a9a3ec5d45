// What a query gave, and whether two outcomes are the same.
import type { TextRow } from '../support/sql.js';

export type Outcome =
  | { kind: 'rows'; rows: TextRow[]; typeIds?: number[] }
  | { kind: 'error'; code: string; message: string }
  /** The oracle cannot run the query, or not in good time. */
  | { kind: 'refused'; message: string };

export interface Difference {
  /** What a smaller query must still show. */
  kind: string;
  detail: string;
}

const NUMERIC = 1700;
const FLOAT8 = 701;
const ROWS_SHOWN = 4;

export function differenceOf(expected: Outcome, actual: Outcome, ordered: boolean): Difference | undefined {
  if (expected.kind !== 'rows' || actual.kind !== 'rows') {
    const [wanted, got] = [expected, actual].map((outcome) => (outcome.kind === 'error' ? outcome.code : outcome.kind));
    if (wanted === got) return undefined;
    return { kind: `${got} instead of ${wanted}`, detail: `expected ${summary(expected)}\ngot ${summary(actual)}` };
  }
  const typeIds = actual.typeIds ?? [];
  if (expected.typeIds && String(expected.typeIds) !== String(typeIds)) {
    return { kind: 'other types', detail: `expected type ids ${expected.typeIds}, got ${typeIds}` };
  }
  const [wanted, got] = [expected, actual].map(({ rows }) =>
    rows.map((row) => JSON.stringify(row.map((value, index) => canonical(value, typeIds[index])))),
  );
  const [missing, extra] = [without(wanted, got), without(got, wanted)];
  if (missing.length > 0 || extra.length > 0) {
    const detail = `expected ${wanted.length} rows, got ${got.length}\nmissing: ${some(missing)}\nextra: ${some(extra)}`;
    return { kind: 'other rows', detail };
  }
  const at = ordered ? wanted.findIndex((row, index) => row !== got[index]) : -1;
  return at < 0 ? undefined : { kind: 'another order', detail: `row ${at}: expected ${wanted[at]}, got ${got[at]}` };
}

/**
 * A group may show any one of its equal values, so 1.0 counts as 1.00 and -0 as 0. Queries check those digits by
 * casting to text. Nothing else is forgiven: doubles must agree to the last bit.
 */
function canonical(value: string | null, typeId: number): string | null {
  if (value === null) return null;
  if (typeId === FLOAT8) return String(Number(value));
  return typeId === NUMERIC && value.includes('.') ? value.replace(/\.?0*$/, '') : value;
}

/** The rows left after taking away one for each of `others`. */
function without(rows: readonly string[], others: readonly string[]): string[] {
  const counts = new Map<string, number>();
  for (const row of others) counts.set(row, (counts.get(row) ?? 0) + 1);
  return rows.filter((row) => {
    const count = counts.get(row) ?? 0;
    counts.set(row, count - 1);
    return count <= 0;
  });
}

function some(rows: readonly string[]): string {
  return `${rows.slice(0, ROWS_SHOWN).join(' ').slice(0, 400)}${rows.length > ROWS_SHOWN ? ` (${rows.length} in all)` : ''}`;
}

function summary(outcome: Outcome): string {
  if (outcome.kind === 'rows') return `${outcome.rows.length} rows`;
  return outcome.kind === 'error' ? `error ${outcome.code}: ${outcome.message}` : outcome.message;
}
