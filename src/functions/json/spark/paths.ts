// Spark's functions that look into JSON held in a string. Malformed text gives NULL.
import { arrayType, INT, STRING } from '../../../columnar/types.js';
import type { Row } from '../../../columnar/values.js';
import { defineGenerator, defineScalar, overload, preparedOverload } from '../../define.js';
import { remembering } from '../../string/support.js';
import { elementsOf, membersOf } from '../parts.js';
import { compact, plainText, strictJson } from './lenient.js';

const EVERY = Symbol('[*]');
type Step = string | number | typeof EVERY;

/** `bare` leaves a string unquoted, and `flat` gives the elements of arrays in place of the arrays. */
type Style = 'bare' | 'quoted' | 'flat';

const STEP = /\[(\d+)\]|\.([^.[]+)|\['([^']+)'\]|\[\*\]/gy;

const read = (text: string | null): string =>
  (text && strictJson(text, { allowSingleQuotes: true, allowUnquotedControlChars: true })) || 'null';

function parsePath(path: string): Step[] | undefined {
  const matches = [...path.slice(1).matchAll(STEP)];
  if (`$${matches.map(([text]) => text).join('')}` !== path) return undefined;
  return matches.map(([, index, dotted, quoted]) => (index ? Number(index) : (dotted ?? quoted ?? EVERY)));
}

/** The texts that the path gives, which are none if it matches nothing. */
function follow(json: string, path: readonly Step[], style: Style): string[] {
  const [step, ...rest] = path;
  if (typeof step === 'string') {
    const values = (membersOf(json) ?? []).filter(([key, value]) => key === step && value !== 'null');
    return values.map(([, value]) => follow(value, rest, style)).find((found) => found.length > 0) ?? [];
  }
  if (step === undefined && style !== 'flat') return [style === 'bare' ? plainText(json) : compact(json)];
  const elements = elementsOf(json);
  if (step === undefined) return elements?.flatMap((element) => follow(element, [], style)) ?? [compact(json)];
  if (step === EVERY) return followEvery(elements ?? [], rest, style);
  const element = elements?.[step];
  return element === undefined ? [] : follow(element, rest, rest[0] === EVERY ? 'quoted' : style);
}

/** The outermost [*] gives a single match without brackets, and [*][*] flattens. */
function followEvery(elements: readonly string[], rest: readonly Step[], style: Style): string[] {
  const isDouble = rest[0] === EVERY;
  const inner = isDouble || style === 'flat' ? 'flat' : 'quoted';
  const found = elements.map((element) => follow(element, isDouble ? rest.slice(1) : rest, inner));
  const matches = found.filter((texts) => texts.length > 0);
  if (matches.length === 0) return [];
  return matches.length === 1 && !isDouble && style !== 'quoted' ? matches[0] : [`[${matches.flat()}]`];
}

function prepareGet(): (text: string, path: string) => string | null {
  const stepsOf = remembering(parsePath);
  return (text, path) => {
    const json = read(text);
    const steps = stepsOf(path);
    if (!steps || (json === 'null' && text.trim() !== 'null')) return null;
    return follow(json, steps, 'bare')[0] ?? null;
  };
}

function tupleOf(text: string | null, ...keys: (string | null)[]): Row[] {
  const members = new Map<string | null, string>(membersOf(read(text))?.filter(([, value]) => value !== 'null'));
  return [keys.map((key) => (members.has(key) ? plainText(members.get(key) as string) : null))];
}

export const pathFunctions = [
  defineScalar({
    name: 'get_json_object',
    dialect: 'spark',
    doc: "The part of JSON text at a path, which is $ followed by steps such as .name, ['name'], [0] and [*].",
    overloads: [preparedOverload([STRING, STRING], STRING, prepareGet, { infallible: true })],
    examples: [
      { sql: `get_json_object('{"trees": [{"age": 80}, {"age": 45}]}', '$.trees[*].age')`, result: '[80,45]' },
    ],
  }),
  defineGenerator({
    name: 'json_tuple',
    dialect: 'spark',
    doc: 'One row with the values of the given keys of a JSON object, as strings.',
    overloads: [
      {
        params: [STRING, STRING, STRING],
        repeats: 1,
        acceptsNulls: true,
        columns: (args) => args.slice(1).map((_, at) => ({ name: `c${at}`, type: STRING })),
        prepare: () => tupleOf,
      },
    ],
    examples: [{ sql: `json_tuple('{"tree": "oak", "age": 80}', 'age', 'height')`, result: '80 | NULL' }],
  }),
  defineScalar({
    name: 'json_array_length',
    dialect: 'spark',
    doc: 'The number of elements of a JSON array in a string, or NULL for any other text.',
    overloads: [overload([STRING], INT, (text) => elementsOf(read(text))?.length ?? null, { infallible: true })],
    examples: [{ sql: "json_array_length('[5, 6]'), json_array_length('{}')", result: '2 | NULL' }],
  }),
  defineScalar({
    name: 'json_object_keys',
    dialect: 'spark',
    doc: 'The keys of a JSON object in a string as an array, or NULL for any other text.',
    overloads: [
      overload([STRING], arrayType(STRING), (text) => membersOf(read(text))?.map(([key]) => key) ?? null, {
        infallible: true,
      }),
    ],
    examples: [{ sql: `json_object_keys('{"tree": "oak", "age": 80}')`, result: '{tree,age}' }],
  }),
];
