// Physical plans in Spark's notation. `*(n)` marks the nodes that are fused into the generated code of stage n.
import { type DataType, type Field, type Schema, structType, typeName } from '../../columnar/types.js';
import { redact } from '../../common/secrets.js';
import type { ScanRequest, UsedFields } from '../../connectors/source.js';
import {
  inputsOf,
  type Join,
  type PartialAggregate,
  type PhysicalNode,
  type PhysicalPlan,
  type Scan,
} from '../physical/physical.js';
import { stageNumbersOf } from '../physical/stage-numbers.js';
import { conjunctsOf, type Expression, type SortKey } from '../plan/expression.js';
import {
  showAggregateCall,
  showExpression,
  showExpressions,
  showGeneratorCall,
  showNamed,
  showSortKey,
  showWindowCall,
} from './expression.js';
import { showJoinType } from './logical.js';
import { showTree } from './tree.js';

/** `noteOn` may give a text to follow a node's own. */
export function explainPhysical(root: PhysicalPlan, noteOn?: (node: PhysicalNode) => string | undefined): string {
  const numbers = stageNumbersOf(root);
  const label = (node: PhysicalNode): string => {
    const note = noteOn?.(node);
    return (numbers.has(node) ? `*(${numbers.get(node)}) ` : '') + describeOperator(node) + (note ? ` (${note})` : '');
  };
  // A common table expression is computed once, so it is drawn once.
  const drawn = new Set<number>();
  const children = (node: PhysicalNode): readonly PhysicalNode[] => {
    if (node.kind !== 'CteScan') return inputsOf(node);
    const isFirst = !drawn.has(node.cteId);
    drawn.add(node.cteId);
    return isFirst ? inputsOf(node) : [];
  };
  return showTree<PhysicalNode>(root, label, children);
}

const list = (expressions: readonly Expression[]): string => `[${showExpressions(expressions)}]`;
const orderOf = (keys: readonly SortKey[]): string => `[${keys.map(showSortKey).join(', ')}]`;

export function describeOperator(node: PhysicalNode): string {
  switch (node.kind) {
    case 'Scan':
      return describeScan(node);
    case 'LocalTableScan':
      return `LocalTableScan ${node.rows.length === 0 ? '<empty>, ' : ''}${list(node.output)}`;
    case 'Range':
      return `Range (${node.start}, ${node.end}, step=${node.step}) ${list(node.output)}`;
    case 'Project':
      return `Project [${node.items.map(showNamed).join(', ')}]`;
    case 'Filter':
      return `Filter ${showExpression(node.condition)}`;
    case 'Expand':
      return `Expand [${node.projections.map(list).join(', ')}], ${list(node.output)}`;
    case 'Generate': {
      const generated = node.output.slice(node.child.output.length);
      return `Generate ${node.generators.map(showGeneratorCall).join(', ')}, ${node.outer}, ${list(generated)}`;
    }
    case 'Join':
      return describeJoin(node);
    case 'PartialAggregate':
      return describeAggregate(node, true);
    case 'FinalAggregate':
      return describeAggregate(node.child.child, false);
    case 'Exchange':
      return `Exchange ${node.keys.length > 0 ? `hashpartitioning(${showExpressions(node.keys)})` : 'SinglePartition'}`;
    case 'Sort':
      if (node.limit === undefined) return `Sort ${orderOf(node.keys)}`;
      return `TakeOrderedAndProject(limit=${node.limit}, orderBy=${orderOf(node.keys)}, output=${list(node.output)})`;
    case 'Window': {
      const limit = node.maxRank === undefined ? '' : `, GroupLimit: ${node.maxRank}`;
      return `Window [${node.calls.map(showWindowCall).join(', ')}], ${list(node.partitionBy)}, ${orderOf(node.orderBy)}${limit}`;
    }
    case 'Limit':
      return `GlobalLimit ${node.count ?? -1}, ${node.offset}`;
    case 'MapBatches':
      return `${node.title} ${list(node.child.output)}, ${list(node.output)}`;
    case 'Union':
      return `Union ${list(node.output)}`;
    case 'CteScan':
    case 'WorkTableScan':
      return `${node.kind} ${node.name} ${list(node.output)}`;
    case 'RecursiveUnion':
      return `RecursiveUnion ${node.distinct ? 'distinct' : 'all'}, ${list(node.output)}`;
  }
}

function describeScan({ name, source, output, request, pushed, keyFilters }: Scan): string {
  const details = [
    `Location: ${source.location}`,
    `PushedFilters: ${list(pushed)}`,
    ...(request.limit === undefined ? [] : [`PushedLimit: ${request.limit}`]),
    ...(keyFilters.length === 0 ? [] : [`RuntimeFilters: ${list(keyFilters.map((filter) => filter.column))}`]),
    `ReadSchema: ${typeName(readTypeOf(source.schema, request))}`,
    ...(source.remoteSql ? [`RemoteSql: ${redact(source.remoteSql(request)).replace(/\s*\n\s*/g, ' ')}`] : []),
  ];
  const title = source.isFiles ? `FileScan ${source.format}` : `Scan ${source.format} ${name}`;
  return `${title} ${list(output)} ${details.join(', ')}`;
}

function readTypeOf(schema: Schema, { columns, fields }: ScanRequest): DataType {
  return structType(columns.map((column, position) => usedPartOf(schema[column], fields?.[position] ?? 'all')));
}

function usedPartOf({ name, type }: Field, used: UsedFields): Field {
  if (used === 'all' || type.kind !== 'struct') return { name, type };
  const fields = type.fields.flatMap((field, index) => (used[index] ? [usedPartOf(field, used[index])] : []));
  return { name, type: structType(fields) };
}

function describeJoin(join: Join): string {
  const buildsLeft = join.buildSide === 'left';
  const keys = [join.keys.map((key) => key.probe), join.keys.map((key) => key.build)].map(list);
  const parts = [
    ...(join.keys.length === 0 ? [] : buildsLeft ? keys.toReversed() : keys),
    showJoinType(join),
    buildsLeft ? 'BuildLeft' : 'BuildRight',
    ...(conjunctsOf(join.residual).length > 0 ? [showExpression(join.residual)] : []),
  ];
  return `${join.keys.length === 0 ? 'BroadcastNestedLoopJoin' : 'BroadcastHashJoin'} ${parts.join(', ')}`;
}

function describeAggregate({ groups, aggregates, output }: PartialAggregate, isPartial: boolean): string {
  const keys = groups.map((group) => (isPartial ? showNamed(group) : showExpression(group.column)));
  const functions = aggregates.map((call) => (isPartial ? 'partial_' : '') + showAggregateCall(call));
  const shownOutput = isPartial ? '' : `, output=${list(output)}`;
  return `HashAggregate(keys=[${keys.join(', ')}], functions=[${functions.join(', ')}]${shownOutput})`;
}
