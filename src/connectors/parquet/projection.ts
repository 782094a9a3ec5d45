// Matches a table's columns, by name, with those of each of its files.
import { childTypesOf } from '../../columnar/column.js';
import {
  arrayType,
  type DataType,
  type Field,
  mapType,
  type Schema,
  structType,
  typeName,
} from '../../columnar/types.js';
import { SqlError, SqlState } from '../../common/errors.js';
import type { UsedFields } from '../source.js';
import { type FileField, type FileNode, type LeafNode, type Levels, leavesOf } from './layout.js';
import { wideningOf, widerType } from './widening.js';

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

/** For each wanted name, its index among the others, or -1. An exact match wins; each name is used once. */
function matchNames(wanted: readonly { name: string }[], others: readonly { name: string }[]): number[] {
  if (wanted.length === others.length && wanted.every(({ name }, index) => name === others[index].name)) {
    return wanted.map((_, index) => index);
  }
  const matches = wanted.map(() => -1);
  const taken = new Set<number>();
  for (const fold of [(name: string) => name, (name: string) => name.toLowerCase()]) {
    const names = others.map(({ name }) => fold(name));
    for (const [index, { name }] of wanted.entries()) {
      if (matches[index] >= 0) continue;
      const folded = fold(name);
      matches[index] = names.findIndex((other, at) => other === folded && !taken.has(at));
      taken.add(matches[index]);
    }
  }
  return matches;
}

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
    const leaf = canRelabel(node, type) ? { ...node, type } : node;
    if (wideningOf(leaf.type, type)) return { kind: 'leaf', leaf, type };
  }
  throw new SqlError(SqlState.datatypeMismatch, `it holds ${typeName(node.type)}, not ${typeName(type)}`, {
    hint: "Give the column the file's type or a wider one, and cast it in the query.",
  });
}

/** Whether the stored values can simply be taken for the other type: bytes for text, or an instant for UTC's clock. */
function canRelabel({ type: from }: LeafNode, to: DataType): boolean {
  const among = (...kinds: string[]) => kinds.includes(from.kind) && kinds.includes(to.kind);
  return among('string', 'binary') || among('timestamp', 'timestamptz');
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

/** The columns of both, in order of first appearance. */
export function mergeSchemas(known: Schema, added: Schema): Field[] {
  const merged = [...known];
  for (const [index, match] of matchNames(added, known).entries()) {
    const { name, type } = added[index];
    if (match < 0) merged.push({ name, type });
    else merged[match] = { name: known[match].name, type: mergeTypes(name, known[match].type, type) };
  }
  return merged;
}

function mergeTypes(name: string, a: DataType, b: DataType): DataType {
  if (a === b) return a;
  if (a.kind === 'struct' && b.kind === 'struct') return structType(mergeSchemas(a.fields, b.fields));
  if (a.kind === 'array' && b.kind === 'array') return arrayType(mergeTypes(name, a.element, b.element));
  if (a.kind === 'map' && b.kind === 'map') {
    return mapType(mergeTypes(name, a.key, b.key), mergeTypes(name, a.value, b.value));
  }
  const type = widerType(a, b);
  if (type) return type;
  throw new SqlError(
    SqlState.datatypeMismatch,
    `"${name}" is ${typeName(b)} here, but ${typeName(a)} in earlier files`,
  );
}
