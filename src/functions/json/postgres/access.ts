// Reading parts of json and jsonb.
import { type DataType, INT, JSONB, STRING } from '../../../columnar/types.js';
import type { Row } from '../../../columnar/values.js';
import { invalidParameter } from '../../../common/errors.js';
import { defineGenerator, defineScalar, type FunctionDefinition, overload, type ScalarOverload } from '../../define.js';
import { TOTAL } from '../../traits.js';
import { elementsOf, kindOf, type Member, memberAt, membersOf, scalarText } from '../parts.js';
import { indexOf, JSON_TYPES, type JsonType, type Path, STRINGS } from './support.js';

/** How a part is handed back: as JSON, or as text. */
interface Form {
  readonly suffix: '' | '_text';
  readonly doc: string;
  typeOf(type: JsonType): DataType;
  convert(json: string | undefined): string | null;
}

const AS_JSON: Form = { suffix: '', doc: 'as JSON', typeOf: (type) => type, convert: (json) => json ?? null };
const AS_TEXT: Form = {
  suffix: '_text',
  doc: 'as text',
  typeOf: () => STRING,
  convert: (json) => scalarText(json ?? 'null'),
};

/** To an index, a jsonb scalar is an array of one element. */
function elementAt(type: JsonType, json: string, index: number): string | undefined {
  const isScalar = type === JSONB && kindOf(json) !== 'object';
  return (elementsOf(json) ?? (isScalar ? [json] : [])).at(index);
}

function partAt(json: string, path: Path): string | undefined {
  let part: string | undefined = json.trim();
  for (const step of path) {
    if (step === null || part === undefined) return undefined;
    const index = indexOf(step);
    part = memberAt(part, step) ?? (index === undefined ? undefined : elementsOf(part)?.at(index));
  }
  return part;
}

function byKeyOrIndex({ typeOf, convert }: Form): ScalarOverload[] {
  return JSON_TYPES.flatMap((type) => [
    overload([type, STRING], typeOf(type), (json, key) => convert(memberAt(json, key)), TOTAL),
    overload([type, INT], typeOf(type), (json, index) => convert(elementAt(type, json, index)), TOTAL),
  ]);
}

function byPath({ typeOf, convert }: Form): ScalarOverload[] {
  return JSON_TYPES.map((type) =>
    overload([type, STRINGS], typeOf(type), (json, path) => convert(partAt(json, path as Path)), TOTAL),
  );
}

function requireElements(json: string, name: string): string[] {
  const elements = elementsOf(json);
  if (!elements) throw invalidParameter(`cannot call ${name} on a non-array`);
  return elements;
}

function requireMembers(json: string, name: string): Member[] {
  const members = membersOf(json);
  if (!members) throw invalidParameter(`cannot call ${name} on a non-object`);
  return members;
}

function functionsOfForm(type: JsonType, { suffix, doc, typeOf, convert }: Form): FunctionDefinition[] {
  const [extract, each, elements] = ['extract_path', 'each', 'array_elements'].map(
    (name) => `${type.kind}_${name}${suffix}`,
  );
  const value = { name: 'value', type: typeOf(type) };
  const shown = convert('"oak"');
  return [
    defineScalar({
      name: extract,
      doc: `The part at a path of keys and indexes, ${doc}.`,
      overloads: [
        overload([type, STRING, STRING], value.type, (json, ...path) => convert(partAt(json, path)), {
          ...TOTAL,
          repeats: 1,
        }),
      ],
      examples: [{ sql: `${extract}('{"trees": ["oak"]}', 'trees', '0')`, result: `${shown}` }],
    }),
    defineGenerator({
      name: each,
      doc: `A row for each member of an object: its key, and its value ${doc}.`,
      overloads: [
        {
          params: [type],
          columns: () => [{ name: 'key', type: STRING }, value],
          prepare: () => (json: string) => requireMembers(json, each).map(([key, part]): Row => [key, convert(part)]),
        },
      ],
      examples: [{ sql: `* FROM ${each}('{"tree": "oak"}')`, result: `tree | ${shown}` }],
    }),
    defineGenerator({
      name: elements,
      doc: `A row for each element of an array, ${doc}.`,
      overloads: [
        {
          params: [type],
          columns: () => [value],
          prepare: () => (json: string) => requireElements(json, elements).map((part): Row => [convert(part)]),
        },
      ],
      examples: [{ sql: `${elements}('["oak", 1.50]')`, result: `${shown}\n1.50` }],
    }),
  ];
}

function functionsOfType(type: JsonType): FunctionDefinition[] {
  const [typeOf, length, keys] = ['typeof', 'array_length', 'object_keys'].map((name) => `${type.kind}_${name}`);
  return [
    ...functionsOfForm(type, AS_JSON),
    ...functionsOfForm(type, AS_TEXT),
    defineScalar({
      name: typeOf,
      doc: 'The kind of a JSON value: object, array, string, number, boolean or null.',
      overloads: [overload([type], STRING, kindOf, TOTAL)],
      examples: [{ sql: `${typeOf}('-1.5')`, result: 'number' }],
    }),
    defineScalar({
      name: length,
      dialect: 'postgres',
      doc: 'The number of elements of a JSON array.',
      overloads: [overload([type], INT, (json) => requireElements(json, length).length)],
      examples: [{ sql: `${length}('[1, [2, 3]]')`, result: '2' }],
    }),
    defineGenerator({
      name: keys,
      dialect: 'postgres',
      doc: 'A row for each key of an object.',
      overloads: [
        {
          params: [type],
          columns: () => [{ name: keys, type: STRING }],
          prepare: () => (json: string) => requireMembers(json, keys).map(([key]): Row => [key]),
        },
      ],
      examples: [{ sql: `${keys}('{"a": 1, "b": {"c": 2}}')`, result: 'a\nb' }],
    }),
  ];
}

export const accessFunctions: readonly FunctionDefinition[] = [
  defineScalar({
    name: '->',
    doc: "An object's member or an array's element, as JSON. Indexes count from 0, or from the end if negative.",
    overloads: byKeyOrIndex(AS_JSON),
    examples: [{ sql: `'{"trees": ["oak", "ash"]}'::jsonb -> 'trees' -> -1`, result: '"ash"' }],
  }),
  defineScalar({
    name: '->>',
    doc: "An object's member or an array's element, as text.",
    overloads: byKeyOrIndex(AS_TEXT),
    examples: [{ sql: `'{"tree": "oak"}'::json ->> 'tree'`, result: 'oak' }],
  }),
  defineScalar({
    name: '#>',
    doc: 'The part at a path of keys and indexes, as JSON.',
    overloads: byPath(AS_JSON),
    examples: [{ sql: `'{"trees": ["oak"]}'::jsonb #> '{trees,0}'`, result: '"oak"' }],
  }),
  defineScalar({
    name: '#>>',
    doc: 'The part at a path of keys and indexes, as text.',
    overloads: byPath(AS_TEXT),
    examples: [{ sql: `'{"trees": ["oak"]}'::jsonb #>> '{trees,0}'`, result: 'oak' }],
  }),
  defineScalar({
    name: 'subscript',
    doc: 'Written x[i]. A member or element of a jsonb value.',
    overloads: [STRING, INT].map((step) =>
      overload([JSONB, step], JSONB, (json, key) => partAt(json, [String(key)]) ?? null, TOTAL),
    ),
    examples: [{ sql: `('{"trees": ["oak"]}'::jsonb)['trees'][0]`, result: '"oak"' }],
  }),
  ...JSON_TYPES.flatMap(functionsOfType),
];
