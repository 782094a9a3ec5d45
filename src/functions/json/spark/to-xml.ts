// Spark's to_xml.
import { type DataType, type Field, STRING } from '../../../columnar/types.js';
import type { MapValue, Row, Value } from '../../../columnar/values.js';
import { type CallSite, defineScalar, preparedOverload } from '../../define.js';
import { anyOf } from '../../signature.js';
import { OPTIONS, optionsOf, TIME_OPTIONS } from './options.js';
import { scalarWriterOf } from './scalars.js';

const WRITE_OPTIONS = ['rowTag', 'attributePrefix', 'valueTag', 'arrayElementName', ...TIME_OPTIONS] as const;
const INDENT = '    ';

interface Member extends Field {
  readonly value: Value;
}

const escapeText = (text: string): string =>
  text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll(']]>', ']]&gt;');
const escapeAttribute = (text: string): string => escapeText(text).replaceAll('"', '&quot;');

function prepare({ args, context }: CallSite): (row: Row) => string {
  const options = optionsOf(args[1], WRITE_OPTIONS);
  const prefix = options.text('attributePrefix') ?? '_';
  const valueTag = options.text('valueTag') ?? '_VALUE';
  const writers = new Map<DataType, (value: Value) => string>();

  function textOf({ type, value }: Omit<Member, 'name'>): string {
    const write = writers.get(type) ?? scalarWriterOf(type, options, context);
    writers.set(type, write);
    return write(value);
  }

  /** An array is as many members of one name, and a NULL is none. */
  function membersOf({ type, value }: Member): Member[] {
    const spread = (member: Member): Member[] => {
      const { name, type, value } = member;
      const members =
        type.kind === 'array'
          ? ((value ?? []) as Row).map((item) => ({ name, type: type.element, value: item }))
          : [member];
      return members.filter((each) => each.value !== null);
    };
    if (type.kind === 'struct') {
      return type.fields.flatMap((field, at) => spread({ ...field, value: (value as Row)[at] }));
    }
    if (type.kind === 'array') return spread({ name: options.text('arrayElementName') ?? 'item', type, value });
    if (type.kind !== 'map') return [{ name: valueTag, type, value }];
    const { keys, values } = value as MapValue;
    return keys.flatMap((key, at) =>
      spread({ name: textOf({ type: type.key, value: key }), type: type.value, value: values[at] }),
    );
  }

  function write(element: Member, indent: string): string {
    let attributes = '';
    const content: string[] = [];
    let hasLines = false;
    for (const member of membersOf(element)) {
      if (member.name === valueTag) {
        content.push(escapeText(textOf(member)));
      } else if (prefix !== '' && member.name.startsWith(prefix)) {
        attributes += ` ${member.name.slice(prefix.length)}="${escapeAttribute(textOf(member))}"`;
      } else {
        content.push(`\n${indent}${INDENT}${write(member, indent + INDENT)}`);
        hasLines = true;
      }
    }
    if (content.length === 0) return `<${element.name}${attributes}/>`;
    return `<${element.name}${attributes}>${content.join('')}${hasLines ? `\n${indent}` : ''}</${element.name}>`;
  }

  return (row) => write({ name: options.text('rowTag') ?? 'ROW', type: args[0].type, value: row }, '');
}

export const toXml = defineScalar({
  name: 'to_xml',
  dialect: 'spark',
  doc: `A struct as an XML element, with fields named as for from_xml. The options are ${WRITE_OPTIONS.join(', ')}.`,
  overloads: [preparedOverload([anyOf('struct'), OPTIONS], STRING, prepare, { optional: 1 })],
  examples: [
    {
      sql: "to_xml(named_struct('_id', 7, '_VALUE', 'oak'), map('rowTag', 'tree'))",
      result: '<tree id="7">oak</tree>',
    },
  ],
});
