// Turns a file's schema into SQL types, as Spark maps them, and into the functions that decode their values.
import { arrayType, BIGINT, DOUBLE, mapType, NULL, STRING, structType } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { SqlError, unsupported } from '../../common/errors.js';
import { corrupt } from '../files/errors.js';
import type { Decoder } from './decoder.js';
import { type Annotations, type AvroType, annotated, fixedType, PRIMITIVES } from './scalars.js';

type Declaration = string | readonly Declaration[] | Definition;

interface Definition extends Annotations {
  readonly type: Declaration;
  readonly name: string;
  readonly namespace?: string;
  readonly fields: readonly { readonly name: string; readonly type: Declaration }[];
  readonly symbols: readonly string[];
  readonly items: Declaration;
  readonly values: Declaration;
  readonly size: number;
}

export interface AvroField extends AvroType {
  readonly name: string;
}

type Compiled = AvroType & { readonly fields?: readonly AvroField[] };

/** Items that take no bytes could otherwise be claimed in any number. */
const MAX_EMPTY_ITEMS = 1 << 20;

/** A file of anything but records has one column, `value`. */
export function compileSchema(json: string, hasLegacyCalendar: boolean): readonly AvroField[] {
  try {
    const top = new Compiler(hasLegacyCalendar).compile(JSON.parse(json), '');
    return top.fields ?? [{ ...top, name: 'value' }];
  } catch (error) {
    // The declarations are taken on trust, so one of the wrong shape ends as a TypeError.
    throw error instanceof SqlError ? error : corrupt('its schema is damaged');
  }
}

class Compiler {
  /** By full name. A type whose definition has not ended yet is undefined. */
  private readonly named = new Map<string, Compiled | undefined>();

  constructor(private readonly hasLegacyCalendar: boolean) {}

  compile(declaration: Declaration, namespace: string): Compiled {
    if (typeof declaration === 'string') return PRIMITIVES.get(declaration) ?? this.lookUp(declaration, namespace);
    if (!('type' in declaration)) return unionOf(declaration.map((branch) => this.compile(branch, namespace)));
    switch (declaration.type) {
      case 'array':
        return arrayOf(this.compile(declaration.items, namespace));
      case 'map':
        return mapOf(this.compile(declaration.values, namespace));
      case 'record':
      case 'error':
      case 'enum':
      case 'fixed':
        return this.define(declaration, namespace);
      default:
        return annotated(this.compile(declaration.type, namespace), declaration, this.hasLegacyCalendar);
    }
  }

  private lookUp(name: string, namespace: string): Compiled {
    const fullName = [fullNameOf(name, namespace), name].find((each) => this.named.has(each));
    if (fullName === undefined) throw corrupt(`its schema has the unknown type "${name}"`);
    const type = this.named.get(fullName);
    if (!type) throw unsupported(`the recursive type "${name}"`);
    return type;
  }

  private define(definition: Definition, enclosing: string): Compiled {
    const fullName = fullNameOf(definition.name, definition.namespace ?? enclosing);
    this.named.set(fullName, undefined);
    const type = this.compileNamed(definition, fullName.slice(0, Math.max(fullName.lastIndexOf('.'), 0)));
    this.named.set(fullName, type);
    return type;
  }

  private compileNamed(definition: Definition, namespace: string): Compiled {
    if (definition.type === 'enum') return enumOf(definition.symbols.map(String));
    if (definition.type === 'fixed') {
      if (!Number.isInteger(definition.size) || definition.size < 0) throw corrupt('its schema is damaged');
      return annotated(fixedType(definition.size), definition, false);
    }
    return recordOf(
      definition.fields.map(({ name, type }) => ({ ...this.compile(type, namespace), name: name.toString() })),
    );
  }
}

function fullNameOf(name: string, namespace: string): string {
  return name.includes('.') || namespace === '' ? name : `${namespace}.${name}`;
}

function choose<T>(choices: readonly T[], decoder: Decoder): T {
  const index = decoder.natural();
  if (index < choices.length) return choices[index];
  throw corrupt('the index of a union or an enum is damaged');
}

function enumOf(symbols: readonly string[]): AvroType {
  return { type: STRING, read: (decoder) => choose(symbols, decoder), skip: (decoder) => decoder.natural() };
}

function recordOf(fields: readonly AvroField[]): Compiled {
  return {
    fields,
    type: structType(fields.map(({ name, type }) => ({ name, type }))),
    read: (decoder) => fields.map((field) => field.read(decoder)),
    skip(decoder) {
      for (const field of fields) field.skip(decoder);
    },
  };
}

function forEachItem(decoder: Decoder, visit: () => void): void {
  for (let count = decoder.itemCount(); count > 0; count = decoder.itemCount()) {
    if (count > decoder.left + MAX_EMPTY_ITEMS) throw corrupt('the length of an array or map is damaged');
    for (let index = 0; index < count; index++) visit();
  }
}

function arrayOf(item: AvroType): AvroType {
  return {
    type: arrayType(item.type),
    read(decoder) {
      const items: Value[] = [];
      forEachItem(decoder, () => items.push(item.read(decoder)));
      return items;
    },
    skip: (decoder) => forEachItem(decoder, () => item.skip(decoder)),
  };
}

function mapOf(value: AvroType): AvroType {
  const key = PRIMITIVES.get('string') as AvroType;
  return {
    type: mapType(STRING, value.type),
    read(decoder) {
      const map: { keys: Value[]; values: Value[] } = { keys: [], values: [] };
      forEachItem(decoder, () => {
        map.keys.push(key.read(decoder));
        map.values.push(value.read(decoder));
      });
      return map;
    },
    skip: (decoder) =>
      forEachItem(decoder, () => {
        key.skip(decoder);
        value.skip(decoder);
      }),
  };
}

/** Numbers of two widths become the wider. Any other mixture becomes a struct with a member for each branch. */
function unionOf(branches: readonly AvroType[]): AvroType {
  const skip = (decoder: Decoder): void => choose(branches, decoder).skip(decoder);
  const members = branches.filter(({ type }) => type !== NULL);
  const kinds = members.map(({ type }) => type.kind).sort();
  const wider = { 'bigint,int': BIGINT, 'double,float': DOUBLE }[kinds.join()];
  if (members.length <= 1 || wider) {
    const type = wider ?? members.at(0)?.type ?? NULL;
    return { type, read: (decoder) => choose(branches, decoder).read(decoder), skip };
  }
  const places = branches.map((branch) => members.indexOf(branch));
  return {
    type: structType(members.map(({ type }, index) => ({ name: `member${index}`, type }))),
    read(decoder) {
      const place = choose(places, decoder);
      return place < 0 ? null : members.map((member, index) => (index === place ? member.read(decoder) : null));
    },
    skip,
  };
}
