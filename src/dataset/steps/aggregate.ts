// Grouping, pivoting and summary statistics.
import { rowsOf } from '../../columnar/read.js';
import { DOUBLE, isNumber, STRING } from '../../columnar/types.js';
import { SqlError, SqlState } from '../../common/errors.js';
import type { MemorySource } from '../../connectors/memory/source.js';
import type { BoundRelation, Scope, ScopeColumn } from '../../planner/analyzer/scope.js';
import { literal } from '../../planner/plan/expression.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { bound, call, cast, identifier, literalOf, position, STAR } from '../columns/syntax.js';
import { onlyField } from '../encoders/conform.js';
import { cellFormatterOf } from '../output/cells.js';
import type { Runtime } from '../runtime.js';
import { distinctStep, limitStep, projectStep, sortStep } from './relational.js';
import { bindBody, bindProject, bindSelect, fromItem, makeStep, nodeOf, type Step, select } from './step.js';

export interface Grouping {
  readonly kind: 'GroupBy' | 'Rollup' | 'Cube';
  readonly keys: readonly Syntax.SelectItem[];
}

export interface Pivoting {
  readonly column: Syntax.Expression;
  /** The column's own values if absent. */
  readonly values?: readonly Syntax.SelectItem[];
}

const MAX_PIVOT_VALUES = 10_000;

export function bindAggregate(
  input: BoundRelation,
  { kind, keys }: Grouping,
  aggregates: readonly Syntax.SelectItem[],
  scope: Scope,
): BoundRelation {
  const sets = keys.map(
    ({ expression }): Syntax.GroupingSet => ({ kind: 'GroupingSet', expressions: [expression], position }),
  );
  const elements = kind === 'GroupBy' ? sets : [{ kind, sets, position }];
  const whole: Syntax.GroupingSet = { kind: 'GroupingSet', expressions: [], position };
  const groupBy = { elements: keys.length > 0 ? elements : [whole], position };
  return bindSelect(input, { items: [...keys, ...aggregates], groupBy }, scope);
}

export function aggregateStep(input: Step, grouping: Grouping, aggregates: readonly Syntax.SelectItem[]): Step {
  const { kind, keys } = grouping;
  return makeStep({
    label(e) {
      const groups = e.list(keys.map((key) => key.expression));
      const items = [...keys, ...aggregates].map((item) => e.item(item)).join(', ');
      return `'Aggregate [${kind === 'GroupBy' ? groups : `${kind.toLowerCase()}(${groups})`}], [${items}]`;
    },
    inputs: [input],
    uses: [keys, aggregates],
    bind: ([relation], scope) => bindAggregate(relation, grouping, aggregates, scope),
  });
}

export function pivotStep(
  runtime: Runtime,
  input: Step,
  { keys }: Grouping,
  { column, values }: Pivoting,
  aggregates: readonly Syntax.SelectItem[],
): Step {
  return makeStep({
    label: (e) => `'Pivot ${e.show(column)}, [${aggregates.map((item) => e.item(item)).join(', ')}]`,
    inputs: [input],
    uses: [keys, column, values, aggregates],
    open: values ? undefined : (context) => runtime.store(distinctValuesStep(input, column), context),
    bind([relation], scope, self) {
      // PIVOT groups by the columns that `*` shows. So the input's own are hidden, and copies of the keys are shown.
      const width = relation.columns.length;
      const copies = keys.map(({ expression }, index) => ({ expression, alias: identifier(`key ${index}`) }));
      const extended = bindSelect(relation, { items: [{ expression: STAR }, ...copies] }, scope);
      const columns = extended.columns.map((each, index) => ({ ...each, hidden: index < width }));
      const pivot: Syntax.Pivot = {
        kind: 'Pivot',
        input: fromItem({ plan: extended.plan, columns }),
        aggregates,
        columns: [column],
        values: values ?? foundValues(scope.statement.prefetched.sourceOf(self) as MemorySource, scope),
        position,
      };
      const pivoted = bindBody(select(pivot), [], scope);
      const names = bindSelect(relation, { items: keys }, scope).columns.map(({ name }) => name);
      return bindProject(
        pivoted,
        pivoted.columns.map((each, index) => ({ ...each, name: names[index] ?? each.name })),
        scope,
      );
    },
  });
}

function distinctValuesStep(input: Step, expression: Syntax.Expression): Step {
  const name = identifier('value');
  const distinct = distinctStep(projectStep(input, [{ expression, alias: name }]), []);
  const sorted = sortStep(distinct, [{ expression: { kind: 'Name', parts: [name], position }, descending: false }]);
  return limitStep(sorted, 'limit', MAX_PIVOT_VALUES + 1);
}

function foundValues({ schema: [{ type }], batches }: MemorySource, scope: Scope): Syntax.SelectItem[] {
  const values = batches.flatMap((batch) => rowsOf(batch, [type]));
  if (values.length > MAX_PIVOT_VALUES) {
    throw new SqlError(SqlState.statementTooComplex, `the pivot column has more than ${MAX_PIVOT_VALUES} values`);
  }
  const format = cellFormatterOf(type, scope.statement.functionContext);
  return values.map(([value]) => ({
    expression: bound(literal(value, type)),
    alias: identifier(value === null ? 'null' : format(value)),
  }));
}

const STATISTICS = ['count', 'mean', 'stddev', 'min', 'max'];

/** Without names, it describes every column of numbers or strings. */
export function describeStep(input: Step, names: readonly string[]): Step {
  return makeStep({
    label: `'Describe [${names.join(', ')}]`,
    inputs: [input],
    bind([relation], scope) {
      const chosen = names.length > 0 ? names.map((name) => onlyField(relation.columns, name)) : relation.columns;
      const columns = chosen.filter(({ expression: { type } }) => isNumber(type) || type.kind === 'string');
      const cells = STATISTICS.flatMap((name) => [
        literalOf(name),
        ...columns.map((column) => statistic(name, column)),
      ]);
      const aliases = ['summary', ...columns.map(({ name }) => name)].map(identifier);
      const item = { expression: call('stack', literalOf(STATISTICS.length), ...cells), aliases };
      return bindAggregate(relation, { kind: 'GroupBy', keys: [] }, [item], scope);
    },
  });
}

function statistic(name: string, column: ScopeColumn): Syntax.Expression {
  const needsNumber = (name === 'mean' || name === 'stddev') && column.expression.type.kind === 'string';
  return cast(call(name, needsNumber ? cast(nodeOf(column), DOUBLE, true) : nodeOf(column)), STRING);
}
