// Spark's layouts for `show` and `printSchema`.
import { type DataType, typeName } from '../../columnar/types.js';
import { type Codec, type CodecField, columnsOf, fieldsOf } from '../encoders/codec.js';

const MIN_COLUMN_WIDTH = 3;
/** The East Asian characters that take two places in a terminal. */
const FULL_WIDTH =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe10-\ufe19\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6]/g;
const ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '\f': '\\f', '\v': '\\v' };

const widthOf = (text: string): number => text.length + (text.match(FULL_WIDTH)?.length ?? 0);

/** The first line is the header. With a `truncate` of 0, cells are whole and stand to the left. */
export function drawTable(lines: readonly (readonly string[])[], truncate: number): string {
  const cells = lines.map((line, index) => line.map((text) => cut(escaped(text), index === 0 ? 0 : truncate)));
  const widths = cells[0].map((_, column) =>
    cells.reduce((width, line) => Math.max(width, widthOf(line[column])), MIN_COLUMN_WIDTH),
  );
  const pad = (text: string, column: number): string => {
    const space = ' '.repeat(widths[column] - widthOf(text));
    return truncate > 0 ? space + text : text + space;
  };
  const rule = `+${widths.map((width) => '-'.repeat(width)).join('+')}+`;
  const [header, ...rows] = cells.map((line) => `|${line.map(pad).join('|')}|`);
  return [rule, header, rule, ...rows, rule].join('\n');
}

const escaped = (text: string): string => text.replace(/[\n\r\t\f\v]/g, (character) => ESCAPES[character]);

function cut(text: string, length: number): string {
  if (length === 0 || text.length <= length) return text;
  return length < 4 ? text.slice(0, length) : `${text.slice(0, length - 3)}...`;
}

const TREE_NAMES: Partial<Record<DataType['kind'], string>> = {
  tinyint: 'byte',
  smallint: 'short',
  int: 'integer',
  bigint: 'long',
  array: 'array',
  map: 'map',
  struct: 'struct',
};

export function drawSchema(codec: Codec): string {
  return ['root', ...columnsOf(codec).flatMap((field) => branch(field, ' |', 'nullable'))].join('\n');
}

function branch({ name, codec }: CodecField, prefix: string, nullability?: string): string[] {
  const { type, nullable, children } = codec;
  const note = nullability ? ` (${nullability} = ${nullable})` : '';
  const line = `${prefix}-- ${name}: ${TREE_NAMES[type.kind] ?? typeName(type)}${note}`;
  const inner = `${prefix}    |`;
  switch (type.kind) {
    case 'array':
      return [line, ...branch({ name: 'element', codec: children[0] }, inner, 'containsNull')];
    case 'map': {
      const key = branch({ name: 'key', codec: children[0] }, inner);
      return [line, ...key, ...branch({ name: 'value', codec: children[1] }, inner, 'valueContainsNull')];
    }
    case 'struct':
      return [line, ...fieldsOf(codec).flatMap((field) => branch(field, inner, 'nullable'))];
    default:
      return [line];
  }
}
