import fc from 'fast-check';
import { expect, test } from 'vitest';
import { comparatorOf, identityOf } from '../../dist/columnar/compare.js';
import { normalizeJsonb } from '../../dist/columnar/text/json.js';
import { JSONB } from '../../dist/columnar/types.js';
import { elementsOf, membersOf } from '../../dist/functions/json/parts.js';
import { strictJson } from '../../dist/functions/json/spark/lenient.js';

const SEEDED = { seed: 7, numRuns: 300 };
const indent = fc.constantFrom(0, 2);

test('the parts of JSON text are those that JSON.parse finds', () => {
  const property = fc.property(
    fc.array(fc.jsonValue()),
    fc.dictionary(fc.string(), fc.jsonValue()),
    indent,
    (array, object, spaces) => {
      const textOf = (value: unknown): string => JSON.stringify(value, null, spaces);
      const compact = (json: string): string => JSON.stringify(JSON.parse(json));
      expect(elementsOf(textOf(array))?.map(compact)).toEqual(array.map((value) => JSON.stringify(value)));
      expect(membersOf(textOf(object))?.map(([key, json]) => [key, compact(json)])).toEqual(
        Object.entries(object).map(([key, value]) => [key, JSON.stringify(value)]),
      );
    },
  );
  fc.assert(property, SEEDED);
});

test('the lenient reader keeps a value and drops what follows it', () => {
  const property = fc.property(fc.jsonValue(), indent, (value, spaces) => {
    const text = JSON.stringify(value, null, spaces);
    const strict = strictJson(`/* a */ ${text} ]'`, { allowComments: true, allowSingleQuotes: true });
    expect(JSON.parse(strict as string)).toEqual(JSON.parse(text));
  });
  fc.assert(property, SEEDED);
});

test('jsonb values share an identity exactly when they compare as equal', () => {
  const scalar = fc.constantFrom('1', '1.0', '1.10', '1.1', '10', '0', '-0.0', '"1.0"', '"1"', 'null');
  const document = fc
    .oneof(
      scalar,
      scalar.map((json) => `[${json}]`),
      scalar.map((json) => `{"a.0": ${json}}`),
    )
    .map(normalizeJsonb);
  const compare = comparatorOf(JSONB);
  const property = fc.property(document, document, (a, b) => {
    expect(compare(a, b) === 0).toBe(identityOf(a, JSONB) === identityOf(b, JSONB));
    expect(Math.sign(compare(a, b)) + Math.sign(compare(b, a))).toBe(0);
  });
  fc.assert(property, SEEDED);
});
