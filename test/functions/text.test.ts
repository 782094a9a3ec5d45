import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatterOf } from '../../dist/columnar/text/format.js';
import { normalizeJsonb, parseJson } from '../../dist/columnar/text/json.js';
import { parserOf } from '../../dist/columnar/text/parse.js';
import {
  arrayType,
  BIGINT,
  BINARY,
  type DataType,
  DOUBLE,
  decimalType,
  FLOAT,
  NUMERIC,
  STRING,
  typeName,
} from '../../dist/columnar/types.js';
import type { Value } from '../../dist/columnar/values.js';
import { wide } from '../../dist/columnar/wide.js';

const OPTIONS = { seed: 11, numRuns: 300 };
const wides = (bound: bigint) => fc.bigInt(-bound, bound - 1n).map(wide);
const awkwardText = fc.string({ unit: fc.constantFrom(...'{}",\\ \té', 'NULL', 'a'), maxLength: 4 });

const VALUES: [DataType, fc.Arbitrary<Value>][] = [
  [BIGINT, wides(2n ** 63n)],
  [DOUBLE, fc.double()],
  [FLOAT, fc.float()],
  [decimalType(38, 10), wides(10n ** 37n)],
  [NUMERIC, fc.tuple(wides(10n ** 50n), fc.nat(60)).map(([unscaled, scale]) => ({ unscaled, scale }))],
  [BINARY, fc.uint8Array()],
  [arrayType(STRING), fc.array(fc.option(awkwardText))],
  [arrayType(BINARY), fc.array(fc.option(fc.uint8Array()))],
];

for (const [type, values] of VALUES) {
  test(`the text of a ${typeName(type)} reads back as the same value`, () => {
    const [format, parse] = [formatterOf(type, 'UTC'), parserOf(type, 'UTC')];
    fc.assert(
      fc.property(values, (value) => void expect(parse(format(value))).toEqual(value)),
      OPTIONS,
    );
  });
}

test('the normal form of jsonb keeps the meaning', () => {
  const read = (text: string) => JSON.parse(text, (_, value) => (value === 0 ? 0 : value));
  fc.assert(
    fc.property(fc.json(), (text) => void expect(read(normalizeJsonb(text))).toEqual(read(text))),
    OPTIONS,
  );
});

test('JSON is refused exactly when JSON.parse refuses it', () => {
  const accepts = (parse: (text: string) => unknown, text: string) => {
    try {
      parse(text);
      return true;
    } catch {
      return false;
    }
  };
  const texts = fc.string({ unit: fc.constantFrom(...'[]{}:,"\\01-.e ', '"a"', 'true'), maxLength: 6 });
  fc.assert(
    fc.property(texts, (text) => accepts(parseJson, text) === accepts(JSON.parse, text)),
    { ...OPTIONS, numRuns: 3000 },
  );
});
