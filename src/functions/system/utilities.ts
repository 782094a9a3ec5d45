// Small functions that the catalog queries of clients lean on.
import {
  type ArrayType,
  arrayType,
  BIGINT,
  BOOLEAN,
  type DataType,
  INT,
  NUMERIC,
  OID,
  STRING,
} from '../../columnar/types.js';
import type { Row } from '../../columnar/values.js';
import { COLUMN_NAME_WORDS, RESERVED_WORDS } from '../../common/identifiers.js';
import { defineGenerator, defineScalar, type FunctionDefinition, overload } from '../define.js';
import { arrayOf, T } from '../signature.js';
import { NAME } from './served.js';

const UTF8 = 6;
const SIZE_UNITS = ['bytes', 'kB', 'MB', 'GB', 'TB', 'PB'];
const CHAR: DataType = { kind: 'string', flavor: 'singleByteChar' };

/** The largest unit that leaves at least 10. */
function prettySize(bytes: number): string {
  let unit = 0;
  const inUnit = (): number => Math.round(Math.abs(bytes) / 1024 ** unit);
  while (inUnit() >= 10 * 1024 && unit < SIZE_UNITS.length - 1) unit++;
  return `${bytes < 0 ? '-' : ''}${inUnit()} ${SIZE_UNITS[unit]}`;
}

function* keywords(): Generator<Row> {
  for (const word of RESERVED_WORDS) yield [word, 'R', false, 'reserved', 'requires AS'];
  for (const word of COLUMN_NAME_WORDS) {
    yield [word, 'C', true, 'unreserved (cannot be function or type name)', 'can be bare label'];
  }
}

function optionRow(option: string): Row {
  const at = option.indexOf('=');
  return at < 0 ? [option, null] : [option.slice(0, at), option.slice(at + 1)];
}

export const utilityFunctions: readonly FunctionDefinition[] = [
  defineScalar({
    name: 'pg_size_pretty',
    doc: 'A number of bytes in a unit that suits it.',
    overloads: [
      overload([BIGINT], STRING, (bytes) => prettySize(Number(bytes))),
      overload([NUMERIC], STRING, ({ unscaled, scale }) => prettySize(Number(unscaled) / 10 ** scale)),
    ],
    examples: [{ sql: 'pg_size_pretty(10239::bigint), pg_size_pretty(5e7::bigint)', result: '10239 bytes | 48 MB' }],
  }),
  defineScalar({
    name: 'pg_encoding_to_char',
    doc: 'The name of the encoding with this number. Only UTF8 is known.',
    overloads: [overload([INT], NAME, (number) => (number === UTF8 ? 'UTF8' : ''))],
    examples: [{ sql: 'pg_encoding_to_char(6)', result: 'UTF8' }],
  }),
  defineScalar({
    name: 'pg_char_to_encoding',
    doc: 'The number of the encoding with this name, or -1. Only UTF8 is known.',
    overloads: [overload([NAME], INT, (name) => (/^(utf-?8|unicode)$/i.test(name) ? UTF8 : -1))],
    examples: [{ sql: "pg_char_to_encoding('UTF8')", result: '6' }],
  }),
  defineScalar({
    name: 'pg_client_encoding',
    aliases: ['getdatabaseencoding'],
    doc: 'UTF8, the encoding of all text.',
    overloads: [overload([], NAME, () => 'UTF8')],
    examples: [{ sql: 'pg_client_encoding()', result: 'UTF8' }],
  }),
  defineGenerator({
    name: 'pg_get_keywords',
    doc: 'The words that have to be quoted as names.',
    overloads: [
      {
        params: [],
        columns: () => [
          { name: 'word', type: STRING },
          { name: 'catcode', type: CHAR },
          { name: 'barelabel', type: BOOLEAN },
          { name: 'catdesc', type: STRING },
          { name: 'baredesc', type: STRING },
        ],
        prepare: () => keywords,
      },
    ],
    examples: [{ sql: "catcode FROM pg_get_keywords() WHERE word = 'select'", result: 'R' }],
  }),
  defineGenerator({
    name: '_pg_expandarray',
    doc: 'Each element as x, with its position as n.',
    overloads: [
      {
        params: [arrayOf(T)],
        columns: ([array]) => [
          { name: 'x', type: (array.type as ArrayType).element },
          { name: 'n', type: INT },
        ],
        prepare: () => (array: Row) => array.map((element, index) => [element, index + 1]),
      },
    ],
    examples: [{ sql: '* FROM information_schema._pg_expandarray(ARRAY[7, 8])', result: '7 | 1\n8 | 2' }],
  }),
  defineGenerator({
    name: 'pg_options_to_table',
    doc: 'Options of the form name=value as rows.',
    overloads: [
      {
        params: [arrayType(STRING)],
        columns: () => [
          { name: 'option_name', type: STRING },
          { name: 'option_value', type: STRING },
        ],
        prepare: () => (options: readonly (string | null)[]) => options.filter((item) => item !== null).map(optionRow),
      },
    ],
    examples: [{ sql: "* FROM pg_options_to_table('{a=1}')", result: 'a | 1' }],
  }),
  defineGenerator({
    name: 'aclexplode',
    doc: 'No rows: every access list in pg_catalog is NULL.',
    overloads: [
      {
        params: [arrayType(STRING)],
        columns: () => [
          { name: 'grantor', type: OID },
          { name: 'grantee', type: OID },
          { name: 'privilege_type', type: STRING },
          { name: 'is_grantable', type: BOOLEAN },
        ],
        prepare: () => () => [],
      },
    ],
    examples: [{ sql: 'count(*) FROM pg_namespace, aclexplode(nspacl)', result: '0' }],
  }),
];
