import { syntaxError } from '../lexer/token.js';
import type { FieldDefinition, IntervalUnit, IntervalUnits, TypeName } from '../syntax/index.js';
import { parseComment, parseInteger } from './constants.js';
import type { Cursor } from './cursor.js';
import { isIdentifier, parseLabel } from './names.js';

export const INTERVAL_UNITS: readonly IntervalUnit[] = ['year', 'month', 'day', 'hour', 'minute', 'second'];

/** Longer spellings come before their beginnings. */
const SPELLINGS: readonly (readonly [words: readonly string[], name: string])[] = [
  [['double', 'precision'], 'float8'],
  [['national', 'character', 'varying'], 'varchar'],
  [['national', 'char', 'varying'], 'varchar'],
  [['national', 'character'], 'char'],
  [['national', 'char'], 'char'],
  [['character', 'varying'], 'varchar'],
  [['char', 'varying'], 'varchar'],
  [['nchar', 'varying'], 'varchar'],
  [['nchar'], 'char'],
  [['bit', 'varying'], 'varbit'],
];

export function parseType(p: Cursor): TypeName {
  return p.nested(() => {
    let type = parseElementType(p);
    if (p.accept('array') && !p.at('[')) return { kind: 'ArrayType', element: type, position: type.position };
    while (p.accept('[')) {
      // PostgreSQL ignores a declared length too.
      if (!p.at(']')) parseInteger(p);
      p.expect(']');
      type = { kind: 'ArrayType', element: type, position: type.position };
    }
    return type;
  });
}

function parseElementType(p: Cursor): TypeName {
  const { position } = p;
  if (p.accept('array', '<')) {
    const element = parseType(p);
    p.expectClosingAngle();
    return { kind: 'ArrayType', element, position };
  }
  if (p.accept('map', '<')) {
    const key = parseType(p);
    p.expect(',');
    const value = parseType(p);
    p.expectClosingAngle();
    return { kind: 'MapType', key, value, position };
  }
  if (p.accept('struct', '<>')) return { kind: 'StructType', fields: [], position };
  if (p.accept('struct', '<')) {
    const fields = p.at('>') ? [] : p.list(() => parseField(p));
    p.expectClosingAngle();
    return { kind: 'StructType', fields, position };
  }
  p.accept('pg_catalog', '.');
  if (!p.accept('interval')) return parseNamedType(p, position);
  const units = parseIntervalUnits(p);
  return { kind: 'IntervalType', units, precision: parsePrecision(p), position };
}

function parseNamedType(p: Cursor, position: number): TypeName {
  const quoted = p.token.kind !== 'word';
  let name = SPELLINGS.find(([words]) => p.accept(...words))?.[1];
  if (name === undefined) {
    if (!isIdentifier(p) && !p.at('binary')) throw p.unexpected();
    const parts = [parseLabel(p)];
    while (p.accept('.')) parts.push(parseLabel(p));
    name = parts.map((part) => part.name.toLowerCase()).join('.');
  }
  const modifiers = p.at('(') ? p.parenthesizedList(() => parseInteger(p)) : [];
  if (name === 'timestamp' || name === 'time') {
    if (p.accept('with', 'time', 'zone') || p.accept('with', 'local', 'time', 'zone')) name += 'tz';
    else if (p.accept('without', 'time', 'zone') && name === 'timestamp') name = 'timestamp_ntz';
  }
  return { kind: 'NamedType', name, quoted, modifiers, position };
}

/** Spark's fields may have a colon between name and type. */
export function parseField(p: Cursor): FieldDefinition {
  const name = parseLabel(p);
  p.accept(':');
  const type = parseType(p);
  return { name, type, notNull: p.accept('not', 'null'), comment: parseComment(p) };
}

export function parseIntervalUnits(p: Cursor): IntervalUnits | undefined {
  const { position } = p;
  const from = p.acceptOneOf(...INTERVAL_UNITS);
  if (!from) return undefined;
  if (!p.accept('to')) return { from, to: from };
  const to = p.expectOneOf(...INTERVAL_UNITS);
  const isValid =
    from === 'year' ? to === 'month' : from !== 'month' && INTERVAL_UNITS.indexOf(from) < INTERVAL_UNITS.indexOf(to);
  if (!isValid) throw syntaxError(`an interval cannot run from ${from} to ${to}`, position);
  return { from, to };
}

export function parsePrecision(p: Cursor): number | undefined {
  return p.at('(') ? p.parenthesized(() => parseInteger(p)) : undefined;
}
