// Matches a table's columns, by name, with those of each of its files.
import { childTypesOf } from '../../columnar/column.js';
import { BIGINT, type DataType, INT, type Schema } from '../../columnar/types.js';
import { matchNames, typeMismatch } from '../files/schemas.js';
import { canRelabel, wideningOf } from '../files/widening.js';
import type { UsedFields } from '../source.js';
import { type FileField, type FileNode, type LeafNode, type Levels, leavesOf } from './layout.js';

/** How to get a column of the table's type from one file. */
export type Projection =
  | { readonly kind: 'missing'; readonly type: DataType }
  | { readonly kind: 'leaf'; readonly leaf: LeafNode; readonly type: DataType }
  | { readonly kind: 'list'; readonly levels: Levels; readonly isMap: boolean; readonly item: Projection }
  | {
      readonly kind: 'struct';
      readonly levels: Levels;
      readonly fields: readonly Projection[];
      /** Read only for its levels, when the file has none of the wanted fields. */
      readonly witness?: LeafNode;
    };

/** The file's node for each of the table's columns. */
export function matchFields(schema: Schema, fields: readonly FileField[]): (FileNode | undefined)[] {
  return matchNames(schema, fields).map((index) => fields[index]?.node);
}

export function project(node: FileNode | undefined, type: DataType, used: UsedFields = 'all'): Projection {
  if (node === undefined) return { kind: 'missing', type };
  const { levels } = node;
  if (node.kind === 'list' && node.type.kind === type.kind) {
    return { kind: 'list', levels, isMap: type.kind === 'map', item: project(node.item, childTypesOf(type)[0]) };
  }
  if (node.kind === 'struct' && type.kind === 'struct') {
    const usedOf = (index: number): UsedFields | undefined => (used === 'all' ? used : used[index]);
    const nodes = matchFields(type.fields, node.fields).map((each, index) => (usedOf(index) ? each : undefined));
    const fields = type.fields.map((field, index) => project(nodes[index], field.type, usedOf(index)));
    return { kind: 'struct', levels, fields, witness: nodes.some(Boolean) ? undefined : leavesOf(node)[0] };
  }
  if (node.kind === 'leaf') {
    const leaf = relabelled(node, type);
    if (wideningOf(leaf.type, type)) return { kind: 'leaf', leaf, type };
  }
  throw typeMismatch(node.type, type);
}

/** The leaf as the wanted type sees it. A schema of the user's may also ask for the number that stores an interval. */
function relabelled(leaf: LeafNode, type: DataType): LeafNode {
  if (canRelabel(leaf.type, type)) return { ...leaf, type };
  if (leaf.conversion !== 'sparkInterval' || type.kind === 'interval') return leaf;
  return { ...leaf, type: leaf.physical === 'int32' ? INT : BIGINT, conversion: 'none' };
}

export function leavesRead(projection: Projection): LeafNode[] {
  switch (projection.kind) {
    case 'missing':
      return [];
    case 'leaf':
      return [projection.leaf];
    case 'list':
      return leavesRead(projection.item);
    case 'struct':
      return projection.witness ? [projection.witness] : projection.fields.flatMap(leavesRead);
  }
}
