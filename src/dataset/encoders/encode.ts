// Generates the loop that turns objects into a batch. Common values take a short way, and the rest `writerOf`'s.
import { createBuilder } from '../../columnar/builder.js';
import type { Batch } from '../../columnar/column.js';
import type { DataType } from '../../columnar/types.js';
import { memoize } from '../../planner/plan/memoize.js';
import { type Codec, columnsOf, isRecord, VALUE_COLUMN } from './codec.js';
import { GeneratedCode } from './generated.js';
import { isObject, isWellFormed, misfit, writerOf } from './write-value.js';

/** It is kept with the codec, and so is its machine code. */
export const encoderOf = memoize(generateEncoder);

function generateEncoder(codec: Codec): (values: readonly unknown[]) => Batch {
  const code = new GeneratedCode();
  const columns = columnsOf(codec);
  const builders = columns.map((_, index) => `builder${index}`);
  const makeBuilders = columns.map(
    ({ codec: { type } }, index) =>
      `const ${builders[index]} = ${code.constant(createBuilder)}(${code.constant(type)}, length);`,
  );
  const refuse = code.constant((value: unknown) => misfit(value, codec.type, VALUE_COLUMN));
  const check = isRecord(codec) ? `if (!${code.constant(isObject)}(object)) throw ${refuse}(object);` : '';
  const writes = columns.map((column, index) => {
    const value = isRecord(codec) ? `object[${code.constant(column.name)}]` : 'object';
    const general = `${builders[index]}.set(row, ${code.constant(writerOf(column.codec, column.name))}(value));`;
    return `{ const value = ${value}; ${shortWay(code, column.codec.type, builders[index])} ${general} }`;
  });
  return code.compile(`function encode(objects) {
    const length = objects.length;
    ${makeBuilders.join('\n')}
    for (let row = 0; row < length; row++) {
      const object = objects[row];
      ${check}
      ${writes.join('\n')}
    }
    return { length, columns: [${builders.map((builder) => `${builder}.finish()`).join(', ')}] };
  }`);
}

/** A statement that ends in `else`, or nothing. */
function shortWay(code: GeneratedCode, type: DataType, builder: string): string {
  const setNumber = (condition: string, number: string): string =>
    `if (${condition}) ${builder}.values[row] = ${number}; else`;
  switch (type.kind) {
    case 'boolean':
      return setNumber(`typeof value === 'boolean'`, 'value ? 1 : 0');
    case 'int':
      return setNumber(`typeof value === 'number' && (value | 0) === value`, 'value');
    case 'double':
      return setNumber(`typeof value === 'number'`, 'value');
    case 'bigint':
      return setNumber(`typeof value === 'bigint' && Number.isSafeInteger(Number(value))`, 'Number(value)');
    case 'string':
      if (type.flavor) return '';
      return `if (typeof value === 'string' && ${code.constant(isWellFormed)}(value)) ${builder}.setString(row, value); else`;
    default:
      return '';
  }
}
