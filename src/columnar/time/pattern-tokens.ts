// The syntax of Spark's datetime patterns, which are java.time's: 'yyyy-MM-dd HH:mm[:ss]'.
import { SqlError, SqlState } from '../../common/errors.js';

export type PatternToken =
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'field'; readonly letter: string; readonly count: number }
  | { readonly kind: 'optional'; readonly tokens: readonly PatternToken[] };

/** How often each letter may repeat. */
const COUNTS: Partial<Record<string, readonly number[]>> = Object.fromEntries(
  Object.entries({
    Fa: [1],
    V: [2],
    O: [1, 4],
    dhHkKms: [1, 2],
    D: [1, 2, 3],
    GMLEQqz: [1, 2, 3, 4],
    XxZ: [1, 2, 3, 4, 5],
    y: [1, 2, 3, 4, 5, 6],
    S: [1, 2, 3, 4, 5, 6, 7, 8, 9],
  }).flatMap(([letters, counts]) => [...letters].map((letter) => [letter, counts])),
);

export function invalidPattern(pattern: string, reason: string): SqlError {
  return new SqlError(SqlState.invalidDatetimeFormat, `invalid datetime pattern '${pattern}': ${reason}`, {
    hint: "Patterns are Spark's, such as yyyy-MM-dd HH:mm:ss. Put other letters in single quotes.",
  });
}

export function tokenizePattern(pattern: string): PatternToken[] {
  const sections: PatternToken[][] = [[]];
  for (const [piece, letter, quoted] of pattern.matchAll(/([a-zA-Z])\1*|'((?:[^']|'')*)'|./gs)) {
    const tokens = sections[sections.length - 1];
    if (letter !== undefined) {
      if (!COUNTS[letter]?.includes(piece.length)) throw invalidPattern(pattern, `${piece} is not a field`);
      tokens.push({ kind: 'field', letter, count: piece.length });
    } else if (quoted !== undefined) {
      tokens.push({ kind: 'text', text: quoted.replaceAll("''", "'") || "'" });
    } else if (piece === '[') {
      const inner: PatternToken[] = [];
      tokens.push({ kind: 'optional', tokens: inner });
      sections.push(inner);
    } else if (piece === ']' && sections.length > 1) {
      sections.pop();
    } else if ("]'#{}".includes(piece)) {
      throw invalidPattern(pattern, `unexpected ${piece}`);
    } else {
      tokens.push({ kind: 'text', text: piece });
    }
  }
  return sections[0];
}
