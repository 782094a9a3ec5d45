// Which stages a physical plan has. Running a query and EXPLAIN CODEGEN both ask here, so they see the same code.
import type { PhysicalNode, PhysicalPlan } from '../../planner/physical/physical.js';
import { buildSink, partialAggregateSink, rowsSink, type Sink, sortSink, windowSink } from '../codegen/sinks.js';

/** A plan whose rows are gathered, and where they go. */
export interface Feed {
  readonly plan: PhysicalPlan;
  readonly sink: Sink;
}

export function resultFeed(plan: PhysicalPlan, destination: 'client' | 'table'): Feed {
  return { plan, sink: rowsSink(plan, { destination }) };
}

/** The inputs that a node gathers before it gives rows, or takes from stages of their own. */
export function feedsOf(node: PhysicalNode): Feed[] {
  const rows = (plan: PhysicalPlan, limit?: number): Feed => ({
    plan,
    sink: rowsSink(plan, { destination: 'query', limit }),
  });
  switch (node.kind) {
    case 'Join':
      return [{ plan: node.build, sink: buildSink(node) }];
    case 'FinalAggregate':
      return [{ plan: node.child.child.child, sink: partialAggregateSink(node.child.child) }];
    case 'Sort':
      return [{ plan: node.child, sink: sortSink(node) }];
    case 'Window':
      return [{ plan: node.child.child, sink: windowSink(node) }];
    case 'Limit':
      return [rows(node.child, node.count === undefined ? undefined : node.count + node.offset)];
    case 'MapBatches':
      return [resultFeed(node.child, 'client')];
    case 'CteScan':
      return [rows(node.definition)];
    case 'RecursiveUnion':
      return [rows(node.anchor), rows(node.step)];
    default:
      return [];
  }
}
