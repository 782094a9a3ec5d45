// A table of WITH RECURSIVE that reads itself.
import { type DataType, NUMERIC, type Schema, sameType, typeName } from '../../columnar/types.js';
import { SqlState, unsupported } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { type LogicalPlan, outputOf } from '../plan/logical.js';
import { childrenOf } from '../plan/plan-tree.js';
import { renamed } from './plans.js';
import { bindQuery, type CommonTable, errorAt, newColumn, type Scope } from './scope.js';
import { castColumns, combine, commonTypes } from './set-operations.js';

/** How often the step may widen the types of the columns before they count as never settling. */
const MAX_WIDENINGS = 4;

export function readRows(cteId: number, table: Syntax.CommonTable, schema: Schema, scope: Scope): LogicalPlan {
  const { name } = table.name;
  const output = renamed(schema, table.columns, `WITH query "${name}"`).map((field) =>
    newColumn(field.name, field.type, scope),
  );
  return { kind: 'CteRef', cteId, name, output, sourceColumns: output.map((_, index) => index) };
}

export function bindRecursiveUnion(table: Syntax.CommonTable, outer: Scope): LogicalPlan {
  const { name } = table.name;
  const { query } = table;
  const scopeWhere = (read: CommonTable['read']): Scope => ({
    ...outer,
    commonTables: [{ name, read }, ...outer.commonTables],
  });
  const refusing = (message: string): Scope =>
    scopeWhere((position) => {
      throw errorAt({ position }, SqlState.invalidRecursion, message);
    });
  const union = query.body;
  if (union.kind !== 'SetOperation' || union.operator !== 'union') {
    const message = `recursive query "${name}" does not have the form non-recursive-term UNION [ALL] recursive-term`;
    return bindQuery({ ...query, with: undefined }, refusing(message)).plan;
  }
  if (query.orderBy || query.sortBy || query.limit || query.offset) {
    throw unsupported('ORDER BY, LIMIT or OFFSET in a recursive query', { position: query.position });
  }
  const anchorScope = refusing(`recursive reference to query "${name}" must not appear within its non-recursive term`);
  const anchors = union.inputs.slice(0, -1).map((input) => bindQuery(input, anchorScope));
  let anchor = anchors.length === 1 ? anchors[0].plan : combine(union, anchors, outer);
  const cteId = outer.statement.ids.id();
  for (let round = 0; round < MAX_WIDENINGS; round++) {
    const columns = outputOf(anchor);
    let reads = 0;
    const stepScope = scopeWhere((position) => {
      if (++reads === 1) return readRows(cteId, table, columns, outer);
      const message = `recursive reference to query "${name}" must not appear more than once`;
      throw errorAt({ position }, SqlState.invalidRecursion, message);
    });
    const step = bindQuery(union.inputs[union.inputs.length - 1], stepScope);
    if (reads === 0) return combine(union, [{ plan: anchor }, step], outer);
    checkStep(step.plan, cteId, table);
    const common = commonTypes(union, [{ plan: anchor }, step], outer);
    const types = common.map((type, index) => settledType(columns[index].type, type, outer));
    if (types.every((type, index) => sameType(type, columns[index].type))) {
      const output = columns.map((column) => newColumn(column.name, column.type, outer));
      const parts = { anchor, step: castColumns(step.plan, types, outer) };
      return { kind: 'RecursiveUnion', cteId, ...parts, distinct: !union.all, output };
    }
    anchor = castColumns(anchor, types, outer);
  }
  const types = outputOf(anchor).map((column) => typeName(column.type));
  const message = `the types of recursive query "${name}" grow with every round: ${types.join(', ')}`;
  throw errorAt(table.name, SqlState.datatypeMismatch, message, 'Cast the columns of the recursive term.');
}

/** Arithmetic adds digits to a decimal in every round. PostgreSQL's numeric has room for them all. */
function settledType(current: DataType, common: DataType, { dialect }: Scope): DataType {
  return dialect === 'postgres' && common.kind === 'decimal' && !sameType(current, common) ? NUMERIC : common;
}

/** A step must give no rows from no rows, or it would never end. */
function checkStep(plan: LogicalPlan, cteId: number, table: Syntax.CommonTable): void {
  const reads = (node: LogicalPlan): boolean =>
    node.kind === 'CteRef' ? node.cteId === cteId : childrenOf(node).some(reads);
  const refuse = (place: string): never => {
    const message = `recursive reference to query "${table.name.name}" must not appear within ${place}`;
    throw errorAt(table.name, SqlState.invalidRecursion, message);
  };
  const check = (node: LogicalPlan): void => {
    if (node.kind === 'Aggregate' && node.aggregates.length > 0) refuse('an aggregation');
    if (node.kind === 'Join') {
      const isOptional = reads(node.left) ? ['right', 'full'] : ['left', 'full', 'anti'];
      if (isOptional.includes(node.type)) refuse('an outer join or EXCEPT');
    }
    childrenOf(node).filter(reads).forEach(check);
  };
  if (!reads(plan)) refuse('a subquery');
  check(plan);
}
