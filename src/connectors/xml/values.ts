// From the parts of a row to values of the table's types. Each reader throws SqlError for what does not fit.
import type { DataType, Field, MapType, Schema } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { misfit, shorten } from '../text/errors.js';
import { textClassifier } from '../text/kinds.js';
import { inferredParser, textParser } from '../text/values.js';
import { hasMembers, membersOf, type Part, textOf, toXml } from './element.js';
import type { XmlTable } from './rows.js';

type Members = ReadonlyMap<string, readonly Part[]>;
type PartReader = (part: Part) => Value;

/** How Spark writes bytes. */
const HEX_LIST = /^\[((?:[0-9a-f]{2} ?)*)\]$/i;

/** Reads a field from the members of its element. */
export function fieldReader({ name, type }: Field, table: XmlTable): (members: Members) => Value {
  const read = partReader(type.kind === 'array' ? type.element : type, table);
  const ignoresCase = !table.isInferred && table.settings.dialect === 'postgres';
  const isSame = (other: string): boolean => other.toLowerCase() === name.toLowerCase();
  return (members) => {
    const parts = members.get(name) ?? (ignoresCase ? [...members].find(([other]) => isSame(other))?.[1] : undefined);
    if (!parts) return null;
    if (type.kind === 'array') return parts.map(read);
    // Spark keeps the last, and loses the others.
    if (parts.length > 1 && (table.isInferred || table.settings.dialect === 'postgres')) {
      throw misfit(`<${name}>, which repeats,`, type);
    }
    return read(parts[parts.length - 1]);
  };
}

/** An inferred schema must have a field for everything. A declared one picks what it wants. */
export function namesChecker(fields: Schema, table: XmlTable): (members: Members) => void {
  const names = new Set(fields.map((field) => field.name));
  return (members) => {
    for (const name of table.isInferred ? members.keys() : []) {
      if (!names.has(name))
        throw new SqlError(SqlState.invalidTextRepresentation, `"${name}" is not among the columns`);
    }
  };
}

function partReader(type: DataType, table: XmlTable): PartReader {
  const { syntax } = table;
  switch (type.kind) {
    case 'struct': {
      const readers = type.fields.map((field) => fieldReader(field, table));
      const checkNames = namesChecker(type.fields, table);
      return (part) => {
        if (syntax.nullValue !== undefined && !hasMembers(part, syntax) && textOf(part, syntax) === null) return null;
        const members = membersOf(part, syntax);
        checkNames(members);
        return readers.map((read) => read(members));
      };
    }
    case 'array': {
      // An array inside an array has no name to repeat, so Spark writes its items as children.
      const read = partReader(type.element, table);
      return (part) => [...membersOf(part, syntax).values()].flat().map(read);
    }
    case 'map':
      return mapReader(type, table);
    default:
      return scalarReader(type, table);
  }
}

function mapReader(type: MapType, table: XmlTable): PartReader {
  const readKey = textParser(type.key, table.settings);
  const readValue = fieldReader({ name: 'value', type: type.value }, table);
  return (part) => {
    const members = membersOf(part, table.syntax);
    const values = [...members.values()].map((parts) => readValue(new Map([['value', parts]])));
    return { keys: [...members.keys()].map(readKey), values };
  };
}

function scalarReader(type: DataType, { syntax, settings, isInferred }: XmlTable): PartReader {
  const isText = type.kind === 'string';
  const parse =
    isInferred && !isText ? inferredParser(type, settings, textClassifier(settings)) : textParser(type, settings);
  return (part) => {
    if (isInferred && hasMembers(part, syntax)) throw misfit(shorten(toXml(part)), type);
    const text = textOf(part, syntax);
    if (text === null) return null;
    if (isText) return parse(text);
    const hex = type.kind === 'binary' ? HEX_LIST.exec(text)?.[1] : undefined;
    if (hex !== undefined) return Buffer.from(hex.replaceAll(' ', ''), 'hex');
    return text.trim() === '' ? null : parse(text.trim());
  };
}
