import type { TextRows } from './engines.js';

const INTEGER = /^-?\d+$/;

/** Integers and text must be equal. Other numbers may differ in the seventh digit, as DuckDB divides in doubles. */
function sameValue(a: string | null, b: string | null): boolean {
  if (a === b) return true;
  if (!a || !b || (INTEGER.test(a) && INTEGER.test(b))) return false;
  return Math.abs(Number(a) - Number(b)) <= 1e-6 + 1e-7 * Math.abs(Number(b));
}

/** Says how two answers differ, if they do. Order is not compared, since rows that tie may come in any. */
export function differenceBetween(ours: TextRows, theirs: TextRows): string | undefined {
  if (ours.length !== theirs.length) return `${ours.length} rows in place of ${theirs.length}`;
  const unmatched = [...theirs];
  for (const row of ours) {
    const at = unmatched.findIndex(
      (other) => other.length === row.length && row.every((value, index) => sameValue(value, other[index])),
    );
    if (at < 0) return `the row ${JSON.stringify(row)} in place of one such as ${JSON.stringify(unmatched[0])}`;
    unmatched.splice(at, 1);
  }
  return undefined;
}
