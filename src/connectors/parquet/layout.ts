// How a file stores its columns. All of it is plain data, since splits carry it to the workers.
import { arrayType, type DataType, mapType, structType } from '../../columnar/types.js';

export const PHYSICAL_TYPES = ['boolean', 'int32', 'int64', 'int96', 'float', 'double', 'bytes', 'fixed'] as const;
export type PhysicalType = (typeof PHYSICAL_TYPES)[number];

/** What must be done to a stored value to get a value of the column's type. */
export type Conversion =
  'none' | 'unsigned' | 'millis' | 'nanos' | 'bigEndian' | 'float16' | 'uuid' | 'interval' | 'sparkInterval' | 'null';

/**
 * Nesting and NULLs are stored as two levels for each entry of a leaf. A node has a row for each entry whose
 * repetition level is at most `repetition` and whose definition level is at least `exists`.
 */
export interface Levels {
  readonly repetition: number;
  readonly exists: number;
  /** From this definition level on, the row is not NULL. */
  readonly defined: number;
}

interface NodeBase {
  readonly type: DataType;
  readonly levels: Levels;
}

export interface LeafNode extends NodeBase {
  readonly kind: 'leaf';
  /** Which of a row group's chunks holds it. */
  readonly chunk: number;
  readonly physical: PhysicalType;
  /** Bytes in one decoded slot. A boolean takes one, and a byte array the 8 of its span. */
  readonly width: number;
  readonly conversion: Conversion;
  /** Of a decimal, or 0. */
  readonly scale: number;
  /** False under a logical type that is not known here, since its bounds may follow any order. */
  readonly isOrdered: boolean;
  /** Written by Spark in the Julian calendar before 1582. */
  readonly legacyCalendar?: boolean;
}

/** An array, or a map, whose item is a struct of key and value. */
export interface ListNode extends NodeBase {
  readonly kind: 'list';
  readonly item: FileNode;
}

export interface StructNode extends NodeBase {
  readonly kind: 'struct';
  readonly fields: readonly FileField[];
}

export type FileNode = LeafNode | ListNode | StructNode;

export interface FileField {
  readonly name: string;
  readonly node: FileNode;
}

/** One leaf's pages in one row group. */
export interface Chunk {
  readonly start: number;
  readonly length: number;
  /** An estimate, on which nothing but the sharing of work may depend. */
  readonly uncompressedLength: number;
  readonly codec: number;
  /** Values and NULLs in all of its pages. */
  readonly entries: number;
}

export function leavesOf(node: FileNode): LeafNode[] {
  if (node.kind === 'leaf') return [node];
  return node.kind === 'list' ? leavesOf(node.item) : node.fields.flatMap((field) => leavesOf(field.node));
}

/** The levels inside a list or map. */
export function itemLevels(list: Levels): Levels {
  return { repetition: list.repetition + 1, exists: list.defined + 1, defined: list.defined + 1 };
}

export function arrayNode(levels: Levels, item: FileNode): FileNode {
  return { kind: 'list', type: arrayType(item.type), levels, item };
}

export function mapNode(levels: Levels, key: FileNode, value: FileNode): FileNode {
  const item = structNode(itemLevels(levels), [
    { name: 'key', node: key },
    { name: 'value', node: value },
  ]);
  return { kind: 'list', type: mapType(key.type, value.type), levels, item };
}

export function structNode(levels: Levels, fields: readonly FileField[]): FileNode {
  const type = structType(fields.map(({ name, node }) => ({ name, type: node.type })));
  return { kind: 'struct', type, levels, fields };
}
