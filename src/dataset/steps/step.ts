// The steps of a Dataset's plan. Each binds its inputs, and then usually a small query over them.
import type { Dialect } from '../../common/dialect.js';
import type { Step } from '../../planner/analyzer/dataset.js';
import { project } from '../../planner/analyzer/plans.js';
import { type BoundRelation, bindQuery, type Scope, type ScopeColumn } from '../../planner/analyzer/scope.js';
import { ParsedExpressionPrinter } from '../../planner/explain/parsed-expression.js';
import { sameColumns } from '../../planner/plan/columns.js';
import { type LogicalPlan, outputOf } from '../../planner/plan/logical.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { bound, identifier, position, STAR } from '../columns/syntax.js';

export type { Step };

export interface StepSpec {
  readonly label: string | Syntax.Query | ((printer: ParsedExpressionPrinter) => string);
  readonly inputs?: readonly Step[];
  readonly dialect?: Dialect;
  readonly uses?: unknown;
  readonly open?: Step['open'];
  /** The columns of each input, and of the result, are exactly those of its plan. */
  bind(inputs: readonly BoundRelation[], scope: Scope, self: Step): BoundRelation;
}

export function makeStep({ label, inputs = [], dialect = 'spark', uses, open, bind }: StepSpec): Step {
  const step: Step = {
    kind: 'DatasetStep',
    position,
    inputs,
    dialect,
    uses,
    open,
    label: () => (typeof label === 'function' ? label(new ParsedExpressionPrinter()) : label),
    bind(outer) {
      const scope = { ...outer, dialect };
      const relations = inputs.map((input) => input.bind(scope));
      const { plan, columns } = bind(relations, scope, step);
      return { plan, columns: columns.map((column) => ({ ...column, steps: [step, ...(column.steps ?? [])] })) };
    },
  };
  return step;
}

/** Stands in FROM for an input that is bound already. */
export function fromItem(relation: BoundRelation): Step {
  return {
    kind: 'DatasetStep',
    position,
    inputs: [],
    dialect: 'spark',
    uses: undefined,
    label: () => '',
    bind: () => relation,
  };
}

export type SelectClauses = Partial<Omit<Syntax.Select, 'kind' | 'position' | 'from'>>;
export type QueryClauses = Pick<Syntax.Query, 'orderBy' | 'limit' | 'offset'>;

export function select(from: Syntax.FromItem, clauses: SelectClauses = {}): Syntax.Select {
  return { kind: 'Select', items: [{ expression: STAR }], from: [from], position, ...clauses };
}

export function queryOf(body: Syntax.QueryBody, clauses: QueryClauses = {}): Syntax.Query {
  return { kind: 'Query', body, position, ...clauses };
}

export function bindBody(body: Syntax.QueryBody, inputs: readonly BoundRelation[], scope: Scope): BoundRelation {
  return relationOver(withoutIdleProject(bindQuery(body, scope).plan), inputs);
}

export function bindSelect(input: BoundRelation, clauses: SelectClauses, scope: Scope): BoundRelation {
  return bindBody(select(fromItem(input), clauses), [input], scope);
}

export function bindProject(
  input: BoundRelation,
  outputs: readonly Pick<ScopeColumn, 'name' | 'expression'>[],
  scope: Scope,
): BoundRelation {
  return relationOver(withoutIdleProject(project(input.plan, outputs, scope)), [input]);
}

/** A column that passes through keeps its alias and its history, unlike one of a subquery. */
export function relationOver(plan: LogicalPlan, inputs: readonly BoundRelation[] = []): BoundRelation {
  const before = new Map(inputs.flatMap(({ columns }) => columns).map((column) => [column.expression, column]));
  const columns = outputOf(plan).map((expression) => {
    const { table = [], steps } = before.get(expression) ?? {};
    return { name: expression.name, table, steps, expression };
  });
  return { plan, columns };
}

function withoutIdleProject(plan: LogicalPlan): LogicalPlan {
  return plan.kind === 'Project' && sameColumns(outputOf(plan), outputOf(plan.child)) ? plan.child : plan;
}

/** Reaches the column even if another has its name. */
export const nodeOf = ({ expression, name }: ScopeColumn): Syntax.Expression => bound(expression, name);

export function itemOf(column: ScopeColumn, expression = nodeOf(column)): Syntax.SelectItem {
  return { expression, alias: identifier(column.name) };
}
