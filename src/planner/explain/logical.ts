// Logical plans as text, in Spark's notation.
import { conjunctsOf, type Expression, type Subquery } from '../plan/expression.js';
import { operandsOf } from '../plan/expression-tree.js';
import type { Join, JoinType, LogicalPlan } from '../plan/logical.js';
import { childrenOf, expressionsOf } from '../plan/plan-tree.js';
import {
  showAggregateCall,
  showExpression,
  showExpressions,
  showGeneratorCall,
  showNamed,
  showSortKey,
  showWindowCall,
} from './expression.js';
import { showTree } from './tree.js';

/** The subqueries of a node hang below it, before its inputs and in the order in which its line mentions them. */
export function explainLogical(plan: LogicalPlan): string {
  return showTree<LogicalPlan | Subquery>(plan, labelOf, (node) =>
    node.kind === 'Subquery' ? [node.plan] : [...expressionsOf(node).flatMap(subqueriesIn), ...childrenOf(node)],
  );
}

function subqueriesIn(expression: Expression): Subquery[] {
  const inner = operandsOf(expression).flatMap(subqueriesIn);
  return expression.kind === 'Subquery' ? [expression, ...inner] : inner;
}

const list = <T>(items: readonly T[], show: (item: T) => string): string => `[${items.map(show).join(', ')}]`;
const expressions = (items: readonly Expression[]): string => `[${showExpressions(items)}]`;

function labelOf(node: LogicalPlan | Subquery): string {
  switch (node.kind) {
    case 'Subquery':
      return `Subquery ${node.mode}`;
    case 'Relation':
      return `Relation ${node.name}[${node.output.map(showExpression).join(',')}] ${node.source.format}`;
    case 'LocalRelation':
      if (node.output.length === 0 && node.rows.length === 1) return 'OneRowRelation';
      return `LocalRelation ${node.rows.length === 0 ? '<empty>, ' : ''}${expressions(node.output)}`;
    case 'Range':
      return `Range (${node.start}, ${node.end}, step=${node.step}), ${expressions([node.column])}`;
    case 'Project':
      return `Project ${list(node.items, showNamed)}`;
    case 'Filter':
      return `Filter ${showExpression(node.condition)}`;
    case 'Join':
      return joinLabel(node);
    case 'Aggregate': {
      const calls = list(node.aggregates, (call) => `${showAggregateCall(call)} AS ${showExpression(call.column)}`);
      return `Aggregate ${list(node.groups, showNamed)}, ${calls}`;
    }
    case 'Expand':
      return `Expand ${list(node.projections, expressions)}, ${expressions(node.output)}`;
    case 'Window':
      return `Window ${list(node.calls, showWindowCall)}, ${expressions(node.partitionBy)}, ${list(node.orderBy, showSortKey)}`;
    case 'Generate': {
      const columns = [
        ...node.generators.flatMap((call) => call.columns),
        ...(node.ordinality ? [node.ordinality] : []),
      ];
      return `Generate ${node.generators.map(showGeneratorCall).join(', ')}, ${node.outer}, ${expressions(columns)}`;
    }
    case 'Sort':
      return `Sort ${list(node.keys, showSortKey)}, true`;
    case 'Limit':
      if (node.count === undefined) return `Offset ${node.offset}`;
      return `GlobalLimit ${node.count}${node.offset > 0 ? `, offset=${node.offset}` : ''}`;
    case 'MapBatches':
      return `${node.title} ${expressions(node.args)}, ${expressions(node.output)}`;
    case 'Union':
      return `Union ${expressions(node.output)}`;
    case 'SubqueryAlias':
      return `SubqueryAlias ${node.name}`;
    case 'WithCte':
      return `WithCTE ${node.name}, ${node.cteId}`;
    case 'CteRef':
      return `CTERelationRef ${node.name}, ${node.cteId}, ${expressions(node.output)}`;
    case 'RecursiveUnion':
      return `UnionLoop ${node.cteId}, ${node.distinct ? 'distinct' : 'all'}, ${expressions(node.output)}`;
  }
}

const JOIN_NAMES: Readonly<Record<JoinType, string>> = {
  inner: 'Inner',
  left: 'LeftOuter',
  right: 'RightOuter',
  full: 'FullOuter',
  semi: 'LeftSemi',
  anti: 'LeftAnti',
  single: 'LeftSingle',
  mark: 'ExistenceJoin',
};

/** Spark's name for the kind of join. */
export function showJoinType({ type, mark }: Pick<Join, 'type' | 'mark'>): string {
  if (!mark) return JOIN_NAMES[type];
  return `${JOIN_NAMES[type]}(${showNamed({ column: mark.column, expression: mark.test ?? mark.column })})`;
}

function joinLabel(join: Join): string {
  const isConditional = conjunctsOf(join.condition).length > 0;
  const parts = [join.type === 'inner' && !isConditional ? 'Cross' : showJoinType(join)];
  if (isConditional) parts.push(showExpression(join.condition));
  if (join.buildHint) parts.push(`${join.buildHint}Hint=(strategy=broadcast)`);
  return `${join.lateral ? 'LateralJoin' : 'Join'} ${parts.join(', ')}`;
}
