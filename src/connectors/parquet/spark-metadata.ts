// Applies what Spark notes in a footer: which numbers are intervals, and which calendar its dates are in.
import {
  dependsOnCalendar,
  type LegacyCalendar,
  legacyCalendarOf,
  type NoteOf,
  storedIntervalType,
} from '../files/spark-values.js';
import { arrayNode, type FileField, type FileNode, type LeafNode, mapNode, structNode } from './layout.js';

/** Spark's JSON for a type. That of a leaf is just its name. */
interface SparkType {
  readonly fields?: readonly { readonly name: string; readonly type: SparkType }[];
  readonly elementType?: SparkType;
  readonly keyType?: SparkType;
  readonly valueType?: SparkType;
}

export function withSparkMetadata(fields: FileField[], noteOf: NoteOf): FileField[] {
  const legacy = legacyCalendarOf(noteOf);
  const schema = schemaWithIntervals(noteOf('org.apache.spark.sql.parquet.row.metadata') ?? '');
  return schema || legacy.int96 || legacy.others ? reviseFields(fields, schema, legacy) : fields;
}

function schemaWithIntervals(json: string): SparkType | undefined {
  try {
    return json.includes('"interval ') ? JSON.parse(json) : undefined;
  } catch {
    // Spark too falls back on the file's own schema.
    return undefined;
  }
}

function reviseFields(fields: readonly FileField[], type: SparkType | undefined, legacy: LegacyCalendar): FileField[] {
  const noted = Array.isArray(type?.fields) ? type.fields : [];
  const types = new Map<string, SparkType>(noted.map((field) => [field?.name, field?.type]));
  return fields.map(({ name, node }) => ({ name, node: revise(node, types.get(name), legacy) }));
}

function revise(node: FileNode, type: SparkType | undefined, legacy: LegacyCalendar): FileNode {
  if (node.kind === 'leaf') return reviseLeaf(node, type, legacy);
  if (node.kind === 'struct') return structNode(node.levels, reviseFields(node.fields, type, legacy));
  const { levels, item } = node;
  if (node.type.kind !== 'map' || item.kind !== 'struct')
    return arrayNode(levels, revise(item, type?.elementType, legacy));
  const [key, value] = item.fields.map((field) => field.node);
  return mapNode(levels, revise(key, type?.keyType, legacy), revise(value, type?.valueType, legacy));
}

function reviseLeaf(leaf: LeafNode, type: SparkType | undefined, legacy: LegacyCalendar): LeafNode {
  const interval = leaf.conversion === 'none' ? storedIntervalType(type, leaf.type) : undefined;
  if (interval) return { ...leaf, type: interval, conversion: 'sparkInterval' };
  const isLegacy = leaf.physical === 'int96' ? legacy.int96 : legacy.others;
  return { ...leaf, legacyCalendar: isLegacy && dependsOnCalendar(leaf.type) };
}
