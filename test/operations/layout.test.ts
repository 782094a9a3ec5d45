import fc from 'fast-check';
import { expect, test } from 'vitest';
import { layOut } from '../../dist/server/web/page/layout.js';

test('operators never overlap, and each lies below all that read it', () => {
  // Each operator but the root is read by one or two earlier ones.
  const plans = fc.array(fc.array(fc.nat(), { minLength: 1, maxLength: 2 }), { maxLength: 20 }).map((readers) => {
    const operators = [[], ...readers].map((_, id) => ({ id, name: '', detail: '', inputs: [] as number[] }));
    for (const [index, picks] of readers.entries()) {
      for (const pick of picks) operators[pick % (index + 1)].inputs.push(index + 1);
    }
    return operators;
  });
  const isReadable = fc.property(plans, (operators) => {
    const places = layOut(operators);
    for (const { id, inputs } of operators) {
      const { level, column } = places[id];
      expect(inputs.filter((input) => places[input].level <= level)).toEqual([]);
      expect(places.filter((other) => other.level === level && Math.abs(other.column - column) < 1)).toHaveLength(1);
    }
  });
  fc.assert(isReadable, { seed: 1, numRuns: 200 });
});
