// Sets of characters, each written as JavaScript source that takes one code point.

export const ANY_CHARACTER = '[^]';

/** Which letters also match in their other case. */
export type Folding = 'none' | 'ascii' | 'unicode';

const LAST_CASED_LETTER = 0x1e943;

const escaped = (code: number): string => `\\u{${code.toString(16)}}`;
const isPlain = (set: string): boolean => set.startsWith('[') && !set.startsWith('[^');

function otherCases(first: number, last: number, folding: Folding): string {
  if (folding === 'none') return '';
  let others = '';
  for (let code = first; code <= Math.min(last, folding === 'ascii' ? 0x7f : LAST_CASED_LETTER); code++) {
    const letter = String.fromCodePoint(code);
    for (const other of [letter.toLowerCase(), letter.toUpperCase()]) {
      if (other !== letter && other.length === letter.length) others += escaped(other.codePointAt(0) as number);
    }
  }
  return others;
}

export function rangeSet(first: number, last: number, folding: Folding): string {
  return `[${escaped(first)}-${escaped(last)}${otherCases(first, last, folding)}]`;
}

export function literalSet(code: number, folding: Folding): string {
  return `[${escaped(code)}${otherCases(code, code, folding)}]`;
}

export function unionOf(sets: readonly string[]): string {
  if (sets.length === 1) return sets[0];
  if (sets.every(isPlain)) return `[${sets.map((set) => set.slice(1, -1)).join('')}]`;
  // Inside a lookahead, sets that overlap give nothing to backtrack over.
  return `(?:(?=${sets.join('|')})${ANY_CHARACTER})`;
}

export const complementOf = (set: string): string =>
  isPlain(set) ? `[^${set.slice(1)}` : `(?:(?!${set})${ANY_CHARACTER})`;

export const intersectionOf = (a: string, b: string): string => `(?:(?=${a})${b})`;

export const wordStart = (word: string): string => `(?<!${word})(?=${word})`;
export const wordEnd = (word: string): string => `(?<=${word})(?!${word})`;
export const wordBoundary = (word: string): string => `(?:${wordStart(word)}|${wordEnd(word)})`;
