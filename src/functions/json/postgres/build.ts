// json and jsonb from SQL values. The text of json has PostgreSQL's spacing, which differs from function to function.
import { type Formatter, jsonFormatterOf } from '../../../columnar/text/format.js';
import { normalizeJsonb } from '../../../columnar/text/json.js';
import { arrayType, BOOLEAN, type DataType, JSON_TEXT } from '../../../columnar/types.js';
import type { Row, Value } from '../../../columnar/values.js';
import { invalidParameter, SqlError, SqlState } from '../../../common/errors.js';
import { appendAll } from '../../aggregate/collect.js';
import { isNested } from '../../cast/rules.js';
import {
  type AggregateOverload,
  type CallSite,
  defineAggregate,
  defineScalar,
  type FunctionDefinition,
  overload,
  preparedOverload,
  type ScalarOverload,
} from '../../define.js';
import { ANY, anyOf } from '../../signature.js';
import { JSON_TYPES, type JsonType, STRINGS } from './support.js';

/** `separator` goes between the outermost parts. */
function writerOf(type: DataType, timeZone: string, separator = ','): Formatter {
  if (type.kind === 'array') {
    const element = writerOf(type.element, timeZone);
    return (value) => (value === null ? 'null' : `[${(value as Row).map(element).join(separator)}]`);
  }
  if (type.kind !== 'struct') return jsonFormatterOf(type, timeZone);
  const keys = type.fields.map((field) => JSON.stringify(field.name));
  const fields = type.fields.map((field) => writerOf(field.type, timeZone));
  const member = (item: Value, at: number): string => `${keys[at]}:${fields[at](item)}`;
  return (value) => (value === null ? 'null' : `{${(value as Row).map(member).join(separator)}}`);
}

const writersOf = ({ args, context }: CallSite): Formatter[] =>
  args.map(({ type }) => writerOf(type, context.timeZone));

const finish = (type: DataType, json: string): string => (type.kind === 'jsonb' ? normalizeJsonb(json) : json);

/** Writes the arguments as keys and values in turn. */
function memberWriterOf(site: CallSite): (pairs: Row) => string[] {
  const writers = writersOf(site);
  const keyAt = (key: Value, at: number): string => {
    const { type } = site.args[at];
    if (key === null) throw invalidParameter('an object key must not be null');
    if (isNested(type) || type.kind === 'json' || type.kind === 'jsonb') {
      throw invalidParameter('key value must be scalar, not array, composite, or json');
    }
    const json = writers[at](key);
    return json[0] === '"' ? json : `"${json}"`;
  };
  return (pairs) => {
    if (pairs.length % 2 !== 0) throw invalidParameter('argument list must have even number of elements');
    return pairs.flatMap((key, at) => (at % 2 === 0 ? `${keyAt(key, at)} : ${writers[at + 1](pairs[at + 1])}` : []));
  };
}

function convert(site: CallSite): (value: Value) => string {
  const [write] = writersOf(site);
  return (value) => finish(site.type, write(value));
}

function convertInLines({ args, context }: CallSite): (value: Value, hasLines?: boolean) => string {
  const [compact, lines] = [',', ',\n '].map((separator) => writerOf(args[0].type, context.timeZone, separator));
  return (value, hasLines) => (hasLines ? lines : compact)(value);
}

function buildArray(site: CallSite): (...values: Value[]) => string {
  const writers = writersOf(site);
  return (...values) => finish(site.type, `[${values.map((value, at) => writers[at](value)).join(', ')}]`);
}

function buildObject(site: CallSite): (...pairs: Value[]) => string {
  const membersOf = memberWriterOf(site);
  return (...pairs) => finish(site.type, `{${membersOf(pairs).join(', ')}}`);
}

function objectOfStrings(type: JsonType, pairs: readonly (Row | null)[]): string {
  const members = pairs.map((pair) => {
    if (pair?.length !== 2 || (pair as readonly unknown[]).includes(undefined)) {
      throw new SqlError(SqlState.arraySubscriptError, 'there must be one value for each key');
    }
    if (pair[0] === null) throw new SqlError(SqlState.nullValueNotAllowed, 'null value not allowed for object key');
    return pair.map((text) => JSON.stringify(text)).join(' : ');
  });
  return finish(type, `{${members.join(', ')}}`);
}

function objectOverloads(type: JsonType): ScalarOverload[] {
  const inTurn = (items: Row): Row[] => items.flatMap((_, at) => (at % 2 === 0 ? [items.slice(at, at + 2)] : []));
  const zipped = (keys: Row, values: Row): Row[] =>
    Array.from({ length: Math.max(keys.length, values.length) }, (_, at) => [keys[at], values[at]]);
  return [
    overload([STRINGS], type, (items) => objectOfStrings(type, inTurn(items))),
    overload([arrayType(STRINGS)], type, (pairs) => objectOfStrings(type, pairs as Row[])),
    overload([STRINGS, STRINGS], type, (keys, values) => objectOfStrings(type, zipped(keys, values))),
  ];
}

/** The state is the pieces of text between the brackets, where the first piece is a separator to drop. */
function gathering(
  type: JsonType,
  arity: number,
  [open, close]: string[],
  piecesOf: (site: CallSite) => (args: Row) => string[],
): AggregateOverload {
  return {
    params: new Array(arity).fill(ANY),
    returns: type,
    acceptsNulls: true,
    orderSensitive: true,
    prepare(site) {
      const pieces = piecesOf(site);
      return {
        create: () => [],
        add: (state: string[], args) => appendAll(state, pieces(args)),
        merge: appendAll,
        finish: (state: string[]) => (state.length === 0 ? null : finish(type, open + state.slice(1).join('') + close)),
      };
    },
  };
}

function elementPieces(site: CallSite): (args: Row) => string[] {
  const [write] = writersOf(site);
  const separator = isNested(site.args[0].type) ? ', \n ' : ', ';
  return ([value]) => [value === null ? ', ' : separator, write(value)];
}

function memberPieces(site: CallSite): (args: Row) => string[] {
  const membersOf = memberWriterOf(site);
  return (pair) => [', ', ...membersOf(pair)];
}

function functionsOfType(type: JsonType): FunctionDefinition[] {
  const { kind } = type;
  const shown = (json: string): string => finish(type, json);
  const trees = "FROM (VALUES ('ash', 25), ('oak', NULL)) AS t(tree, height)";
  return [
    defineScalar({
      name: `to_${kind}`,
      dialect: 'postgres',
      doc: `Any value as ${kind}. A struct or map becomes an object, and a date or time a string.`,
      overloads: [preparedOverload([ANY], type, convert)],
      examples: [{ sql: `to_${kind}(row(1.50, ARRAY['oak']))`, result: shown('{"f1":1.50,"f2":["oak"]}') }],
    }),
    defineScalar({
      name: `${kind}_build_array`,
      doc: 'A JSON array of the arguments, which may differ in type.',
      overloads: [preparedOverload([ANY], type, buildArray, { repeats: 1, acceptsNulls: true })],
      examples: [{ sql: `${kind}_build_array(5, 'oak', NULL)`, result: '[5, "oak", null]' }],
    }),
    defineScalar({
      name: `${kind}_build_object`,
      doc: 'A JSON object from keys and values in turn.',
      overloads: [preparedOverload([ANY], type, buildObject, { repeats: 1, acceptsNulls: true })],
      examples: [
        { sql: `${kind}_build_object('tree', 'oak', 7, true)`, result: shown('{"tree" : "oak", "7" : true}') },
      ],
    }),
    defineScalar({
      name: `${kind}_object`,
      doc: 'A JSON object of strings, from an array of keys and values in turn, an array of pairs, or an array of each.',
      overloads: objectOverloads(type),
      examples: [{ sql: `${kind}_object(ARRAY['tree', 'oak'])`, result: shown('{"tree" : "oak"}') }],
    }),
    defineAggregate({
      name: `${kind}_agg`,
      doc: 'The values as a JSON array, with NULLs.',
      overloads: [gathering(type, 1, ['[', ']'], elementPieces)],
      examples: [{ sql: `${kind}_agg(height ORDER BY tree) ${trees}`, result: '[25, null]' }],
    }),
    defineAggregate({
      name: `${kind}_object_agg`,
      doc: 'The pairs of key and value as a JSON object.',
      overloads: [gathering(type, 2, ['{ ', ' }'], memberPieces)],
      examples: [{ sql: `${kind}_object_agg(tree, height) ${trees}`, result: shown('{ "ash" : 25, "oak" : null }') }],
    }),
  ];
}

export const buildFunctions: readonly FunctionDefinition[] = [
  ...JSON_TYPES.flatMap(functionsOfType),
  defineScalar({
    name: 'row_to_json',
    doc: 'A row as a JSON object, with a line for each member if the second argument is true.',
    overloads: [preparedOverload([anyOf('struct'), BOOLEAN], JSON_TEXT, convertInLines, { optional: 1 })],
    examples: [
      { sql: "row_to_json(t) FROM (VALUES ('oak', 30)) AS t(tree, height)", result: '{"tree":"oak","height":30}' },
    ],
  }),
  defineScalar({
    name: 'array_to_json',
    doc: 'An array as a JSON array, with a line for each element if the second argument is true.',
    overloads: [preparedOverload([anyOf('array'), BOOLEAN], JSON_TEXT, convertInLines, { optional: 1 })],
    examples: [{ sql: 'array_to_json(ARRAY[[5, 6], [7, 8]])', result: '[[5,6],[7,8]]' }],
  }),
];
