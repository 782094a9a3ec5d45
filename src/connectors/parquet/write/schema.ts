// The Parquet type of each SQL type. These are the ones that Spark writes too.

import { type DataType, type DecimalType, type Schema, typeName } from '../../../columnar/types.js';
import { unsupported } from '../../../common/errors.js';
import type { SchemaElement } from './types.js';

export interface Leaf {
  readonly element: SchemaElement;
  readonly path: readonly string[];
}

export interface FileSchema {
  /** The tree in depth-first order, as the footer lists it. */
  readonly elements: SchemaElement[];
  readonly leaves: readonly Leaf[];
}

type LeafType = Omit<SchemaElement, 'name'>;

const LEAF_TYPES: Readonly<Partial<Record<DataType['kind'], LeafType>>> = {
  boolean: { type: 'BOOLEAN' },
  // hyparquet-writer gives the width in the logical type INTEGER a wrong Thrift type, which other readers refuse.
  tinyint: { type: 'INT32', converted_type: 'INT_8' },
  smallint: { type: 'INT32', converted_type: 'INT_16' },
  int: { type: 'INT32' },
  bigint: { type: 'INT64' },
  float: { type: 'FLOAT' },
  double: { type: 'DOUBLE' },
  string: { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } },
  binary: { type: 'BYTE_ARRAY' },
  date: { type: 'INT32', converted_type: 'DATE', logical_type: { type: 'DATE' } },
  // The format asks for the older annotation on local times too, though it means UTC.
  time: {
    type: 'INT64',
    converted_type: 'TIME_MICROS',
    logical_type: { type: 'TIME', isAdjustedToUTC: false, unit: 'MICROS' },
  },
  timestamp: {
    type: 'INT64',
    converted_type: 'TIMESTAMP_MICROS',
    logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: false, unit: 'MICROS' },
  },
  timestamptz: {
    type: 'INT64',
    converted_type: 'TIMESTAMP_MICROS',
    logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: true, unit: 'MICROS' },
  },
};

/** Refuses a type that Parquet cannot hold exactly. The caller must turn such a column into another type. */
export function fileSchemaOf(schema: Schema): FileSchema {
  const elements: SchemaElement[] = [{ name: 'schema', num_children: schema.length }];
  const leaves: Leaf[] = [];
  function add(name: string, type: DataType, parents: readonly string[], isKey = false): void {
    const head = { name, repetition_type: isKey ? 'REQUIRED' : 'OPTIONAL' } as const;
    const path = [...parents, name];
    if (type.kind === 'array') {
      elements.push({ ...head, num_children: 1, converted_type: 'LIST', logical_type: { type: 'LIST' } });
      elements.push({ name: 'list', repetition_type: 'REPEATED', num_children: 1 });
      add('element', type.element, [...path, 'list']);
    } else if (type.kind === 'map') {
      elements.push({ ...head, num_children: 1, converted_type: 'MAP', logical_type: { type: 'MAP' } });
      elements.push({ name: 'key_value', repetition_type: 'REPEATED', num_children: 2 });
      add('key', type.key, [...path, 'key_value'], true);
      add('value', type.value, [...path, 'key_value']);
    } else if (type.kind === 'struct' && type.fields.length > 0) {
      if (new Set(type.fields.map((field) => field.name)).size < type.fields.length) {
        throw unsupported(`writing ${typeName(type)}, whose fields share a name, to Parquet`);
      }
      elements.push({ ...head, num_children: type.fields.length });
      for (const field of type.fields) add(field.name, field.type, path);
    } else {
      const leafType = type.kind === 'decimal' ? decimalTypeOf(type) : LEAF_TYPES[type.kind];
      if (!leafType) throw unsupported(`writing ${typeName(type)} to Parquet`);
      const element = { ...head, ...leafType };
      elements.push(element);
      leaves.push({ element, path });
    }
  }
  for (const { name, type } of schema) add(name, type, []);
  return { elements, leaves };
}

function decimalTypeOf({ precision, scale }: DecimalType): LeafType {
  const decimal = {
    converted_type: 'DECIMAL',
    precision,
    scale,
    logical_type: { type: 'DECIMAL', precision, scale },
  } as const;
  if (precision > 18) return { ...decimal, type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16 };
  return { ...decimal, type: precision > 9 ? 'INT64' : 'INT32' };
}
