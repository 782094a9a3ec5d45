// Values as `show` prints them: Spark's casts to string, but for NULLs and bytes.
import { type DataType, partTypesOf, STRING } from '../../columnar/types.js';
import type { MapValue, Row, Value } from '../../columnar/values.js';
import { castImplementation } from '../../functions/cast/index.js';
import type { FunctionContext } from '../../functions/define.js';

type CellFormatter = (value: Value) => string;

export function cellFormatterOf(type: DataType, context: FunctionContext): CellFormatter {
  const format = presentFormatterOf(type, context);
  return (value) => (value === null ? 'NULL' : format(value));
}

function presentFormatterOf(type: DataType, context: FunctionContext): CellFormatter {
  const parts = partTypesOf(type).map((part) => cellFormatterOf(part, context));
  switch (type.kind) {
    case 'null':
    case 'string':
      return String;
    case 'binary':
      return (value) => `[${Array.from(value as Uint8Array, hexOf).join(' ')}]`;
    case 'array':
      return (value) => `[${(value as Row).map(parts[0]).join(', ')}]`;
    case 'struct':
      return (value) => `{${(value as Row).map((field, index) => parts[index](field)).join(', ')}}`;
    case 'map':
      return (value) => {
        const { keys, values } = value as MapValue;
        return `{${keys.map((key, index) => `${parts[0](key)} -> ${parts[1](values[index])}`).join(', ')}}`;
      };
    default: {
      const cast = castImplementation(type, STRING, 'spark', false).prepare({
        args: [{ type }],
        type: STRING,
        context,
      });
      return (value) => cast(value) as string;
    }
  }
}

const hexOf = (byte: number): string => byte.toString(16).toUpperCase().padStart(2, '0');
