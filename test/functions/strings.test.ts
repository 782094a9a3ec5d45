import fc from 'fast-check';
import { expect, test } from 'vitest';
import { byteOffset, sliceCodePoints } from '../../dist/functions/string/code-points.js';
import { literalsOf, matchingLiterals, parseLike, textTestOf } from '../../dist/functions/string/like-pattern.js';
import { postgresRegex } from '../../dist/functions/string/regex/regex.js';

const RUNS = { seed: 7, numRuns: 1000 };
const textOf = (...units: string[]) => fc.string({ unit: fc.constantFrom(...units), maxLength: 9 });

/** A value between neighbours, as it lies in a column. */
function inColumn(text: string): [Uint8Array, number, number] {
  return [Buffer.from(`ab${text}ab`), 2, 2 + Buffer.byteLength(text)];
}

test('LIKE agrees with a regular expression, on strings and on bytes', () => {
  const property = fc.property(
    textOf('a', 'b', 'abab', '🔥'),
    textOf('a', 'abab', '🔥', '%', '%', '_'),
    (text, pattern) => {
      const expected = new RegExp(`^${pattern.replaceAll('%', '.*').replaceAll('_', '.')}$`, 'u').test(text);
      const parsed = parseLike(pattern, '\\', 'postgres');
      expect(textTestOf(parsed)(text)).toBe(expected);
      const bytesTest = matchingLiterals(() => literalsOf(parsed)).onBytes({ args: [] });
      if (!pattern.includes('_')) expect(bytesTest(...inColumn(text))).toBe(expected);
    },
  );
  fc.assert(property, RUNS);
});

test('positions count code points, in strings and in bytes', () => {
  const position = fc.integer({ min: -12, max: 12 });
  const property = fc.property(textOf('a', 'é', '€', '🔥'), position, position, (text, from, to) => {
    const expected = [...text].slice(from, to).join('');
    const column = inColumn(text);
    const bytes = column[0].subarray(byteOffset(...column, from), byteOffset(...column, to));
    expect(sliceCodePoints(text, from, to)).toBe(expected);
    expect(bytes.toString()).toBe(expected);
  });
  fc.assert(property, RUNS);
});

test("PostgreSQL's regular expressions find the longest of the earliest matches", () => {
  const atom = fc.constantFrom('a', 'b', '.', '(ab)', '(a|ab)', '(b|ba|a)', '(?:a?b)');
  const piece = fc.tuple(atom, fc.constantFrom('', '?', '*', '+', '{1,2}')).map((parts) => parts.join(''));
  const property = fc.property(textOf('a', 'b'), fc.array(piece, { minLength: 1, maxLength: 3 }), (text, pieces) => {
    const pattern = pieces.join('');
    const start = text.search(new RegExp(pattern));
    const whole = new RegExp(`^${pattern}$`);
    let end = text.length;
    while (start >= 0 && !whole.test(text.slice(start, end))) end--;
    const match = postgresRegex(pattern).find(text);
    expect(match && [match.start, match.end]).toEqual(start < 0 ? undefined : [start, end]);
  });
  fc.assert(property, RUNS);
});
