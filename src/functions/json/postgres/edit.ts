// Changed copies of JSON values.
import { formatJsonb, type JsonValue, normalizeJsonb, parseJson } from '../../../columnar/text/json.js';
import { BOOLEAN, INT, JSON_TEXT, JSONB, STRING } from '../../../columnar/types.js';
import type { Row } from '../../../columnar/values.js';
import { invalidParameter, SqlError, SqlState } from '../../../common/errors.js';
import { defineScalar, overload } from '../../define.js';
import { TOTAL } from '../../traits.js';
import { elementsOf, kindOf, membersOf, unquote } from '../parts.js';
import { indexOf, type Path, STRINGS } from './support.js';

type Container = JsonValue[] | Map<string, JsonValue>;

/** What to do at the last step of a path. `index` counts from the start, and may lie outside the array. */
interface Edit {
  readonly verb: string;
  inObject(object: Map<string, JsonValue>, key: string): void;
  inArray(array: JsonValue[], index: number): void;
}

const isContainer = (value: JsonValue | undefined): value is Container => value instanceof Map || Array.isArray(value);

function containerOf(json: string, verb: string): Container {
  const value = parseJson(json);
  if (!isContainer(value)) throw invalidParameter(`cannot ${verb} scalar`);
  return value;
}

function indexIn(array: readonly JsonValue[], step: string, position: number): number {
  const index = indexOf(step);
  if (index !== undefined) return index < 0 ? array.length + index : index;
  throw new SqlError(
    SqlState.invalidTextRepresentation,
    `path element at position ${position} is not an integer: "${step}"`,
  );
}

/** A path that leads nowhere changes nothing. */
function editAt(json: string, path: Row, edit: Edit): string {
  const root = containerOf(json, edit.verb);
  let part: JsonValue | undefined = root;
  for (const [at, step] of (path as Path).entries()) {
    if (part === undefined) break;
    if (step === null) throw new SqlError(SqlState.nullValueNotAllowed, `path element at position ${at + 1} is null`);
    if (!isContainer(part)) break;
    if (at < path.length - 1) part = part instanceof Map ? part.get(step) : part[indexIn(part, step, at + 1)];
    else if (part instanceof Map) edit.inObject(part, step);
    else edit.inArray(part, indexIn(part, step, at + 1));
  }
  return formatJsonb(root);
}

const isEmpty = (json: string): boolean => json === '[]' || json === '{}';

function setAt(json: string, path: Row, replacement: string, creates = true): string {
  if (!creates && isEmpty(json)) return json;
  const value = parseJson(replacement);
  return editAt(json, path, {
    verb: 'set path in',
    inObject(object, key) {
      if (creates || object.has(key)) object.set(key, value);
    },
    inArray(array, index) {
      if (index in array) array[index] = value;
      else if (creates) array.splice(Math.max(0, index), 0, value);
    },
  });
}

function insertAt(json: string, path: Row, addition: string, after = false): string {
  const value = parseJson(addition);
  return editAt(json, path, {
    verb: 'set path in',
    inObject(object, key) {
      if (object.has(key)) throw invalidParameter('cannot replace existing key');
      object.set(key, value);
    },
    inArray: (array, index) => array.splice(Math.max(0, index + Number(after)), 0, value),
  });
}

const DELETION: Edit = {
  verb: 'delete path in',
  inObject: (object, key) => object.delete(key),
  inArray: (array, index) => index >= 0 && array.splice(index, 1),
};

const deleteAt = (json: string, path: Row): string => (isEmpty(json) ? json : editAt(json, path, DELETION));

function deleteKeys(json: string, keys: Row): string {
  const value = containerOf(json, 'delete from');
  const isKept = (key: JsonValue): boolean => typeof key !== 'string' || !keys.includes(key);
  return formatJsonb(value instanceof Map ? new Map([...value].filter(([key]) => isKept(key))) : value.filter(isKept));
}

function deleteIndex(json: string, index: number): string {
  if (kindOf(json) === 'object') throw invalidParameter('cannot delete from object using integer index');
  return editAt(json, [String(index)], { ...DELETION, verb: 'delete from' });
}

function concatenate(left: string, right: string): string {
  const a = parseJson(left);
  const b = parseJson(right);
  return formatJsonb(a instanceof Map && b instanceof Map ? new Map([...a, ...b]) : [a, b].flat());
}

function stripNulls(json: string): string {
  const members = membersOf(json)?.filter(([, value]) => value !== 'null');
  if (members) return `{${members.map(([key, value]) => `${JSON.stringify(key)}:${stripNulls(value)}`)}}`;
  const elements = elementsOf(json);
  if (elements) return `[${elements.map(stripNulls)}]`;
  return kindOf(json) === 'string' ? JSON.stringify(unquote(json.trim())) : json.trim();
}

function pretty(json: string, indent = ''): string {
  const inner = `${indent}    `;
  const lines =
    membersOf(json)?.map(([key, value]) => `${JSON.stringify(key)}: ${pretty(value, inner)}`) ??
    elementsOf(json)?.map((element) => pretty(element, inner));
  return lines ? `${json[0]}${lines.map((line) => `\n${inner}${line}`)}\n${indent}${json.at(-1)}` : json;
}

export const editFunctions = [
  defineScalar({
    name: '||',
    doc: "Merges two jsonb objects, where the right one's members win. Other values are joined as arrays.",
    overloads: [overload([JSONB, JSONB], JSONB, concatenate, TOTAL)],
    examples: [
      { sql: `'{"a": 1, "b": 2}'::jsonb || '{"b": 3}', '[1]'::jsonb || '2'`, result: '{"a": 1, "b": 3} | [1, 2]' },
    ],
  }),
  defineScalar({
    name: '-',
    doc: 'A jsonb value without a key or string element, without several, or without the element at an index.',
    overloads: [
      overload([JSONB, STRING], JSONB, (json, key) => deleteKeys(json, [key])),
      overload([JSONB, STRINGS], JSONB, deleteKeys),
      overload([JSONB, INT], JSONB, deleteIndex),
    ],
    examples: [{ sql: `'{"a": 1, "b": 2}'::jsonb - 'a', '[5, 6]'::jsonb - -1`, result: '{"b": 2} | [5]' }],
  }),
  defineScalar({
    name: '#-',
    doc: 'A jsonb value without the part at a path.',
    overloads: [overload([JSONB, STRINGS], JSONB, deleteAt)],
    examples: [{ sql: `'{"a": [5, 6]}'::jsonb #- '{a,0}'`, result: '{"a": [6]}' }],
  }),
  defineScalar({
    name: 'jsonb_set',
    doc: 'Replaces the part at a path. If only the last step is missing the part is added, unless the fourth argument is false.',
    overloads: [
      overload([JSONB, STRINGS, JSONB, BOOLEAN], JSONB, setAt, {
        optional: 1,
        paramNames: ['jsonb_in', 'path', 'replacement', 'create_if_missing'],
      }),
    ],
    examples: [{ sql: `jsonb_set('{"a": [5]}', '{a,0}', 'true')`, result: '{"a": [true]}' }],
  }),
  defineScalar({
    name: 'jsonb_insert',
    doc: 'Adds a new member, or an element before the one at a path, or after it if the fourth argument is true.',
    overloads: [
      overload([JSONB, STRINGS, JSONB, BOOLEAN], JSONB, insertAt, {
        optional: 1,
        paramNames: ['jsonb_in', 'path', 'replacement', 'insert_after'],
      }),
    ],
    examples: [{ sql: `jsonb_insert('[5, 7]', '{1}', '6')`, result: '[5, 6, 7]' }],
  }),
  defineScalar({
    name: 'json_strip_nulls',
    doc: 'Removes the members whose value is null, at every depth. Arrays keep their nulls.',
    overloads: [overload([JSON_TEXT], JSON_TEXT, stripNulls, TOTAL)],
    examples: [{ sql: `json_strip_nulls('{"a": null, "b": [null]}')`, result: '{"b":[null]}' }],
  }),
  defineScalar({
    name: 'jsonb_strip_nulls',
    doc: 'Removes the members whose value is null, at every depth. Arrays keep their nulls.',
    overloads: [overload([JSONB], JSONB, (json) => normalizeJsonb(stripNulls(json)), TOTAL)],
    examples: [{ sql: `jsonb_strip_nulls('{"a": null, "b": [null]}')`, result: '{"b": [null]}' }],
  }),
  defineScalar({
    name: 'jsonb_pretty',
    doc: 'A jsonb value as indented text.',
    overloads: [overload([JSONB], STRING, (json) => pretty(json), TOTAL)],
    examples: [{ sql: `jsonb_pretty('[5]')`, result: '[\n    5\n]' }],
  }),
];
