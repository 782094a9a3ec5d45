// How a written name finds what it names: without regard to case, an exact match winning.

import { createRequire } from 'node:module';
import type * as Syntax from '../../sql/syntax/index.js';
import { partsOf } from '../../sql/syntax/name.js';
import { memoize } from '../plan/memoize.js';

interface Named {
  readonly name: string;
}

export function sameName(a: string, b: string): boolean {
  return a === b || (a.length === b.length && a.toLowerCase() === b.toLowerCase());
}

/** The best matches. More than one means that the name is ambiguous. */
export function matching<T extends Named>(items: readonly T[], wanted: Pick<Syntax.Identifier, 'name' | 'text'>): T[] {
  const loose = items.filter((item) => sameName(item.name, wanted.name));
  if (loose.length < 2) return loose;
  for (const spelling of [wanted.name, wanted.text]) {
    const exact = loose.filter((item) => item.name === spelling);
    if (exact.length > 0) return exact;
  }
  return loose;
}

const MAX_SEARCHED = 64;
const MAX_MISSPELT_LENGTH = 256;

const byName = memoize((items: readonly Named[]) => {
  const index = new Map<string, Named[]>();
  for (const item of items) {
    const key = item.name.toLowerCase();
    if (!index.has(key)) index.set(key, []);
    index.get(key)?.push(item);
  }
  return index;
});

/** Narrows a long list, which must never change, to what `matching` could find in it. */
export function withName<T extends Named>(items: readonly T[], name: string): readonly T[] {
  return items.length <= MAX_SEARCHED ? items : ((byName(items).get(name.toLowerCase()) ?? []) as T[]);
}

export function dotted(name: readonly Syntax.Identifier[]): string {
  return partsOf(name).join('.');
}

/** The item that `name` may be a misspelling of. */
export function nearest<T>(name: string, items: readonly T[], nameOf: (item: T) => string): T | undefined {
  const { distance }: typeof import('fastest-levenshtein') = createRequire(import.meta.url)('fastest-levenshtein');
  let best: T | undefined;
  let limit = Math.max(1, Math.floor(name.length / 2));
  for (const item of items) {
    if (name.length > MAX_MISSPELT_LENGTH || Math.abs(nameOf(item).length - name.length) > limit) continue;
    const edits = distance(name.toLowerCase(), nameOf(item).toLowerCase());
    if (edits > limit) continue;
    best = item;
    limit = edits - 1;
  }
  return best;
}
