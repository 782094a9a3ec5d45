// Typed values from XML text, and the type that the text suggests. An attribute is a field with a prefix.
import type { Element } from '@xmldom/xmldom';
import { arrayType, BIGINT, type DataType, NULL, STRING, type StructType, typeName } from '../../../columnar/types.js';
import type { Value } from '../../../columnar/values.js';
import { SqlError, SqlState, unsupported } from '../../../common/errors.js';
import { type CallSite, defineScalar, type FunctionContext, preparedOverload } from '../../define.js';
import { loadXmldom } from '../../libraries.js';
import { ANY, type Argument } from '../../signature.js';
import { malformedHandlerOf, OPTIONS, type Options, optionsOf, TIME_OPTIONS } from './options.js';
import { scalarInferrerOf, scalarReaderOf } from './scalars.js';
import { ddlOf, mergeTypes, sortedStruct } from './schema.js';

const READ_OPTIONS = ['attributePrefix', 'valueTag', 'excludeAttribute', ...TIME_OPTIONS, 'mode'] as const;
type ReadOptions = Options<(typeof READ_OPTIONS)[number]>;

/** An element, or the text of an attribute or of an element's own content. */
type Part = Element | string;

interface Reading {
  readonly options: ReadOptions;
  readonly context: FunctionContext;
  onMalformed(text: string): void;
}

/** The parser reads nothing but the string: no external entities, and no DTD. */
function rootOf(xml: string): Element | undefined {
  const { DOMParser, onWarningStopParsing, ParseError } = loadXmldom();
  try {
    return (
      new DOMParser({ onError: onWarningStopParsing }).parseFromString(xml, 'text/xml').documentElement ?? undefined
    );
  } catch (error) {
    if (error instanceof ParseError) return undefined;
    throw error;
  }
}

const hasChildren = (element: Element): boolean =>
  [...element.childNodes].some((node) => node.nodeType === node.ELEMENT_NODE);

/** What is in a part, by the name of the field that takes it. */
function fieldsOf(part: Part, options: ReadOptions): Map<string, Part[]> {
  const valueTag = options.text('valueTag') ?? '_VALUE';
  if (typeof part === 'string') return new Map([[valueTag, [part]]]);
  const fields = new Map<string, Part[]>();
  const add = (name: string, inner: Part): void => {
    if (!fields.get(name)?.push(inner)) fields.set(name, [inner]);
  };
  const prefix = options.text('attributePrefix') ?? '_';
  if (!options.flag('excludeAttribute')) for (const { name, value } of part.attributes) add(prefix + name, value);
  for (const node of part.childNodes) {
    const isText = node.nodeType === node.TEXT_NODE || node.nodeType === node.CDATA_SECTION_NODE;
    if (node.nodeType === node.ELEMENT_NODE) add(node.nodeName, node as Element);
    else if (isText && node.nodeValue?.trim()) add(valueTag, node.nodeValue);
  }
  return fields;
}

function textOf(part: Part): string {
  if (typeof part === 'string') return part.trim();
  return (hasChildren(part) ? [...part.childNodes].join('') : (part.textContent ?? '')).trim();
}

/** Reads the parts that share a name. An array takes them all, and any other type the last. */
function fieldReaderOf(type: DataType, reading: Reading): (parts: readonly Part[]) => Value {
  const read = readerOf(type.kind === 'array' ? type.element : type, reading);
  return (parts) => (type.kind === 'array' ? parts.map(read) : read(parts[parts.length - 1]));
}

function readerOf(type: DataType, reading: Reading): (part: Part) => Value {
  const { options, context, onMalformed } = reading;
  if (type.kind === 'struct') {
    const readers = type.fields.map((field) => fieldReaderOf(field.type, reading));
    return (part) => {
      const fields = fieldsOf(part, options);
      return type.fields.map(({ name }, at) => (fields.has(name) ? readers[at](fields.get(name) as Part[]) : null));
    };
  }
  if (type.kind === 'map' && type.key.kind === 'string') {
    const read = fieldReaderOf(type.value, reading);
    return (part) => {
      const fields = fieldsOf(part, options);
      return { keys: [...fields.keys()], values: [...fields.values()].map(read) };
    };
  }
  if (type.kind === 'array' || type.kind === 'map') throw unsupported(`reading ${typeName(type)} at this place in XML`);
  const read = scalarReaderOf(type, options, context);
  return (part) => {
    const text = textOf(part);
    const value = text === '' && type.kind !== 'string' ? null : read(text);
    if (value === undefined) onMalformed(text);
    return value ?? null;
  };
}

function resultType([, { type }, options]: readonly Argument[]): DataType {
  malformedHandlerOf(optionsOf(options, READ_OPTIONS));
  if (type.kind === 'struct') return type;
  throw new SqlError(SqlState.datatypeMismatch, `from_xml gives a struct, not ${typeName(type)}`);
}

function prepareFromXml({ args, type, context }: CallSite): (xml: string | null) => Value {
  const options = optionsOf(args[2], READ_OPTIONS);
  const onMalformed = malformedHandlerOf(options);
  const read = readerOf(type, { options, context, onMalformed });
  return (xml) => {
    if (xml === null) return null;
    const root = rootOf(xml);
    if (root) return read(root);
    onMalformed(xml);
    return (type as StructType).fields.map(() => null);
  };
}

function prepareSchemaOf({ args, context }: CallSite): (xml: string) => string {
  const options = optionsOf(args[1], READ_OPTIONS);
  const scalarTypeOf = scalarInferrerOf(BIGINT, options, context);
  const valueTag = options.text('valueTag') ?? '_VALUE';

  /** One element may be repeated where another is not, and be bare text where another has attributes. */
  function merge(a: DataType, b: DataType): DataType {
    const elementOf = (type: DataType): DataType => (type.kind === 'array' ? type.element : type);
    const fieldsIn = (type: DataType): StructType['fields'] =>
      type.kind === 'struct' ? type.fields : type.kind === 'null' ? [] : [{ name: valueTag, type }];
    if (a.kind === 'array' || b.kind === 'array') return arrayType(merge(elementOf(a), elementOf(b)));
    return a.kind === 'struct' || b.kind === 'struct'
      ? sortedStruct([...fieldsIn(a), ...fieldsIn(b)], merge)
      : mergeTypes(a, b);
  }

  function structOf(element: Part): DataType {
    const fields = [...fieldsOf(element, options)].map(([name, parts]) => {
      const type = parts.map(typeOf).reduce(merge);
      return { name, type: parts.length > 1 ? arrayType(type) : type };
    });
    return sortedStruct(fields);
  }

  function typeOf(part: Part): DataType {
    if ([...fieldsOf(part, options).keys()].some((name) => name !== valueTag)) return structOf(part);
    return textOf(part) === '' ? NULL : scalarTypeOf(textOf(part));
  }

  return (xml) => {
    const root = rootOf(xml);
    if (!root) throw new SqlError(SqlState.invalidXmlDocument, 'schema_of_xml was given malformed XML');
    return ddlOf(structOf(root)) ?? 'STRUCT<>';
  };
}

export const fromXmlFunctions = [
  defineScalar({
    name: 'from_xml',
    dialect: 'spark',
    doc: `Reads an XML element as a struct, given as DDL. An attribute a is the field _a, and the element's own text is _VALUE. The options are ${READ_OPTIONS.join(', ')}.`,
    overloads: [
      preparedOverload([STRING, ANY, OPTIONS], resultType, prepareFromXml, {
        optional: 1,
        acceptsNulls: true,
        schemaParam: 1,
      }),
    ],
    examples: [
      {
        sql: `from_xml('<tree id="7"><ring>1</ring><ring>2</ring></tree>', '_id INT, ring ARRAY<INT>')`,
        result: '{"_id": 7, "ring": [1, 2]}',
      },
    ],
  }),
  defineScalar({
    name: 'schema_of_xml',
    dialect: 'spark',
    doc: 'The type of an XML element as DDL, for from_xml.',
    overloads: [preparedOverload([STRING, OPTIONS], STRING, prepareSchemaOf, { optional: 1 })],
    examples: [
      { sql: `schema_of_xml('<tree id="7"><kind>oak</kind></tree>')`, result: 'STRUCT<_id: BIGINT, kind: STRING>' },
    ],
  }),
];
