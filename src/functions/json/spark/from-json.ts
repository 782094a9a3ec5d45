// Typed values from JSON text, and the type that the text suggests.
import {
  arrayType,
  BOOLEAN,
  type DataType,
  DOUBLE,
  isFloating,
  isNumber,
  NULL,
  STRING,
  type StructType,
  typeName,
} from '../../../columnar/types.js';
import type { Value } from '../../../columnar/values.js';
import { SqlError, SqlState } from '../../../common/errors.js';
import { isNested } from '../../cast/rules.js';
import { type CallSite, defineScalar, type FunctionContext, preparedOverload } from '../../define.js';
import { ANY, type Argument } from '../../signature.js';
import { elementsOf, type JsonKind, kindOf, membersOf, unquote } from '../parts.js';
import { isInteger, plainText, SYNTAX_OPTIONS, type Syntax, strictJson } from './lenient.js';
import { malformedHandlerOf, OPTIONS, type Options, optionsOf, TIME_OPTIONS, type TimeOption } from './options.js';
import { scalarReaderOf } from './scalars.js';
import { ddlOf, mergeTypes, sortedStruct, typeOfInteger } from './schema.js';

/** Gives undefined for JSON that does not fit the type. */
type Reader = (json: string) => Value | undefined;

interface Reading {
  readonly options: Options<TimeOption>;
  readonly context: FunctionContext;
  /** Called for a field that does not fit, which is then NULL. */
  onMalformed(json: string): void;
}

const READ_OPTIONS = [...SYNTAX_OPTIONS, ...TIME_OPTIONS, 'mode'] as const;
const NON_FINITE = new Map([
  ['NaN', Number.NaN],
  ...['Infinity', '+Infinity', '+INF'].map((text) => [text, Number.POSITIVE_INFINITY] as const),
  ...['-Infinity', '-INF'].map((text) => [text, Number.NEGATIVE_INFINITY] as const),
]);

function syntaxOf(options: Options<(typeof SYNTAX_OPTIONS)[number]>): Syntax {
  const isDefault = (name: string): boolean => name === 'allowSingleQuotes' || name === 'allowNonNumericNumbers';
  return Object.fromEntries(SYNTAX_OPTIONS.map((name) => [name, options.flag(name, isDefault(name))]));
}

function readerOf(type: DataType, reading: Reading): Reader {
  const read = presentReaderOf(type, reading);
  return (json) => (json === 'null' ? null : read(json));
}

function presentReaderOf(type: DataType, reading: Reading): Reader {
  const all = (parts: readonly string[] | undefined, read: Reader): Value[] | undefined => {
    const values = parts?.map(read);
    return values?.includes(undefined) ? undefined : (values as Value[] | undefined);
  };
  switch (type.kind) {
    case 'struct':
      return structReaderOf(type, reading);
    case 'array': {
      const element = readerOf(type.element, reading);
      return (json) => all(elementsOf(json), element);
    }
    case 'map': {
      if (type.key.kind !== 'string') {
        throw new SqlError(SqlState.datatypeMismatch, 'the keys of a map from JSON must be strings');
      }
      const value = readerOf(type.value, reading);
      return (json) => {
        if (kindOf(json) !== 'object') return undefined;
        const members = new Map(membersOf(json));
        const values = all([...members.values()], value);
        return values && { keys: [...members.keys()], values };
      };
    }
    case 'string':
      return plainText;
    case 'binary':
      return (json) => (kindOf(json) === 'string' ? new Uint8Array(Buffer.from(unquote(json), 'base64')) : undefined);
    default:
      return atomReaderOf(type, reading);
  }
}

function structReaderOf({ fields }: StructType, reading: Reading): Reader {
  const readers = fields.map((field) => readerOf(field.type, reading));
  return (json) => {
    if (kindOf(json) !== 'object') return undefined;
    const members = new Map(membersOf(json));
    return fields.map(({ name }, at) => {
      const value = readers[at](members.get(name) ?? 'null');
      if (value === undefined) reading.onMalformed(json);
      return value ?? null;
    });
  };
}

function atomReaderOf(type: DataType, { options, context }: Reading): Reader {
  const read = scalarReaderOf(type, options, context);
  if (type.kind === 'json' || type.kind === 'jsonb') return read;
  const expected: JsonKind = isNumber(type) ? 'number' : type.kind === 'boolean' ? 'boolean' : 'string';
  return (json) => {
    const kind = kindOf(json);
    if (kind === expected) return read(kind === 'string' ? unquote(json) : json);
    if (kind === 'string' && isFloating(type)) return NON_FINITE.get(unquote(json));
    if (kind === 'string' && type.kind === 'decimal') return read(unquote(json));
    const micros = type.kind === 'timestamptz' && isInteger(json) ? Number(json) * 1e6 : undefined;
    return Number.isSafeInteger(micros) ? micros : undefined;
  };
}

function resultType([, { type }, options]: readonly Argument[]): DataType {
  malformedHandlerOf(optionsOf(options, READ_OPTIONS));
  if (isNested(type)) return type;
  throw new SqlError(SqlState.datatypeMismatch, `from_json gives a struct, an array or a map, not ${typeName(type)}`);
}

function prepareFromJson({ args, type, context }: CallSite): (text: string | null) => Value {
  const options = optionsOf(args[2], READ_OPTIONS);
  const syntax = syntaxOf(options);
  const onMalformed = malformedHandlerOf(options);
  const read = presentReaderOf(type, { options, context, onMalformed });
  const isOfStructs = type.kind === 'array' && type.element.kind === 'struct';
  return (text) => {
    if (text === null || text.trim() === '') return null;
    const json = strictJson(text, syntax);
    const value = json && read(isOfStructs && json[0] === '{' ? `[${json}]` : json);
    if (value !== undefined) return value;
    onMalformed(text);
    return type.kind === 'struct' ? type.fields.map(() => null) : null;
  };
}

function inferType(json: string): DataType {
  switch (kindOf(json)) {
    case 'object':
      return sortedStruct((membersOf(json) ?? []).map(([name, value]) => ({ name, type: inferType(value) })));
    case 'array':
      return arrayType((elementsOf(json) ?? []).map(inferType).reduce(mergeTypes, NULL));
    case 'number':
      return isInteger(json) ? typeOfInteger(json) : DOUBLE;
    case 'boolean':
      return BOOLEAN;
    default:
      return json === 'null' || json === '""' ? NULL : STRING;
  }
}

function prepareSchemaOf({ args }: CallSite): (text: string) => string {
  const syntax = syntaxOf(optionsOf(args[1], SYNTAX_OPTIONS));
  return (text) => {
    const json = strictJson(text.trim() || 'null', syntax);
    if (json === undefined) {
      throw new SqlError(SqlState.invalidTextRepresentation, 'schema_of_json was given malformed JSON');
    }
    const type = inferType(json);
    return ddlOf(type) ?? (type.kind === 'array' ? 'ARRAY<STRUCT<>>' : 'STRUCT<>');
  };
}

export const fromJsonFunctions = [
  defineScalar({
    name: 'from_json',
    dialect: 'spark',
    doc: `Reads JSON text as a struct, array or map, given as DDL. What does not fit is NULL. The options are ${READ_OPTIONS.join(', ')}.`,
    overloads: [
      preparedOverload([STRING, ANY, OPTIONS], resultType, prepareFromJson, {
        optional: 1,
        acceptsNulls: true,
        schemaParam: 1,
      }),
    ],
    examples: [
      {
        sql: `from_json('{"age": 80, "height": "tall"}', 'age INT, height INT')`,
        result: '{"age": 80, "height": null}',
      },
    ],
  }),
  defineScalar({
    name: 'schema_of_json',
    dialect: 'spark',
    doc: 'The type of JSON text as DDL, for from_json.',
    overloads: [preparedOverload([STRING, OPTIONS], STRING, prepareSchemaOf, { optional: 1 })],
    examples: [
      {
        sql: `schema_of_json('{"tree": "oak", "rings": [1, 2.5]}')`,
        result: 'STRUCT<rings: ARRAY<DOUBLE>, tree: STRING>',
      },
    ],
  }),
];
