// The types that schema_of_json and its kin infer, and their text.
import {
  arrayType,
  BIGINT,
  type DataType,
  DOUBLE,
  decimalType,
  isNumber,
  MAX_PRECISION,
  STRING,
  sameType,
  structType,
  typeName,
} from '../../../columnar/types.js';
import { compareStrings } from '../../../columnar/utf8.js';
import { commonType } from '../../coercion.js';

export function typeOfInteger(text: string): DataType {
  const value = BigInt(text);
  if (BigInt.asIntN(64, value) === value) return BIGINT;
  const digits = String(value).replace('-', '').length;
  return digits > MAX_PRECISION ? DOUBLE : decimalType(digits, 0);
}

/** A struct with the fields in order of name. Fields of one name are merged by `merge`. */
export function sortedStruct(fields: readonly { name: string; type: DataType }[], merge = mergeTypes): DataType {
  const types = new Map<string, DataType>();
  for (const { name, type } of fields) {
    const earlier = types.get(name);
    types.set(name, earlier ? merge(earlier, type) : type);
  }
  return structType([...types].sort(([a], [b]) => compareStrings(a, b)).map(([name, type]) => ({ name, type })));
}

/** The type that holds values of both, which at worst is a string. */
export function mergeTypes(a: DataType, b: DataType): DataType {
  if (b.kind === 'null' || sameType(a, b)) return a;
  if (a.kind === 'null') return b;
  if (a.kind === 'array' && b.kind === 'array') return arrayType(mergeTypes(a.element, b.element));
  if (a.kind === 'struct' && b.kind === 'struct') return sortedStruct([...a.fields, ...b.fields]);
  return (isNumber(a) && isNumber(b) && commonType([a, b], 'spark')) || STRING;
}

/** Where only NULLs were seen the type is STRING. A struct without fields has no text, and is left out. */
export function ddlOf(type: DataType): string | undefined {
  if (type.kind === 'array') {
    const element = ddlOf(type.element);
    return element && `ARRAY<${element}>`;
  }
  if (type.kind !== 'struct') return type.kind === 'null' ? 'STRING' : typeName(type).toUpperCase();
  const fields = type.fields.flatMap(({ name, type }) => {
    const ddl = ddlOf(type);
    const quoted = /^[a-z_]\w*$/i.test(name) ? name : `\`${name.replaceAll('`', '``')}\``;
    return ddl ? `${quoted}: ${ddl}` : [];
  });
  return fields.length > 0 ? `STRUCT<${fields.join(', ')}>` : undefined;
}
