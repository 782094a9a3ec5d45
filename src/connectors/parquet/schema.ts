// Builds the tree of a file's columns from the flat list of SchemaElements in its footer.
import { unsupported } from '../../common/errors.js';
import { corrupt } from './errors.js';
import {
  arrayNode,
  type FileField,
  type FileNode,
  itemLevels,
  type LeafNode,
  type Levels,
  mapNode,
  PHYSICAL_TYPES,
  structNode,
} from './layout.js';
import { type Annotation, annotationOf, readingOf } from './leaf-types.js';
import type { Struct } from './thrift.js';

const OPTIONAL = 1;
const REPEATED = 2;
const MAX_DEPTH = 200;
const WIDTHS = { boolean: 1, int32: 4, int64: 8, int96: 12, float: 4, double: 8, bytes: 8 } as const;

interface Element {
  readonly name: string;
  readonly repetition: number;
  readonly annotation: Annotation | undefined;
  readonly children: readonly Element[];
  readonly leaf?: Omit<LeafNode, 'levels'>;
}

export function readSchema(structs: readonly Struct[]): FileField[] {
  let next = 0;
  let chunk = 0;
  function readElement(depth: number): Element {
    const struct = structs[next++];
    if (struct === undefined || depth > MAX_DEPTH) throw corrupt('its schema is not a tree');
    const name = struct.text(4);
    const repetition = depth === 0 ? 0 : struct.natural(3);
    if (repetition > REPEATED) throw corrupt(`field "${name}" has an unknown repetition`);
    const annotation = annotationOf(struct);
    const children: Element[] = [];
    for (let left = struct.integer(5) ?? 0; left > 0; left--) children.push(readElement(depth + 1));
    const leaf = depth > 0 && children.length === 0 ? readLeaf(struct, annotation, chunk++) : undefined;
    return { name, repetition, annotation, children, leaf };
  }
  const root = readElement(0);
  if (next !== structs.length) throw corrupt('its schema is not a tree');
  return fieldsOf(root, { repetition: 0, exists: 0, defined: 0 });
}

function readLeaf(struct: Struct, annotation: Annotation | undefined, chunk: number): Element['leaf'] {
  const name = struct.text(4);
  if (!struct.has(1)) throw unsupported(`the group "${name}", which has no fields,`);
  const physical = PHYSICAL_TYPES[struct.natural(1)];
  const width = physical === 'fixed' ? struct.natural(2) : WIDTHS[physical];
  const reading = width > 0 ? readingOf(physical, width, annotation) : undefined;
  if (!reading) throw corrupt(`field "${name}" has no valid type`);
  const [type, conversion] = reading;
  const scale = annotation?.kind === 'decimal' ? annotation.scale : 0;
  return { kind: 'leaf', type, chunk, physical, width, conversion, scale, isOrdered: annotation?.kind !== 'unknown' };
}

function fieldsOf(group: Element, levels: Levels): FileField[] {
  return group.children.map((child) => ({ name: child.name, node: nodeOf(child, levels) }));
}

function nodeOf(element: Element, parent: Levels): FileNode {
  // Outside a list or map, a repeated field is a list that cannot be NULL, of items that cannot be either.
  if (element.repetition === REPEATED) return arrayNode(parent, contentOf(element, itemLevels(parent)));
  return contentOf(element, element.repetition === OPTIONAL ? { ...parent, defined: parent.defined + 1 } : parent);
}

/** The node for an element whose own repetition is already counted in `levels`. */
function contentOf(element: Element, levels: Levels): FileNode {
  if (element.leaf) return { ...element.leaf, levels };
  const [repeated] = element.children;
  const kind = element.children.length === 1 && repeated.repetition === REPEATED ? element.annotation?.kind : undefined;
  if (kind !== 'list' && kind !== 'map') return structNode(levels, fieldsOf(element, levels));

  const inner = itemLevels(levels);
  if (kind === 'map' && repeated.children.length === 2) {
    const [key, value] = repeated.children.map((child) => nodeOf(child, inner));
    return mapNode(levels, key, value);
  }
  const item = isItemItself(repeated, element) ? contentOf(repeated, inner) : nodeOf(repeated.children[0], inner);
  return arrayNode(levels, item);
}

/** The format's rules for lists of two levels, where the repeated field is the item and not a wrapper around it. */
function isItemItself(repeated: Element, list: Element): boolean {
  if (repeated.children.length !== 1 || repeated.children[0].repetition === REPEATED) return true;
  return repeated.name === 'array' || repeated.name === `${list.name}_tuple`;
}
