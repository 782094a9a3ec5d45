// Decides from a row group's statistics whether any of its rows could pass a filter.
import { type DataType, isFloating, type Schema } from '../../columnar/types.js';
import { encodeUtf8 } from '../../columnar/utf8.js';
import type { Value } from '../../columnar/values.js';
import { isHeldAlike } from '../files/widening.js';
import type { ComparisonOperator, Predicate } from '../source.js';
import { type Bound, type Bounds, bytesBound, NO_BOUNDS } from './bounds.js';
import type { RowGroup } from './footer.js';
import type { FileNode } from './layout.js';

/** What is known of one of the table's columns in a row group, in the table's type. */
export function boundsIn(group: RowGroup, node: FileNode | undefined, type: DataType): Bounds {
  if (node === undefined || node.type.kind === 'null') return { ...NO_BOUNDS, nulls: group.rows };
  if (node.kind !== 'leaf') return NO_BOUNDS;
  const bounds = group.bounds[node.chunk];
  const nulls = node.levels.defined === 0 ? 0 : bounds.nulls;
  if (!isHeldAlike(node.type, type)) return { ...NO_BOUNDS, nulls };
  return nulls === bounds.nulls ? bounds : { ...bounds, nulls };
}

/** `nodes` are the file's for each column of the schema. */
export type GroupTest = (group: RowGroup, nodes: readonly (FileNode | undefined)[]) => boolean;

/** A test that is false only when no row of the group can pass. */
export function groupTestOf(filter: Predicate, schema: Schema): GroupTest {
  if ('operands' in filter) {
    const tests = filter.operands.map((operand) => groupTestOf(operand, schema));
    if (filter.kind === 'and') return (group, nodes) => tests.every((test) => test(group, nodes));
    return (group, nodes) => tests.some((test) => test(group, nodes));
  }
  const { type } = schema[filter.column];
  const operator = filter.kind === 'compare' ? filter.operator : '=';
  const values = filter.kind === 'compare' ? [filter.value] : filter.kind === 'in' ? filter.values : [];
  const wanted = values.map(toBound);
  return (group, nodes) => {
    const { min, max, nulls, nans } = boundsIn(group, nodes[filter.column], type);
    if (filter.kind === 'isNull') return nulls !== 0;
    if (nulls === group.rows) return false;
    if (filter.kind === 'isNotNull' || min === undefined || max === undefined) return true;
    // NaN is the greatest number, and bounds leave it out. Only newer writers count it.
    if (isFloating(type) && nans !== 0 && (operator === '>' || operator === '>=' || operator === '<>')) return true;
    return wanted.some((value) => value === undefined || mayHold(min, max, operator, value));
  };
}

function toBound(value: Value): Bound | undefined {
  if (typeof value === 'string') return bytesBound(encodeUtf8(value));
  if (value instanceof Uint8Array) return bytesBound(value);
  if (typeof value === 'boolean') return Number(value);
  return typeof value === 'object' || Number.isNaN(value) ? undefined : value;
}

function mayHold(min: Bound, max: Bound, operator: ComparisonOperator, value: Bound): boolean {
  switch (operator) {
    case '=':
      return min <= value && value <= max;
    case '<>':
      return min < value || value < max;
    case '<':
      return min < value;
    case '<=':
      return min <= value;
    case '>':
      return max > value;
    case '>=':
      return max >= value;
  }
}
