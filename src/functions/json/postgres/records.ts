// Rows of typed columns from JSON objects.
import { parserOf } from '../../../columnar/text/parse.js';
import type { DataType, Schema, StructType } from '../../../columnar/types.js';
import type { Row, Value } from '../../../columnar/values.js';
import { invalidParameter, SqlError, SqlState } from '../../../common/errors.js';
import { defineGenerator, type FunctionDefinition, type GeneratorOverload } from '../../define.js';
import { anyOf } from '../../signature.js';
import { elementsOf, kindOf, membersOf, scalarText } from '../parts.js';
import { JSON_TYPES, type JsonType } from './support.js';

/** A string is always read as the type's own text, unless the type is JSON. */
function readerOf(type: DataType, timeZone: string): (json: string) => Value {
  const parse = parserOf(type, timeZone);
  const readElement = type.kind === 'array' ? readerOf(type.element, timeZone) : undefined;
  const readFields = type.kind === 'struct' ? recordReaderOf(type.fields, timeZone) : undefined;
  return (json) => {
    if (json === 'null') return null;
    if (type.kind === 'json' || type.kind === 'jsonb') return parse(json);
    if (kindOf(json) === 'string') return parse(scalarText(json) as string);
    if (readFields) return readFields(json);
    if (!readElement) return parse(json);
    const elements = elementsOf(json);
    if (!elements) throw new SqlError(SqlState.invalidTextRepresentation, 'expected JSON array');
    return elements.map(readElement);
  };
}

function recordReaderOf(fields: Schema, timeZone: string): (json: string) => Row {
  const readers = fields.map(({ type }) => readerOf(type, timeZone));
  return (json) => {
    const members = membersOf(json);
    if (!members) throw invalidParameter('a record can be made only from a JSON object');
    const byKey = new Map(members);
    return fields.map(({ name }, index) => readers[index](byKey.get(name) ?? 'null'));
  };
}

/** The analyzer passes the column definition list as a NULL of a struct type. */
function recordsOverload(type: JsonType, objectsOf: (json: string | null) => readonly string[]): GeneratorOverload {
  return {
    params: [type, anyOf('struct')],
    acceptsNulls: true,
    columns: (args) => (args[1].type as StructType).fields,
    prepare: ({ args, context }) => {
      const read = recordReaderOf((args[1].type as StructType).fields, context.timeZone);
      return (json: string | null) => objectsOf(json).map(read);
    },
  };
}

function objectsOfArray(json: string | null): string[] {
  const elements = elementsOf(json ?? '[]');
  if (!elements) throw invalidParameter('a set of records can be made only from a JSON array');
  return elements;
}

export const recordFunctions: readonly FunctionDefinition[] = JSON_TYPES.flatMap((type) => [
  defineGenerator({
    name: `${type.kind}_to_record`,
    doc: 'A row from an object. In FROM, the alias lists the columns with their types, and a missing key gives NULL.',
    overloads: [recordsOverload(type, (json) => [json ?? '{}'])],
    examples: [{ sql: `* FROM ${type.kind}_to_record('{"age": 80}') AS t(tree text, age int)`, result: 'NULL | 80' }],
  }),
  defineGenerator({
    name: `${type.kind}_to_recordset`,
    doc: 'A row for each object of an array. In FROM, the alias lists the columns with their types.',
    overloads: [recordsOverload(type, objectsOfArray)],
    examples: [{ sql: `* FROM ${type.kind}_to_recordset('[{"age": 80}, {"age": 9}]') AS t(age int)`, result: '80\n9' }],
  }),
]);

export const RECORD_FUNCTIONS: ReadonlySet<string> = new Set(recordFunctions.map(({ name }) => name));
