// SQL text as a tree that knows how it can be made smaller.
import type { Type } from './values.js';

export type Part = string | Fragment;

export interface Fragment {
  readonly parts: readonly Part[];
  /** A fragment may be replaced by one of the same role inside it. */
  readonly role?: Type | 'query' | 'from';
  /** What else may stand in its place. */
  readonly simpler?: readonly Part[];
  /** A query whose ORDER BY leaves no choice. */
  readonly ordered?: boolean;
}

export function sql(strings: TemplateStringsArray, ...holes: (Part | number)[]): Fragment {
  const parts = holes.flatMap((hole, index) => [typeof hole === 'number' ? String(hole) : hole, strings[index + 1]]);
  return { parts: [strings[0], ...parts] };
}

export function list(items: readonly Part[], separator = ', '): Fragment {
  return { parts: items.flatMap((item, index) => (index === 0 ? [item] : [separator, item])) };
}

/** A clause that the query is valid, and has one right answer, without. */
export function optional(clause: Part): Fragment {
  return { parts: [clause], simpler: [''] };
}

export function render(part: Part): string {
  return typeof part === 'string' ? part : part.parts.map(render).join('');
}
