// oidvector and int2vector are arrays whose subscripts start at 0. Other functions take them as plain arrays.
import { BOOLEAN, INT, INT2VECTOR, OIDVECTOR } from '../../columnar/types.js';
import type { Row } from '../../columnar/values.js';
import { INDEX } from '../collection/support.js';
import { defineGenerator, defineScalar, type FunctionDefinition, type GeneratorOverload, overload } from '../define.js';

const VECTORS = [OIDVECTOR, INT2VECTOR];
const SAMPLE = "'23 25'::oidvector";

function bound(name: string, of: (items: Row) => number, result: string): FunctionDefinition {
  const body = (items: unknown, dimension: number): number | null => (dimension === 1 ? of(items as Row) : null);
  return defineScalar({
    name,
    doc: 'The same bound of an oidvector or int2vector.',
    overloads: VECTORS.map((vector) => overload([vector, INT], INT, body)),
    examples: [{ sql: `${name}(${SAMPLE}, 1)`, result }],
  });
}

export const vectorFunctions: readonly FunctionDefinition[] = [
  defineScalar({
    name: 'subscript',
    doc: 'The elements of an oidvector or int2vector count from 0.',
    overloads: VECTORS.map((vector) =>
      overload([vector, INDEX], vector.element, (items, index) => items[Number(index)] ?? null),
    ),
    examples: [{ sql: `(${SAMPLE})[0], ('{23,25}'::oid[])[1]`, result: '23 | 23' }],
  }),
  bound('array_lower', () => 0, '0'),
  bound('array_upper', (items) => items.length - 1, '1'),
  defineGenerator({
    name: 'generate_subscripts',
    doc: 'The subscripts of an oidvector or int2vector.',
    overloads: VECTORS.map(
      (vector): GeneratorOverload => ({
        params: [vector, INT, BOOLEAN],
        optional: 1,
        columns: () => [{ name: 'generate_subscripts', type: INT }],
        prepare: () => (items: Row, dimension: number, isReversed?: boolean) =>
          dimension === 1 ? items.map((_, index) => [isReversed ? items.length - 1 - index : index]) : [],
      }),
    ),
    examples: [{ sql: `generate_subscripts(${SAMPLE}, 1)`, result: '0\n1' }],
  }),
];
