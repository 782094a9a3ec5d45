// regclass and its kin print as names, which only the session knows. So whatever prints them casts them to text first.
import { arrayType, type DataType, type OidType, STRING, structType } from '../../columnar/types.js';
import { wordSet } from '../../common/identifiers.js';

/** They take values of any type, and write them out. */
export const PRINTING_FUNCTIONS = wordSet(`
  concat concat_ws format array_to_string to_json to_jsonb row_to_json array_to_json json_build_array jsonb_build_array
  json_build_object jsonb_build_object json_agg jsonb_agg json_object_agg jsonb_object_agg`);

export function isNamedOid(type: DataType): type is OidType {
  return type.kind === 'oid' && type.alias !== undefined && type.alias !== 'xid';
}

/** The type with text in place of each such OID, at any depth. The same object if it holds none. */
export function withNamesAsText(type: DataType): DataType {
  if (type.kind === 'array') {
    const element = withNamesAsText(type.element);
    return element === type.element ? type : arrayType(element);
  }
  if (type.kind === 'struct') {
    const fields = type.fields.map((field) => ({ ...field, type: withNamesAsText(field.type) }));
    return fields.every((field, index) => field.type === type.fields[index].type) ? type : structType(fields);
  }
  return isNamedOid(type) ? STRING : type;
}
