import { BINARY, INT, STRING } from '../../columnar/types.js';
import { defineScalar, overload, preparedOverload, type ScalarOverload } from '../define.js';
import { TOTAL } from '../traits.js';
import { countCodePoints, countCodePointsInBytes } from './code-points.js';
import { paddedWidthOf } from './padding.js';

const binaryLength = (unitsPerByte: number): ScalarOverload =>
  overload([BINARY], INT, (bytes) => bytes.length * unitsPerByte, TOTAL);

const octetLength = preparedOverload(
  [STRING],
  INT,
  ({ args: [{ type }] }) => {
    const width = paddedWidthOf(type);
    return (text) => Buffer.byteLength(text) + (width === 0 ? 0 : width - countCodePoints(text));
  },
  {
    ...TOTAL,
    onBytes: ({ args: [{ type }] }) => (paddedWidthOf(type) > 0 ? undefined : (_data, start, end) => end - start),
  },
);

export const lengthFunctions = [
  defineScalar({
    name: 'length',
    aliases: ['char_length', 'character_length', 'len'],
    doc: 'How many characters (code points) a string has, or how many bytes a binary value has.',
    overloads: [
      overload([STRING], INT, (text) => countCodePoints(text), { ...TOTAL, onBytes: () => countCodePointsInBytes }),
      binaryLength(1),
    ],
    examples: [{ sql: "length('né🔥')", result: '3' }],
  }),
  defineScalar({
    name: 'octet_length',
    doc: 'How many bytes a binary value has, or a string in UTF-8.',
    overloads: [octetLength, binaryLength(1)],
    examples: [{ sql: "octet_length('né🔥')", result: '7' }],
  }),
  defineScalar({
    name: 'bit_length',
    doc: 'How many bits a binary value has, or a string in UTF-8.',
    overloads: [overload([STRING], INT, (text) => Buffer.byteLength(text) * 8, TOTAL), binaryLength(8)],
    examples: [{ sql: "bit_length('né')", result: '24' }],
  }),
];
