// Offers a scan's conditions and limit to its source.
import type { ComparisonOperator, Predicate, TableSource } from '../../connectors/source.js';
import { and, type Compare, conjunctsOf, type Expression } from '../plan/expression.js';
import type { Relation } from '../plan/logical.js';
import { writeCondition } from '../to-sql/query.js';
import { attempt } from '../to-sql/target.js';
import { DATABASE_TARGETS } from '../to-sql/targets/index.js';
import type { KeyFilter, PhysicalPlan, Scan } from './physical.js';

const MIRRORED = { '=': '=', '<>': '<>', '<': '>', '<=': '>=', '>': '<', '>=': '<=' } as const;

export function planScan(
  relation: Relation,
  condition: Expression,
  keyFilters: readonly KeyFilter[],
  limit: number | undefined,
): PhysicalPlan {
  const { name, output } = relation;
  let { source } = relation;
  const filters: Predicate[] = [];
  const pushed: Expression[] = [];
  const remaining: Expression[] = [];
  for (const conjunct of conjunctsOf(condition)) {
    const predicate = toPredicate(conjunct, relation);
    const answer = predicate ? source.pushdown(predicate) : 'none';
    const narrowed = answer === 'exact' ? undefined : narrowInDatabase(source, conjunct, relation);
    if (narrowed) {
      source = narrowed;
      pushed.push(conjunct);
      continue;
    }
    if (predicate && answer !== 'none') {
      filters.push(predicate);
      pushed.push(conjunct);
    }
    if (answer !== 'exact') remaining.push(conjunct);
  }
  const request = {
    columns: relation.sourceColumns,
    fields: relation.usedFields,
    filters,
    limit: remaining.length === 0 ? limit : undefined,
  };
  const scan: Scan = { kind: 'Scan', name, source, output, request, pushed, keyFilters };
  return remaining.length === 0 ? scan : { kind: 'Filter', child: scan, condition: and(remaining), output };
}

/** A SQL database can test more than a predicate can say. */
function narrowInDatabase({ remote }: TableSource, condition: Expression, relation: Relation): TableSource | undefined {
  if (!remote?.allows.filters) return undefined;
  const sql = attempt(() => writeCondition(condition, relation, DATABASE_TARGETS[remote.dialect]));
  return sql === undefined ? undefined : remote.where(sql);
}

function toPredicate(condition: Expression, relation: Relation): Predicate | undefined {
  switch (condition.kind) {
    case 'And':
    case 'Or': {
      const operands = condition.operands.map((operand) => toPredicate(operand, relation));
      if (!operands.every((operand) => operand !== undefined)) return undefined;
      return { kind: condition.kind === 'And' ? 'and' : 'or', operands };
    }
    case 'IsNull':
    case 'IsNotNull': {
      const column = sourceColumnOf(condition.operand, relation);
      return column === undefined ? undefined : { kind: condition.kind === 'IsNull' ? 'isNull' : 'isNotNull', column };
    }
    case 'InList': {
      const column = sourceColumnOf(condition.operand, relation);
      const values = condition.values.filter((value) => value !== null);
      return column === undefined || values.length === 0 ? undefined : { kind: 'in', column, values };
    }
    case 'Compare':
      return comparisonToPredicate(condition, relation);
    default:
      return undefined;
  }
}

function comparisonToPredicate({ operator, left, right }: Compare, relation: Relation): Predicate | undefined {
  if (operator === '<=>') return undefined;
  const [subject, constant] = left.kind === 'Literal' ? [right, left] : [left, right];
  const column = sourceColumnOf(subject, relation);
  if (column === undefined || constant.kind !== 'Literal' || constant.value === null) return undefined;
  const oriented: ComparisonOperator = subject === left ? operator : MIRRORED[operator];
  return { kind: 'compare', column, operator: oriented, value: constant.value };
}

function sourceColumnOf(expression: Expression, relation: Relation): number | undefined {
  if (expression.kind !== 'Column') return undefined;
  return relation.sourceColumns[relation.output.findIndex((column) => column.id === expression.id)];
}
