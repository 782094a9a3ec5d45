// PIVOT as an aggregation with a filter for each value, and UNPIVOT as an Expand.
import { isNumber, STRING } from '../../columnar/types.js';
import { SqlState } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { outputIdsOf, usesAny } from '../plan/columns.js';
import { isConstant } from '../plan/evaluate.js';
import { type AggregateCall, and, compare, type Expression, isNotNull, literal, or, TRUE } from '../plan/expression.js';
import { type LogicalPlan, outputOf } from '../plan/logical.js';
import { columnsUsedBy } from '../plan/plan-tree.js';
import { operandsOfCall, QueryBlock } from './block.js';
import { callAggregate } from './builtins.js';
import { castTo, settle, unify } from './coerce.js';
import { substitute } from './copies.js';
import { filter, nameOutputs, type Output, project } from './plans.js';
import { bindRow, compareRows } from './predicates.js';
import {
  type BoundRelation,
  bindExpression,
  errorAt,
  innerScope,
  locating,
  newColumn,
  type Scope,
  scopeColumns,
} from './scope.js';
import { sparkName } from './spark-names.js';
import { visibleColumns } from './star.js';

export function bindPivot(node: Syntax.Pivot, input: BoundRelation, outer: Scope): BoundRelation {
  const scope = innerScope(outer, input.columns, 'PIVOT');
  const block = new QueryBlock();
  const measures = node.aggregates.map((item) => bindMeasure(item, input, block, scope));
  const keys = node.columns.map((column) => settle(bindExpression(column, scope), scope));
  const groups = nameOutputs(
    input.plan,
    unusedColumns(input, [...keys, ...block.aggregates.flatMap(operandsOfCall)]),
    scope,
  );
  const outputs: Output[] = groups.map(({ column }) => ({ name: column.name, expression: column }));
  const aggregates: AggregateCall[] = [];
  // Where no row has the value, Spark gives NULL for numbers and booleans, even for a count.
  const isNullWithoutRows = measures.every(({ expression: { type } }) => isNumber(type) || type.kind === 'boolean');
  for (const value of node.values) {
    const matches = bindPivotValue(value.expression, keys, scope);
    const copies = new Map(
      block.aggregates.map((call) => {
        const column = newColumn(call.column.name, call.column.type, scope);
        aggregates.push({ ...call, column, filter: and([matches, call.filter ?? TRUE]) });
        return [call.column.id, column];
      }),
    );
    const rows = { ...callAggregate('count', [], scope), filter: matches };
    if (isNullWithoutRows) aggregates.push(rows);
    const prefix = value.alias?.name ?? pivotValueName(value.expression);
    for (const { name, expression } of measures) {
      const { type } = expression;
      const result = substitute(expression, (part) => (part.kind === 'Column' ? copies.get(part.id) : undefined));
      const branches = [{ when: compare('>', rows.column, literal(0, rows.column.type)), result }];
      outputs.push({
        name: measures.length === 1 ? prefix : `${prefix}_${name}`,
        expression: isNullWithoutRows ? { kind: 'Case', branches, otherwise: literal(null, type), type } : result,
      });
    }
  }
  return relationOf(project({ kind: 'Aggregate', child: input.plan, groups, aggregates }, outputs, scope));
}

function bindMeasure(
  { expression: node, alias }: Syntax.SelectItem,
  input: BoundRelation,
  block: QueryBlock,
  scope: Scope,
): Output {
  const expression = bindExpression(node, { ...scope, block, clause: { name: 'PIVOT', aggregates: true } });
  if (usesAny(expression, outputIdsOf(input.plan)) || block.groupingCalls.length > 0) {
    throw errorAt(node, SqlState.groupingError, 'PIVOT needs an aggregate around each column that it uses');
  }
  return { name: alias?.name ?? sparkName(node), expression: settle(expression, scope) };
}

function bindPivotValue(node: Syntax.Expression, keys: readonly Expression[], scope: Scope): Expression {
  const values = bindRow(node, scope);
  if (!values.every(isConstant)) throw errorAt(node, SqlState.syntaxError, 'the values of PIVOT must be constants');
  return locating(node.position, 'unplaced', () => {
    const typed = values.map((value, index) =>
      value.type.kind === 'string' && values.length === keys.length ? castTo(value, keys[index].type, scope) : value,
    );
    return compareRows('<=>', keys, typed, scope);
  });
}

function pivotValueName(node: Syntax.Expression): string {
  if (node.kind === 'Call' && node.name === 'row') return `{${node.args.map(pivotValueName).join(', ')}}`;
  if (node.kind === 'Null') return 'null';
  return node.kind === 'TypedLiteral' ? node.value : sparkName(node);
}

export function bindUnpivot(node: Syntax.Unpivot, input: BoundRelation, outer: Scope): BoundRelation {
  const scope = innerScope(outer, input.columns, 'UNPIVOT');
  const rows = node.groups.map(({ columns }) => {
    if (columns.length === node.valueColumns.length) return columns.map((column) => bindExpression(column, scope));
    throw errorAt(
      columns[0],
      SqlState.syntaxError,
      `each entry of UNPIVOT must have ${node.valueColumns.length} columns`,
    );
  });
  const kept = unusedColumns(input, rows.flat());
  const values = node.valueColumns.map((_, index) => {
    const sources = rows.map((row) => row[index]);
    return unify(sources, 'UNPIVOT', node, scope);
  });
  const valueColumns = node.valueColumns.map(({ name }, index) => newColumn(name, values[index][0].type, scope));
  const output = [
    ...kept.map(({ name, expression }) => newColumn(name, expression.type, scope)),
    newColumn(node.nameColumn.name, STRING, scope),
    ...valueColumns,
  ];
  const projections = node.groups.map(({ columns, alias }, row) => [
    ...kept.map((column) => column.expression),
    literal(alias?.name ?? columns.map(sparkName).join('_'), STRING),
    ...values.map((column) => column[row]),
  ]);
  const plan: LogicalPlan = { kind: 'Expand', child: input.plan, output, projections };
  return relationOf(node.includeNulls ? plan : filter(plan, or(valueColumns.map(isNotNull))));
}

function unusedColumns(input: BoundRelation, expressions: readonly Expression[]): Output[] {
  const used = new Set(expressions.flatMap((expression) => [...columnsUsedBy(expression)]));
  return visibleColumns(input.columns).filter(
    ({ expression }) => ![...columnsUsedBy(expression)].some((id) => used.has(id)),
  );
}

function relationOf(plan: LogicalPlan): BoundRelation {
  return { plan, columns: scopeColumns(outputOf(plan)) };
}
