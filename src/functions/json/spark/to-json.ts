// Spark's to_json.
import type { Formatter } from '../../../columnar/text/format.js';
import { type DataType, isDated, isNumber, isText, STRING } from '../../../columnar/types.js';
import { compareStrings } from '../../../columnar/utf8.js';
import type { MapValue, Row } from '../../../columnar/values.js';
import { type CallSite, defineScalar, type FunctionContext, preparedOverload } from '../../define.js';
import { anyOf } from '../../signature.js';
import type { Member } from '../parts.js';
import { OPTIONS, type Options, optionsOf, TIME_OPTIONS } from './options.js';
import { scalarWriterOf } from './scalars.js';

const WRITE_OPTIONS = [...TIME_OPTIONS, 'ignoreNullFields', 'sortKeys'] as const;
type WriteOptions = Options<(typeof WRITE_OPTIONS)[number]>;

/** Spark writes a key as it holds it: a date as its day number, and a struct as its fields in brackets. */
function keyWriterOf(type: DataType, options: WriteOptions, context: FunctionContext): Formatter {
  if (isText(type) || isDated(type)) return String;
  if (type.kind !== 'struct' && type.kind !== 'array') return scalarWriterOf(type, options, context);
  const types = type.kind === 'array' ? [type.element] : type.fields.map((field) => field.type);
  const parts = types.map((part) => keyWriterOf(part, options, context));
  return (value) => `[${(value as Row).map((item, at) => (item === null ? 'null' : parts[at % parts.length](item)))}]`;
}

function writerOf(type: DataType, options: WriteOptions, context: FunctionContext): Formatter {
  const partOf = (part: DataType): Formatter => {
    const write = writerOf(part, options, context);
    return (value) => (value === null ? 'null' : write(value));
  };
  const sortsKeys = options.flag('sortKeys');
  const objectOf = (members: Member[]): string => {
    if (sortsKeys) members.sort(([a], [b]) => compareStrings(a, b));
    return `{${members.map(([key, json]) => `${JSON.stringify(key)}:${json}`)}}`;
  };
  switch (type.kind) {
    case 'array': {
      const element = partOf(type.element);
      return (value) => `[${(value as Row).map(element)}]`;
    }
    case 'struct': {
      const fields = type.fields.map((field) => partOf(field.type));
      const skipsNulls = options.flag('ignoreNullFields', true);
      return (value) => {
        const members = (value as Row).map((item, at): Member => [type.fields[at].name, fields[at](item)]);
        return objectOf(members.filter(([, json]) => !skipsNulls || json !== 'null'));
      };
    }
    case 'map': {
      const keyOf = keyWriterOf(type.key, options, context);
      const itemOf = partOf(type.value);
      return (value) => {
        const { keys, values } = value as MapValue;
        return objectOf(keys.map((key, at) => [keyOf(key), itemOf(values[at])]));
      };
    }
    case 'binary':
      return (value) => `"${Buffer.from(value as Uint8Array).toString('base64')}"`;
    case 'boolean':
    case 'json':
    case 'jsonb':
      return String;
  }
  const text = scalarWriterOf(type, options, context);
  if (!isNumber(type)) return (value) => JSON.stringify(text(value));
  return (value) => (typeof value === 'number' && !Number.isFinite(value) ? `"${value}"` : text(value));
}

const prepare = ({ args, context }: CallSite): Formatter =>
  writerOf(args[0].type, optionsOf(args[1], WRITE_OPTIONS), context);

export const toJson = defineScalar({
  name: 'to_json',
  dialect: 'spark',
  doc: `A struct, array or map as a string of JSON, without NULL fields. The options are ${WRITE_OPTIONS.join(', ')}.`,
  overloads: [preparedOverload([anyOf('struct', 'array', 'map'), OPTIONS], STRING, prepare, { optional: 1 })],
  examples: [
    {
      sql: "to_json(named_struct('tree', 'oak', 'age', NULL, 'rings', array(1, 2)))",
      result: '{"tree":"oak","rings":[1,2]}',
    },
  ],
});
